// What is drawn of wired networks.
import assert from "node:assert/strict";
import { pageOf, recordsOf } from "./runs.js";
import { checkTraffic, timesIn, uidsInQueues } from "./traffic.js";
import { between, near, viewTest } from "./viewer.js";

viewTest("a burst is on the link and in the queue as worked out on paper", async (view) => {
  await view.open("burst");
  assert.deepEqual((await view.scene(0.099)).packets, []);

  // After 10 ms of the 20, packet 0 has been sent whole for 2 ms, and packet 1 has been leaving for as long.
  const scene = await view.scene(0.11);
  const places = scene.packets.map(({ uid, link, front, back }) => [uid, link, +front.toFixed(5), +back.toFixed(5)]);
  assert.deepEqual(places, [
    [0, "0-1", 0.5, 0.1],
    [1, "0-1", 0.1, 0],
  ]);
  assert.deepEqual(uidsInQueues(scene), { "0-1": [2, 3, 4] });
  assert.ok(scene.texts.includes("3 / 5"), scene.texts.join());

  const last = await view.scene(0.159);
  assert.deepEqual([last.packets.map(({ uid }) => uid), last.queues], [[4], {}]);
  assert.deepEqual((await view.scene(0.161)).packets, []);
});

viewTest("the pixels have the flow's colour where its packets are, and only there", async (view) => {
  await view.open("burst");
  const { nodes, queues, radius } = await view.scene(0.11);
  const length = Math.hypot(nodes[1].x - nodes[0].x, nodes[1].y - nodes[0].y);
  const isGreen = async (share) => {
    const point = between(nodes[0], nodes[1], (radius + share * (length - 2 * radius)) / length);
    return (await view.colours(point, 7)).includes("#008040");
  };
  const shares = [0.05, 0.2, 0.47, 0.53, 0.9];
  assert.deepEqual(await Promise.all(shares.map(isGreen)), [true, true, true, false, false]);
  for (const packet of queues["0-1"]) assert.equal(await view.colour(packet), "#008040");

  // Now packet 4 alone is left, from 0.65 on.
  await view.scene(0.153);
  assert.deepEqual(await Promise.all([0.2, 0.62, 0.68, 0.95].map(isGreen)), [false, false, true, true]);
  assert.notEqual(await view.colour(queues["0-1"][0]), "#008040");
});

viewTest("the packets of TCP and of a stream are where the trace puts them, forward and backward", async (view) => {
  await view.open("lab");
  const times = [...timesIn(0, 4, 25), 3.9999, 1.9999, 2.0001, 0.4531];
  const seen = await checkTraffic(view, recordsOf("lab"), times);
  assert.ok(seen.crossing > 100 && seen.waiting > 30, JSON.stringify(seen));
});

viewTest("a drop shows at its link with its reason, for a moment", async (view) => {
  await view.open("lab", "speed=0.001");
  const reasons = { overflow: "queue full", link_failed: "link failed", link_down: "link down" };
  for (const [why, words] of Object.entries(reasons)) {
    const { t, uid, from } = recordsOf("lab").find((record) => record.why === why);
    const dropAt = (scene) => scene.drops.find((drop) => drop.uid === uid);
    const scene = await view.scene(t + 1e-5);
    assert.deepEqual([dropAt(scene).why, scene.texts.includes(words)], [why, true]);
    const distance = (id) => Math.hypot(scene.nodes[id].x - dropAt(scene).x, scene.nodes[id].y - dropAt(scene).y);
    assert.equal(Object.keys(scene.nodes).sort((a, b) => distance(a) - distance(b))[0], String(from));
    assert.equal(dropAt(await view.scene(t - 1e-5)), undefined);
    assert.equal(dropAt(await view.scene(t + 0.01)), undefined);
  }
});

viewTest("a link is down, and crossed out, from its failure to its repair", async (view) => {
  await view.open("lab");
  const alarm = await view.get(({ state }) => state.theme.of.alarm);
  for (const t of [1.99, 2.01, 2.49, 2.51]) {
    const { edges, nodes } = await view.scene(t);
    const isDown = t > 2 && t < 2.5;
    assert.deepEqual(
      Object.keys(edges).filter((name) => edges[name].isDown),
      isDown ? ["3-5"] : [],
    );
    assert.equal((await view.colours(between(nodes[3], nodes[5]), 2)).includes(alarm), isDown);
  }
});

viewTest("styles, marks and annotations come and go in mid-run", async (view) => {
  await view.open("lab");
  const lookAt = async (t) => {
    const { nodes, edges, texts, radius, packets } = await view.scene(t);
    const video = packets.find(({ flow, link, front, back }) => flow === 2 && link === "2-3" && front - back > 0.1);
    return {
      texts: ["server", "attacker", "slow", "The link fails", "It is back"].filter((text) => texts.includes(text)),
      shape: nodes[1].style.shape,
      isNodeRed: (await view.colours(nodes[1], Math.ceil(radius) + 2)).includes("#c00000"),
      link: edges["2-3"].style.color,
      marks: nodes[2].marks.map(({ name }) => name),
      hasRing: (await view.colours(nodes[2], Math.ceil(radius) + 8)).includes("#00a000"),
      isVideoPink: (await view.colour(between(video.head, video.tail))) === "#ff00ff",
    };
  };
  const plain = { shape: undefined, isNodeRed: false, link: undefined, marks: [], hasRing: false, isVideoPink: false };
  const styled = { ...plain, shape: "box", isNodeRed: true, link: "#8000ff" };
  const later = { ...styled, isVideoPink: true };
  assert.deepEqual(await lookAt(1.2), {
    ...styled,
    texts: ["server", "attacker", "slow"],
    marks: ["head"],
    hasRing: true,
  });
  assert.deepEqual(await lookAt(1.8), { ...later, texts: ["server", "slow"] });
  assert.deepEqual(await lookAt(2.01), { ...later, texts: ["server", "slow", "The link fails"] });
  assert.deepEqual(await lookAt(2.8), { ...later, texts: ["server", "slow", "It is back"] });
  assert.deepEqual(await lookAt(0.9), { ...plain, texts: ["server"] });
});

for (const rate of [56e3, 100e9])
  viewTest(`at ${rate} bit/s the page opens on packets, at a speed that the eye can follow`, async (view) => {
    await view.open(pageOf("", { before: `nsgen --set rate=${rate} "$SCENARIOS/rate.lua" | nsrun |` }));
    const { packets } = await view.scene();
    assert.ok(packets.length > 0);
    const paper = await view.colour({ x: 3, y: packets[0].head.y });
    assert.notEqual(await view.colour(between(packets[0].head, packets[0].tail)), paper);

    // The slower link takes one packet's time to transmit, and three to cross.
    const seconds = (4 * 8000) / rate / (await view.get(({ state }) => state.speed));
    near(Math.log10(seconds), 0.2, 0.6, "the logarithm of the seconds that a crossing takes on the screen");
  });
