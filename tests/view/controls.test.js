// Each button, key and gesture.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { recordsOf } from "./runs.js";
import { trafficAt } from "./traffic.js";
import { between, near, nearPoint, viewTest } from "./viewer.js";

/** The buttons that the tests below use. */
const buttons = new Set();

/** Makes two tests: in one `use(name)` presses the key of a command, and in the other it clicks its button. */
function commandTest(name, commands, body) {
  for (const [, button] of Object.values(commands)) buttons.add(button);
  viewTest(`${name}, by key`, (view) => body(view, (command) => view.press(commands[command][0])));
  viewTest(`${name}, by button`, (view) => body(view, (command) => view.push(`#${commands[command][1]}`)));
}

const isPlaying = (view) => view.get(({ state }) => state.isPlaying);
const spanOf = (view) => view.get(({ state }) => [state.span.from, state.span.to]);

/** The point of the window at which the charts, or the scrubber, have a time. */
const pointOfTime = (view, part, t) =>
  view.get(
    (parts, [name, time]) => {
      const { left, top } = parts[name].element.getBoundingClientRect();
      return { x: left + parts[name].scale.x(time), y: top + (name === "charts" ? 50 : 12) };
    },
    [part, t],
  );

commandTest("play and pause", { play: ["Space", "play"] }, async (view, use) => {
  await view.open("lab", "t=1");
  await use("play");
  await view.page.waitForFunction(() => window.nsview.stage.scene.time > 1.001);
  assert.equal(await view.text("#play"), "Pause");
  await use("play");
  const t = await view.time();
  await view.loaded();
  assert.deepEqual([await view.time(), await view.text("#play")], [t, "Play"]);
  near(Number(await view.page.inputValue("#time")), t, 1e-3);
});

viewTest("the page plays as it opens, unless motion is unwelcome or the address has a time", async (view) => {
  const lively = { reducedMotion: "no-preference" };
  for (const [hash, media, expected] of [
    ["", lively, true],
    ["t=1", lively, false],
    ["", {}, false],
  ]) {
    await view.open("lab", hash, media);
    assert.equal(await isPlaying(view), expected);
  }
});

viewTest("playing stops at the end, and starts again from the beginning", async (view) => {
  await view.open("lab", "t=3.999&speed=0.1");
  await view.press("Space");
  await view.page.waitForFunction(() => !window.nsview.state.isPlaying);
  assert.equal(await view.time(), 4);
  await view.press("Space");
  assert.ok((await isPlaying(view)) && (await view.time()) < 3);
});

commandTest("hurry through idle times, or not", { hurry: ["h", "skip-idle"] }, async (view, use) => {
  // At this speed the 20 s between two packets would take half an hour.
  await view.open("satellites", "t=6&speed=0.01");
  await use("hurry");
  await view.press("Space");
  await view.page.waitForFunction(() => window.nsview.state.time > 6.001);
  assert.ok((await view.time()) < 6.5);
  await use("hurry");
  await view.page.waitForFunction(() => window.nsview.state.time > 10);
});

commandTest("go to the start", { start: ["Home", "restart"] }, async (view, use) => {
  await view.open("lab", "t=1");
  await view.press("End");
  assert.equal(await view.time(), 4);
  await use("start");
  assert.equal(await view.time(), 0);
});

viewTest("the arrows skip by half a second of play and change the speed, as does its menu", async (view) => {
  await view.open("lab", "t=1&speed=0.1");
  await view.press("ArrowRight", "ArrowUp", "ArrowUp", "ArrowLeft", "ArrowDown", "ArrowRight");
  near(await view.time(), 1 + 0.05 - 0.25 + 0.1, 1e-12);
  assert.equal(await view.page.inputValue("#speed"), "0.2");
  await view.page.selectOption("#speed", { label: "real time" });
  assert.equal(await view.get(({ state }) => state.speed), 1);
});

viewTest("a time can be typed, and its keys are no commands", async (view) => {
  await view.open("lab", "t=1");
  const enter = async (text) => {
    await view.push("#time");
    await view.press("Control+a", ...text, "Enter");
    return view.time();
  };
  assert.equal(await enter("2.05"), 2.05);
  assert.equal(await enter("td"), 2.05);
  assert.match(await view.text("#toast"), /in seconds/);
  assert.deepEqual([await view.text("#theme"), await view.selected()], ["Dark", ""]);
  assert.equal(await enter("99"), 4);
});

const EVENT_STEPS = { back: [",", "previous-event"], on: [".", "next-event"] };

commandTest("step by event, or by those of the selected packet", EVENT_STEPS, async (view, use) => {
  const timesAfter = async (...steps) => {
    const times = [];
    for (const step of steps) times.push(await use(step).then(view.time));
    return times;
  };
  await view.open("burst", "t=0");
  assert.deepEqual(await timesAfter("on", "on", "on", "back"), [0.1, 0.108, 0.116, 0.108]);
  await view.open("burst", "t=0&packet=2");
  assert.deepEqual(await timesAfter("on", "on", "on", "on", "back"), [0.1, 0.116, 0.144, 0.144, 0.116]);
  assert.match(await view.text("#toast"), /no later event/);
});

commandTest("step by drop", { back: ["Shift+D", "previous-drop"], on: ["d", "next-drop"] }, async (view, use) => {
  await view.open("lab", "t=0");
  const drops = recordsOf("lab").filter(({ ev }) => ev === "drop");
  for (const [step, n] of [
    ["on", 0],
    ["on", 1],
    ["on", 2],
    ["back", 1],
    ["back", 0],
    ["back", 0],
  ]) {
    await use(step);
    near(await view.time(), drops[n].t, 1e-9);
    assert.equal(await view.selected(), `${drops[n].type} packet ${drops[n].uid}`);
  }
  assert.match(await view.text("#toast"), /no earlier drop/);
});

viewTest("the scrubber seeks by click and by drag, and marks drops, failures and annotations", async (view) => {
  await view.open("lab", "t=0");
  await view.click(await pointOfTime(view, "scrubber", 3));
  near(await view.time(), 3, 0.005);
  await view.drag(await pointOfTime(view, "scrubber", 3), await pointOfTime(view, "scrubber", 1));
  near(await view.time(), 1, 0.005);
  near(Number(await view.page.getAttribute("#scrubber", "aria-valuenow")), 1, 0.005);

  const marks = await view.get(({ scrubber }) => scrubber.marks);
  const drops = recordsOf("lab")
    .filter(({ ev }) => ev === "drop")
    .map(({ t }) => t);
  const areNear = (these, those) => these.every((t) => those.some((other) => Math.abs(t - other) < 0.01));
  assert.ok(areNear(marks.drops, drops) && areNear(drops, marks.drops));
  assert.ok(areNear(marks.failures, [2]) && areNear([2], marks.failures));
  assert.deepEqual(marks.annotations, [2, 2.5]);
});

commandTest(
  "a chart seeks and zooms, and shows the whole run again",
  { all: ["w", "whole-run"] },
  async (view, use) => {
    await view.open("lab", "t=0");
    await view.click(await pointOfTime(view, "charts", 2.5));
    near(await view.time(), 2.5, 0.005);
    await view.drag(await pointOfTime(view, "charts", 2), await pointOfTime(view, "charts", 1));
    (await spanOf(view)).forEach((t, n) => near(t, [1, 2][n], 0.005));
    await view.click(await pointOfTime(view, "charts", 1.25));
    near(await view.time(), 1.25, 0.002);
    await use("all");
    assert.deepEqual(await spanOf(view), [0, 4]);
  },
);

viewTest("the brackets zoom the charts round the present time, and a double click undoes it", async (view) => {
  await view.open("lab", "t=2");
  await view.press("]", "]");
  assert.deepEqual(await spanOf(view), [1.875, 2.125]);
  await view.press("[");
  assert.deepEqual(await spanOf(view), [1.5, 2.5]);
  const { x, y } = await pointOfTime(view, "charts", 2);
  await view.page.mouse.dblclick(x, y);
  assert.deepEqual(await spanOf(view), [0, 4]);
});

const ZOOMS = { in: ["+", "zoom-in"], out: ["-", "zoom-out"], fit: ["0", "fit"] };

commandTest("zoom the network in, out and to fit", ZOOMS, async (view, use) => {
  await view.open("lab");
  const length = async () =>
    view.scene().then(({ nodes }) => Math.hypot(nodes[3].x - nodes[2].x, nodes[3].y - nodes[2].y));
  const fitted = await length();
  await use("in");
  assert.ok((await length()) > 1.1 * fitted);
  await use("out");
  near(await length(), fitted, 1e-6);
  await use("out");
  assert.ok((await length()) < 0.9 * fitted);
  await view.press("=", "=");
  assert.ok((await length()) > 1.1 * fitted);
  await use("fit");
  near(await length(), fitted, 1e-6);
});

const shifted = ({ x, y }, dx, dy) => ({ x: x + dx, y: y + dy });

viewTest("the mouse drags a node, pans, and zooms round the pointer", async (view) => {
  await view.open("lab", "t=0");
  const { nodes } = await view.scene();
  await view.drag(nodes[4], shifted(nodes[4], -40, 20));
  const dragged = (await view.scene()).nodes;
  nearPoint(dragged[4], shifted(nodes[4], -40, 20), 1.5);
  nearPoint(dragged[3], nodes[3], 1e-6);

  const empty = shifted(between(nodes[2], nodes[3]), 0, 80);
  await view.drag(empty, shifted(empty, 30, -20));
  const panned = (await view.scene()).nodes;
  for (const id of [0, 4]) nearPoint(panned[id], shifted(dragged[id], 30, -20), 1.5);
  assert.equal(await view.selected(), "");

  await view.page.mouse.move(panned[2].x, panned[2].y);
  await view.page.mouse.wheel(0, -200);
  await view.page.waitForFunction(
    (x) => window.nsview.stage.scene.nodes.find(({ node }) => node.id === 3).x > x + 20,
    panned[3].x,
  );
  nearPoint((await view.scene()).nodes[2], panned[2], 1.5);
});

viewTest("a radio cannot be dragged from its place", async (view) => {
  await view.open("radios", "t=0");
  const { nodes } = await view.scene();
  await view.drag(nodes[0], shifted(nodes[0], 40, 20));
  nearPoint((await view.scene()).nodes[0].place, { x: 100, y: 100 }, 1e-6);
  assert.match(await view.text("#toast"), /stays where the trace says/);
});

viewTest("keys select nodes, move the selected one, and otherwise pan", async (view) => {
  await view.open("lab", "t=0");
  await view.press("Shift+N");
  assert.equal(await view.selected(), "node 5");
  await view.press("n");
  assert.equal(await view.selected(), "server");
  const ways = Object.entries({ Left: [-1, 0], Right: [1, 0], Up: [0, -1], Down: [0, 1] });
  const moves = async (way) => {
    const before = (await view.scene()).nodes;
    await view.press(`Shift+Arrow${way}`);
    const { nodes } = await view.scene();
    return [0, 1].map((id) => ["x", "y"].map((axis) => Math.sign(Math.round(nodes[id][axis] - before[id][axis])) + 0));
  };
  for (const [way, signs] of ways) assert.deepEqual(await moves(way), [signs, [0, 0]]);
  await view.press("Escape");
  assert.equal(await view.selected(), "");
  for (const [way, [dx, dy]] of ways)
    assert.deepEqual(await moves(way), [
      [0 - dx, 0 - dy],
      [0 - dx, 0 - dy],
    ]);
  assert.equal(await view.time(), 0);
});

viewTest("a click selects a node, a link, or a packet that travels, waits or is dropped", async (view) => {
  await view.open("burst", "speed=0.01");
  const { nodes, packets, queues, drops } = await view.scene(0.11);
  const targets = [
    [nodes[1], "node 1"],
    [between(nodes[0], nodes[1], 0.8), "link 0 → 1"],
    [between(packets[0].head, packets[0].tail), "udp packet 0"],
    [queues["0-1"][1], "udp packet 3"],
    [drops[0], /^udp packet [5-9]$/],
  ];
  for (const [point, title] of targets) {
    await view.page.mouse.move(point.x, point.y);
    assert.match(await view.text("#tooltip"), RegExp(title));
    await view.click(point);
    assert.match(await view.selected(), RegExp(title));
  }
  await view.click(shifted(nodes[1], -100, 100));
  assert.equal(await view.selected(), "");
});

viewTest("the inspector's links lead from a packet to its flow, and from a node to its links", async (view) => {
  const follow = (text) => view.push(`#inspector button:text-is("${text}")`).then(view.selected);
  await view.open("burst", "t=0&packet=2");
  await follow("0.144 s");
  assert.equal(await view.time(), 0.144);
  assert.equal(await follow("flow 1"), "flow 1");
  await view.press("n");
  assert.equal(await follow("0 → 1"), "link 0 → 1");
  assert.equal(await follow("1 → 0"), "link 1 → 0");
  assert.equal(await follow("Close"), "");
  await view.push("#flows button");
  assert.equal(await view.selected(), "flow 1");
});

viewTest("the filters by flow, type and node hide the other packets", async (view) => {
  await view.open("lab", "t=1.3003&node=3");
  const { packets } = trafficAt(recordsOf("lab"), 1.3003);
  const uids = (list) => list.map(({ uid }) => uid).sort();
  const shows = async (isShown) => assert.deepEqual(uids((await view.scene()).packets), uids(packets.filter(isShown)));
  const toggle = (name) => view.push(`[aria-label="Show ${name}"]`);
  assert.deepEqual(new Set(packets.map(({ type }) => type)), new Set(["tcp", "ack", "cbr"]));

  await toggle("upload");
  await shows(({ flow }) => flow === 2);
  assert.deepEqual(Object.keys((await view.charts()).Throughput), ["video"]);
  await view.push('#filters button:text-is("None")');
  await shows(() => false);
  await view.push('#filters button:text-is("All")');
  await toggle("ack packets");
  await shows(({ type }) => type !== "ack");
  await toggle("ack packets");
  await view.page.selectOption("#only-node", "5");
  await shows(({ dst }) => dst === 5);
  await view.push('button:text-is("Show only its packets")');
  await shows(({ from, to }) => from === 3 || to === 3);
  assert.equal(await view.page.inputValue("#only-node"), "3");
  await view.page.selectOption("#only-node", "");
  await shows(() => true);
});

viewTest("a drop that the filters hide is no step", async (view) => {
  await view.open("lab", "t=0");
  const drops = recordsOf("lab").filter(({ ev }) => ev === "drop");
  await view.push(`[aria-label="Show ${drops[0].type} packets"]`);
  await view.press("d");
  near(await view.time(), drops.find(({ type }) => type !== drops[0].type).t, 1e-9);
});

commandTest("show or hide the radios' ranges", { ranges: ["r", "ranges"] }, async (view, use) => {
  await view.open("radios", "t=0");
  const { nodes } = await view.scene();
  const rim = shifted(nodes[4], (-250 * (nodes[2].x - nodes[0].x)) / 400, 0);
  const look = async () => (await view.scene(), view.colours(rim, 3));
  const shown = await look();
  await use("ranges");
  assert.notDeepEqual(await look(), shown);
  assert.equal(await view.page.getAttribute("#ranges", "aria-pressed"), "false");
  await use("ranges");
  assert.deepEqual(await look(), shown);
});

const PARTS = { charts: ["c", "toggle-charts"], panel: ["i", "toggle-panel"] };

commandTest("hide the charts or the panel, to give the network their room", PARTS, async (view, use) => {
  await view.open("lab");
  for (const [part, side] of Object.entries({ charts: "height", panel: "width" })) {
    const size = () => view.loaded().then(() => view.get(({ stage }, key) => stage.canvas[key], side));
    const before = await size();
    await use(part);
    assert.ok((await size()) > before + 100 && !(await view.page.isVisible(`#${part}`)));
    await use(part);
    assert.ok((await size()) === before && (await view.page.isVisible(`#${part}`)));
  }
});

commandTest("change between the system's theme and the other", { theme: ["t", "theme"] }, async (view, use) => {
  const areDark = async () => {
    const { nodes } = await view.scene();
    const canvas = parseInt((await view.colour({ x: 3, y: nodes[2].y })).slice(1, 3), 16);
    const text = await view.get(() => Number(getComputedStyle(document.body).color.match(/\d+/)[0]));
    return [canvas < 64, text > 192];
  };
  for (const isDark of [false, true]) {
    await view.open("lab", "", { colorScheme: isDark ? "dark" : "light" });
    assert.deepEqual(await areDark(), [isDark, isDark]);
    await use("theme");
    assert.deepEqual(await areDark(), [!isDark, !isDark]);
    assert.equal(await view.text("#theme"), isDark ? "Dark" : "Light");
  }
});

/** Runs in the page. Gives the size of a PNG, and where it has the colour of the burst's flow. */
async function inspectPicture(bytes) {
  const image = await createImageBitmap(new Blob([Uint8Array.from(atob(bytes), (each) => each.charCodeAt(0))]));
  const { width, height } = image;
  const context = new OffscreenCanvas(width, height).getContext("2d");
  context.drawImage(image, 0, 0);
  const pixels = new Uint32Array(context.getImageData(0, 0, width, height).data.buffer);
  let [count, rightmost] = [0, 0];
  for (let i = pixels.indexOf(0xff408000); i >= 0; i = pixels.indexOf(0xff408000, i + 1))
    [count, rightmost] = [count + 1, Math.max(rightmost, i % width)];
  return { width, count, rightmost };
}

const SAVES = { network: ["s", "save"], charts: ["Shift+S", "save-charts"] };

commandTest("save the network and the charts as pictures", SAVES, async (view, use) => {
  await view.open("burst", "t=0.11&speed=0.1");
  const save = async (what) => {
    const [download] = await Promise.all([view.page.waitForEvent("download"), use(what)]);
    const bytes = readFileSync(await download.path(), "base64");
    return { name: download.suggestedFilename(), ...(await view.page.evaluate(inspectPicture, bytes)) };
  };
  const [network, charts] = [await save("network"), await save("charts")];
  assert.deepEqual([network.name, charts.name], ["burst-0.110s.png", "burst-charts.png"]);
  const sharpness = network.width / (await view.get(({ stage }) => stage.camera.width));
  assert.ok(sharpness >= 2 && charts.count > 1000);
  near(network.rightmost / sharpness, (await view.scene()).packets[0].head.x, 2, "the head of the first packet");
});

commandTest("list the keys", { help: ["?", "help"] }, async (view, use) => {
  await view.open("lab", "t=1");
  await use("help");
  assert.match(await view.text("#keys"), /Space\s+Play or pause/);
  await view.press("End", "Escape");
  assert.deepEqual([await view.page.isVisible("#keys"), await view.time()], [false, 1]);
  await use("help");
  await view.push("#keys button");
  assert.equal(await view.page.isVisible("#keys"), false);
});

viewTest("Tab reaches each button, Space presses it, and the tests above have used it", async (view) => {
  await view.open("radios", "t=1");
  await view.press("]");
  const all = await view.get(() => [...document.querySelectorAll("button[id]")].map(({ id }) => id));
  assert.deepEqual(all.sort(), [...buttons].sort());
  const left = new Set([...all, "time", "speed", "scrubber", "only-node"]);
  for (let n = 0; n < 80 && left.size > 0; n++) {
    await view.press("Tab");
    left.delete(await view.get(() => document.activeElement.id));
  }
  assert.deepEqual([...left], []);
  await view.page.focus("#theme");
  await view.press("Space");
  assert.deepEqual([await view.text("#theme"), await isPlaying(view)], ["Light", false]);
});
