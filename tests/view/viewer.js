// Opens pages in one browser, and tells what they show. A test fails on any error, or request, of its page.
import assert from "node:assert/strict";
import { after, test } from "node:test";
import { pathToFileURL } from "node:url";
import { launch } from "./chromium.js";
import { pageOf, traceOf } from "./runs.js";

const browser = await launch();
const context = await browser.newContext({ viewport: { width: 1280, height: 720 }, offline: true });
const page = await context.newPage();
page.setDefaultTimeout(20000);
after(() => browser.close());

let [faults, visits, address] = [[], 0, ""];
page.on("pageerror", (error) => faults.push(error.stack));
page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
page.on("dialog", (dialog) => faults.push(`a dialog: ${dialog.message()}`) && dialog.dismiss());
context.on("request", (request) => {
  const url = request.url().replace(/#.*/, "");
  if (url !== address && !/^(data|blob):/.test(url)) faults.push(`a request for ${url}`);
});

// Notes the texts that are drawn on the network's canvas.
await page.addInitScript(() => {
  const { fillText } = CanvasRenderingContext2D.prototype;
  window.drawnTexts = [];
  CanvasRenderingContext2D.prototype.fillText = function (text, ...place) {
    if (this.canvas.id === "network") window.drawnTexts.push(text);
    fillText.call(this, text, ...place);
  };
});

/** Runs in the page. Draws the time `t`, or the present one, and gives the scene as plain data. */
function describeScene(t) {
  const { state, stage } = window.nsview;
  const { events } = state.run;
  window.drawnTexts = [];
  state.seek(t ?? state.time);
  state.flush();
  const { scene, camera } = stage;
  const box = stage.canvas.getBoundingClientRect();
  const point = ({ x, y }) => ({ x: x + box.left, y: y + box.top });
  const nameOf = (link) => `${link.from.id}-${link.to.id}`;
  const packet = (i) => ({ uid: events.of.uid[i], type: events.streamOf(i).type, flow: events.streamOf(i).flow?.id });
  const spot = (each) => ({ ...packet(each.event), ...point(each), node: events.of.at[each.event] });
  const node = (shape) => {
    const { style, marks, isDown, isMember, charge, range, bus } = shape;
    const place = camera.toNetwork(shape);
    return { ...point(shape), place, style, marks, isDown, isMember, charge, bus, range: range / camera.scale };
  };
  return {
    time: scene.time,
    radius: scene.radius,
    texts: window.drawnTexts,
    annotation: scene.annotation,
    nodes: Object.fromEntries(scene.nodes.map((shape) => [shape.node.id, node(shape)])),
    edges: Object.fromEntries(
      scene.edges.map(({ edge, style, isDown }) => [
        [edge.a.id, edge.b.id].sort((a, b) => a - b).join("-"),
        { style, isDown },
      ]),
    ),
    packets: scene.packets.map(({ event, link, front, back, head, tail }) => ({
      ...packet(event),
      link: nameOf(link),
      front,
      back,
      head: point(head),
      tail: point(tail),
    })),
    queues: Object.fromEntries(
      scene.queues
        .filter(({ waiting }) => waiting.length > 0)
        .map(({ link, waiting, base, direction, slot }) => [
          nameOf(link),
          waiting.map((i, n) => ({
            ...packet(i),
            ...point({ x: base.x + direction.x * slot * (n + 0.4), y: base.y + direction.y * slot * (n + 0.4) }),
          })),
        ]),
    ),
    drops: scene.drops.map((drop) => ({ ...spot(drop), why: drop.why })),
    collisions: scene.collisions.map(spot),
    waves: scene.waves.map(spot),
    hops: scene.hops.map((hop) => ({ ...spot(hop), to: hop.to.node.id })),
  };
}

/** Runs in the page. The colours of the network's canvas within `reach` pixels of a point of the window. */
function readPixels({ x, y, reach }) {
  const { canvas } = window.nsview.stage;
  const { left, top } = canvas.getBoundingClientRect();
  const side = 2 * reach + 1;
  const copy = new OffscreenCanvas(side, side).getContext("2d");
  copy.drawImage(canvas, reach - Math.floor(x - left), reach - Math.floor(y - top));
  const { data } = copy.getImageData(0, 0, side, side);
  const hex = (i) => [...data.slice(4 * i, 4 * i + 3)].map((byte) => byte.toString(16).padStart(2, "0")).join("");
  return Array.from({ length: side * side }, (_, i) => `#${hex(i)}`);
}

const view = {
  page,

  /** Opens a result of pageOf(), or the page of a scenario. It opens paused, unless `media` says otherwise. */
  async open(source, hash = "", media = {}) {
    const { path } = typeof source === "string" ? pageOf(traceOf(source)) : source;
    address = `${pathToFileURL(path)}?visit=${visits++}`; // or a change of the hash would load nothing
    await page.emulateMedia({ reducedMotion: "reduce", colorScheme: "light", ...media });
    await page.goto(`${address}#${hash}`);
    await view.loaded();
  },

  async loaded() {
    await page.waitForFunction(() => window.nsview || !document.getElementById("loading"));
    // The first frame tells the parts of their sizes, and the second draws them so.
    await page.evaluate(() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))));
  },

  /** Gives `look(window.nsview, argument)`, which runs in the page once that is drawn. */
  get: (look, argument) =>
    page.evaluate(`(window.nsview.state.flush(), (${look})(window.nsview, ${JSON.stringify(argument)}))`),

  scene: (t) => page.evaluate(describeScene, t),
  time: () => view.get(({ state }) => state.time),
  text: (selector) => view.get((_, chosen) => document.querySelector(chosen).innerText, selector),
  colours: ({ x, y }, reach = 0) => page.evaluate(readPixels, { x, y, reach }),
  colour: async (point) => (await view.colours(point))[0],
  click: ({ x, y }) => page.mouse.click(x, y),

  /** Clicks the middle of a control with the mouse. It must be in the window, and not be covered. */
  async push(selector) {
    const control = typeof selector === "string" ? page.locator(selector) : selector;
    const middle = await control.evaluate((element) => {
      window.nsview.state.flush();
      element.scrollIntoView({ block: "nearest" });
      const { left, top, width, height } = element.getBoundingClientRect();
      const [x, y] = [left + width / 2, top + height / 2];
      return element.contains(document.elementFromPoint(x, y)) && { x, y };
    });
    assert.ok(middle, `${selector} is hidden or covered`);
    await view.click(middle);
  },

  async press(...keys) {
    for (const key of keys) await page.keyboard.press(key);
  },

  async drag(from, to) {
    await page.mouse.move(from.x, from.y);
    await page.mouse.down();
    await page.mouse.move(to.x, to.y, { steps: 2 });
    await page.mouse.up();
  },

  /** The heading of the inspector, or "". */
  selected: () => view.get(() => document.querySelector("#inspector h2")?.textContent ?? ""),

  /** The inspector's pairs of a label and a value. */
  facts: () =>
    view.get(() =>
      [...document.querySelectorAll("#inspector dt")].map((term) => [term.textContent, term.nextSibling.textContent]),
    ),

  /** The steps of the selected packet, each as a time and a text. */
  journey: () =>
    view.get(() =>
      [...document.querySelectorAll(".journey li")].map((step) => [
        parseFloat(step.firstChild.textContent),
        step.lastChild.textContent,
      ]),
    ),

  /** The points of the charts, by title and by the name of the line. */
  charts: () =>
    view.get(({ charts }) =>
      Object.fromEntries(
        charts.tracks.map(({ title, lines }) => [title, Object.fromEntries(lines.map((l) => [l.name, l.points]))]),
      ),
    ),

  /** Gives the faults so far, and forgets them. */
  takeFaults: () => faults.splice(0),
};

export function viewTest(name, body) {
  test(name, async () => {
    faults = [];
    try {
      await body(view);
      await page.evaluate(() => window.nsview?.state.flush());
    } finally {
      assert.deepEqual(faults, []);
    }
  });
}

export function near(found, expected, margin, what = "") {
  assert.ok(Math.abs(found - expected) <= margin, `${what}: found ${found}, expected ${expected} within ${margin}`);
}

export function nearPoint(found, expected, margin, what = "") {
  for (const axis of ["x", "y"]) near(found[axis], expected[axis], margin, `${what} ${axis}`);
}

export const between = (a, b, share = 0.5) => ({ x: a.x + share * (b.x - a.x), y: a.y + share * (b.y - a.y) });
