// The page as a whole: its address, its layout and its labels.
import assert from "node:assert/strict";
import { between, viewTest } from "./viewer.js";

viewTest("the address keeps the time, the speed and the selection over a reload", async (view) => {
  const choices = {
    "node=1": ({ nodes }) => view.click(nodes[1]),
    "link=0-1": ({ nodes }) => view.click(between(nodes[0], nodes[1], 0.8)),
    "packet=2": ({ queues }) => view.click(queues["0-1"][0]),
    "flow=1": () => view.push("#flows button"),
  };
  await view.open("burst", "t=0.1&speed=0.01");
  await view.press(".", "ArrowUp");
  for (const [hash, choose] of Object.entries(choices)) {
    await choose(await view.scene());
    const title = await view.selected();
    await view.page.waitForFunction((part) => location.hash.includes(part), hash);
    await view.page.reload();
    await view.loaded();
    assert.notEqual(title, "");
    assert.deepEqual(
      [await view.selected(), await view.time(), await view.page.inputValue("#speed")],
      [title, 0.108, "0.02"],
    );
  }
});

viewTest("an address that makes no sense selects nothing", async (view) => {
  for (const hash of ["t=x&speed=-1&node=99&link=1-1&flow=%&packet=1e9", "t=1e99&speed=1e999&event=-1&link=-"]) {
    await view.open("burst", hash);
    const [time, speed] = await view.get(({ state }) => [state.time, state.speed]);
    assert.ok(time >= 0 && time <= 0.2 && speed > 0 && speed < Infinity);
    assert.equal(await view.selected(), "");
  }
});

/** Runs in the page. Names what sticks out of the window, or is too wide for its place. */
function findOverflows() {
  const isOutside = ({ left, right, top, bottom }) => left < 0 || top < 0 || right > innerWidth || bottom > innerHeight;
  const all = (selector) => [...document.querySelectorAll(selector)].filter((element) => element.checkVisibility());
  return [
    ...all("header *, #transport *, #tools *, #scrubber, #stage, #panel, #tracks, #keys").filter((element) =>
      isOutside(element.getBoundingClientRect()),
    ),
    ...all("html, header, footer, #transport, #panel, #tracks, #keys, button[id]").filter(
      (element) => element.scrollWidth > element.clientWidth,
    ),
    ...all("html").filter((element) => element.scrollHeight > element.clientHeight),
  ].map((element) => element.id || element.tagName);
}

for (const [scenario, hash] of Object.entries({
  lab: "link=2-3",
  lan: "node=3",
  multicast: "flow=1",
  radios: "node=1",
  satellites: "packet=3",
}))
  viewTest(`at 1280 by 720 all of ${scenario} fits, and every control has a label`, async (view) => {
    await view.open(scenario, hash, { colorScheme: scenario === "radios" ? "dark" : "light" });
    const stage = await view.page.locator("#network").boundingBox();
    assert.ok(stage.height >= 300);
    for (const { x, y } of Object.values((await view.scene()).nodes))
      assert.ok(x > stage.x && x < stage.x + stage.width && y > stage.y && y < stage.y + stage.height);
    assert.doesNotMatch(await view.text("body"), /undefined|NaN/);

    // Chromium's own idea of each control's name, which must have a word in it.
    const session = await view.page.context().newCDPSession(view.page);
    const { nodes } = await session.send("Accessibility.getFullAXTree");
    await session.detach();
    const controls = nodes.filter(({ role }) => /^(button|checkbox|combobox|textbox|slider)$/.test(role?.value));
    assert.ok(controls.length > 20);
    assert.deepEqual(
      controls.map(({ name }) => name.value).filter((name) => !/\w/.test(name)),
      [],
    );

    await view.press("?");
    assert.deepEqual(await view.page.evaluate(findOverflows), []);
  });

viewTest("these tests do notice an error, and the page refuses to fetch anything", async (view) => {
  await view.open("burst");
  await view.page.evaluate(() => console.error("on purpose"));
  assert.deepEqual(view.takeFaults(), ["on purpose"]);
  assert.equal(
    await view.page.evaluate(() =>
      fetch("data:,text").then(
        () => "fetched",
        () => "refused",
      ),
    ),
    "refused",
  );
  await view.loaded();
  assert.match(view.takeFaults().join(), /Content Security Policy/);
});
