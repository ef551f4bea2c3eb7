// What is drawn of LANs, multicast, radios and satellites.
import assert from "node:assert/strict";
import { recordsOf, shell } from "./runs.js";
import { checkTraffic, timesIn } from "./traffic.js";
import { between, near, nearPoint, viewTest } from "./viewer.js";

viewTest("a LAN is a bus, and a frame goes from its sender over the bus to its receiver", async (view) => {
  await view.open("lan");
  const linksAt = async (t) => (await view.scene(t)).packets.map(({ link, uid }) => `${link} ${uid}`);

  // 1014 bytes take 811.2 µs at 10 Mb/s, and each bit 25 µs, of which half on either side of the bus.
  assert.deepEqual(await linksAt(0.01 + 5e-6), ["1-3 0"]);
  assert.deepEqual(await linksAt(0.01 + 400e-6), ["1-3 0", "3-0 0"]);
  assert.deepEqual(await linksAt(0.01 + 830e-6), ["3-0 0"]);
  assert.deepEqual(await linksAt(0.01 + 840e-6), []);
  const { nodes, texts } = await view.scene();
  assert.deepEqual(
    Object.keys(nodes).filter((id) => nodes[id].bus),
    ["3"],
  );
  assert.ok(texts.includes("LAN 3"));
});

viewTest("frames that start together on a LAN collide", async (view) => {
  await view.open("lan", "speed=0.00001");
  assert.deepEqual((await view.scene(0.05 + 20e-6)).collisions, []);
  assert.deepEqual((await view.scene(0.05 + 26e-6)).collisions.map(({ node }) => node).sort(), [1, 2]);
});

viewTest("each copy of a multicast packet is drawn, and a member is marked while it is one", async (view) => {
  await view.open("multicast");
  assert.ok((await checkTraffic(view, recordsOf("multicast"), timesIn(0, 3, 12))).crossing > 30);
  for (const t of [0.9, 1.5, 2.5]) {
    const { nodes, packets } = await view.scene(t + 1e-4);
    const copiesTo = (id) => packets.filter(({ link }) => link === `1-${id}`).map(({ uid }) => uid);
    assert.deepEqual(
      Object.keys(nodes).filter((id) => nodes[id].isMember),
      t === 1.5 ? ["2", "3"] : ["2"],
    );
    assert.ok(copiesTo(2).length > 0);
    assert.deepEqual(copiesTo(3), t === 1.5 ? copiesTo(2) : []);
  }
});

viewTest("radios are where they stand or have gone, with north at the top, and have their range", async (view) => {
  await view.open("radios");
  for (const [t, y] of Object.entries({ 0.5: 200, 1.5: 225, 2.8: 290, 3.9: 300 })) {
    const { nodes } = await view.scene(Number(t));
    const metre = (nodes[2].x - nodes[0].x) / 400;
    nearPoint(nodes[0].place, { x: 100, y: 100 }, 1e-6);
    nearPoint(nodes[3], { x: nodes[0].x + 200 * metre, y: nodes[0].y - (y - 100) * metre }, 1e-6, `at ${t}`);
    near(nodes[3].range, 250, 1e-6);
  }
});

viewTest("a battery runs down as the trace says, and its radio is crossed out when it is empty", async (view) => {
  await view.open("radios", "node=4&t=1");
  assert.match(await view.text("#present"), /900\.0, 400\.0 m\s+Battery\s+about 6 of 10 J/);
  const alarm = await view.get(({ state }) => state.theme.of.alarm);
  for (const t of [0, 1, 2.4, 2.6]) {
    const { nodes } = await view.scene(t);
    near(nodes[4].charge, Math.max(0, 1 - 0.4 * t), 0.01, `at ${t}`);
    assert.deepEqual([nodes[4].isDown, (await view.colours(nodes[4], 6)).includes(alarm)], [t > 2.5, t > 2.5]);
  }
  const { t, energy } = recordsOf("radios").findLast((record) => record.node === 1 && record.ev === "transmit");
  near((await view.scene(t)).nodes[1].charge, energy / 10, 0.01);
});

viewTest("a radio's frame goes to its next hop, and a broadcast spreads", async (view) => {
  await view.open("radios", "speed=0.0001");
  const frames = recordsOf("radios").filter(({ ev }) => ev === "transmit");
  for (const { t, tx, node, to, uid } of frames.filter(({ type }) => type === "cbr").slice(0, 6)) {
    const { hops, nodes } = await view.scene(t + tx / 4);
    const hop = hops.find((each) => each.type === "cbr");
    assert.deepEqual([hop.uid, hop.node, hop.to], [uid, node, to]);
    nearPoint(hop, between(nodes[node], nodes[to], 0.25), 0.01);
    assert.equal(await view.colour(hop), await view.get(({ state }) => state.theme.nth(0)));
  }
  const { t, tx, node } = frames.find(({ to }) => to === -1);
  assert.deepEqual(
    (await view.scene(t + tx / 2)).waves.map((wave) => wave.node),
    [node],
  );
  assert.deepEqual((await view.scene(t - tx / 2)).waves, []);
});

viewTest("a collision shows at the radio that heard it", async (view) => {
  await view.open("radios", "speed=0.0001");
  const collisions = recordsOf("radios").filter(({ why }) => why === "collision");
  const { t } = collisions[0];
  const expected = collisions.filter((record) => record.t < t + 1e-5).map(({ node }) => node);
  const scene = await view.scene(t + 1e-5);
  assert.deepEqual(scene.collisions.map(({ node }) => node).sort(), expected.sort());
  for (const spot of scene.collisions) nearPoint(spot, scene.nodes[spot.node], 1e-6);
  assert.deepEqual((await view.scene(t - 1e-5)).collisions, []);
});

viewTest("satellites are over the places that the lines of ns-2's format give", async (view) => {
  await view.open("satellites");
  const lines = shell(`nsgen "$SCENARIOS/satellites.lua" | nsrun --format ns2`).stdout.split("\n");
  const chosen = lines.filter((line) => line.startsWith("-")).filter((_, n) => n % 13 === 0);
  assert.ok(chosen.length > 10);
  for (const line of chosen) {
    const fields = line.split(" ").map(Number);
    const { nodes } = await view.scene(fields[1]);
    nearPoint(nodes[fields[2]].place, { y: fields[12], x: fields[13] }, 0.011, line);
    nearPoint(nodes[fields[3]].place, { y: fields[14], x: fields[15] }, 0.011, line);
  }
});

viewTest("a terminal's link follows its hand-offs, and links between satellites come and go", async (view) => {
  await view.open("satellites");
  const records = recordsOf("satellites");
  const edgeOf = (a, b) => `${Math.min(a, b)}-${Math.max(a, b)}`;
  for (const t of timesIn(0, 900, 6)) {
    const expected = new Set();
    for (const { ev, from, to, node, satellite, previous } of records.filter((record) => record.t <= t)) {
      if (ev === "isl_up" || ev === "isl_info") expected.add(edgeOf(from, to));
      if (ev === "sat_handoff") expected.add(edgeOf(node, satellite)).delete(edgeOf(node, previous));
    }
    const changes = records.filter((record) => record.t <= t && /^isl_(up|down)$/.test(record.ev));
    const isUp = new Map(changes.map(({ ev, from, to }) => [edgeOf(from, to), ev === "isl_up"]));
    const { edges } = await view.scene(t);
    assert.deepEqual(
      Object.keys(edges)
        .filter((name) => !edges[name].isDown)
        .sort(),
      [...expected].filter((name) => isUp.get(name) ?? true).sort(),
      `at ${t}`,
    );
  }
});

viewTest("a packet crosses from satellite to satellite", async (view) => {
  await view.open("satellites");
  const own = recordsOf("satellites").filter(({ uid }) => uid === 30);
  const [departures, arrivals] = ["deq", "recv"].map((kind) => own.filter(({ ev }) => ev === kind));
  assert.ok(departures.length >= 3);
  for (const [n, { t, tx, from, to }] of departures.entries()) {
    const { packets } = await view.scene(t + (arrivals[n].t - t - tx) / 2);
    assert.deepEqual(
      packets.map(({ uid, link }) => [uid, link]),
      [[30, `${from}-${to}`]],
    );
    near(packets[0].front, 0.5, 1e-4);
  }
});
