// Pages from the traces and the nam files that ns itself writes.
import assert from "node:assert/strict";
import { nsstat, pageOf, read, shell } from "./runs.js";
import { checkTraffic, timesIn } from "./traffic.js";
import { between, near, nearPoint, viewTest } from "./viewer.js";

/** The rates and the delays in wired.tcl, by the end of the link that is not node 2. */
const LINKS = { 0: [4e6, 0.005], 1: [4e6, 0.005], 3: [1e6, 0.02] };
const KINDS = { "+": "enq", "-": "deq", r: "recv", d: "drop" };

/** Runs wired.tcl, and gives its trace as records. */
function wiredRecords() {
  shell(`ns "$SCENARIOS/wired.tcl"`);
  const lines = read("wired.tr")
    .split("\n")
    .map((line) => line.split(" "));
  return lines
    .filter(([kind]) => kind in KINDS)
    .flatMap((fields) => {
      const [, t, from, to, , size, , , , , , uid] = fields.map(Number);
      const [rate, delay] = LINKS[from === 2 ? to : from];
      return [
        { ev: "link_info", t, from, to, delay },
        { ev: KINDS[fields[0]], t, from, to, uid, type: fields[4], tx: (8 * size) / rate },
      ];
    });
}

viewTest("ns-2's wired trace: packets, queues, drops and a failure", async (view) => {
  const records = wiredRecords();
  await view.open(pageOf("wired.tr"), "speed=0.001");

  // The trace has no rates. Only a link with a queue shows its own, and elsewhere a packet is drawn as a point.
  const seen = await checkTraffic(view, records, timesIn(0, 1.99, 15), (link) => (link === "2-3" ? 0.01 : 0.35));
  assert.ok(seen.crossing > 50 && seen.waiting > 15, JSON.stringify(seen));
  const { t, uid } = records.find(({ ev }) => ev === "drop");
  assert.ok((await view.scene(t + 1e-5)).drops.some((drop) => drop.uid === uid));
  for (const time of [1.69, 1.75, 1.81]) assert.equal((await view.scene(time)).edges["1-2"].isDown, time === 1.75);
  assert.equal((await view.scene(1.1)).annotation, "Halfway");
});

viewTest("a wired nam file: packets and queues are where ns-2's trace of the same run puts them", async (view) => {
  const records = wiredRecords();
  await view.open(pageOf("wired.nam"), "flow=1");
  const seen = await checkTraffic(view, records, timesIn(0, 1.99, 15), () => 0.005);
  assert.ok(seen.crossing > 50 && seen.waiting > 15, JSON.stringify(seen));
  const { sent, delivered, dropped } = nsstat("", "wired.tr").find((row) => row.flow === 1);
  const facts = Object.fromEntries(await view.facts());
  assert.deepEqual(
    ["sent", "delivered", "dropped"].map((what) => Number(facts[`Packets ${what}`])),
    [sent, delivered, dropped],
  );
});

viewTest("a wired nam file: orientations, colours, shapes, labels, marks, annotations and a failure", async (view) => {
  wiredRecords();
  await view.open(pageOf("wired.nam"));
  const { nodes, packets, queues, texts, annotation } = await view.scene(1.2);
  const angle = (a, b) => (Math.atan2(nodes[a].y - nodes[b].y, nodes[b].x - nodes[a].x) * 180) / Math.PI;
  assert.deepEqual(
    [angle(0, 2), angle(1, 2), angle(2, 3)].map((each) => Math.round(each) + 0),
    [-45, 45, 0],
  );
  for (const [type, colour] of Object.entries({ tcp: "#0000ff", cbr: "#ff0000" })) {
    const { head, tail } = packets.find((each) => each.type === type && each.front - each.back > 0.1);
    assert.equal(await view.colour(between(head, tail)), colour);
  }
  assert.deepEqual([nodes[3].style.shape, nodes[1].style.color, annotation], ["box", "green", "Halfway"]);
  assert.deepEqual(
    nodes[2].marks.map(({ name, color }) => [name, color]),
    [["busy", "purple"]],
  );
  assert.ok(texts.includes("noisy"));
  assert.ok(
    queues["2-3"].every(({ y }) => y < nodes[2].y),
    "queuePos 0.5 is upward",
  );

  const [before, later] = [await view.scene(0.9), await view.scene(1.75)];
  assert.deepEqual([before.texts.includes("noisy"), before.annotation, before.nodes[2].marks], [false, "", []]);
  assert.deepEqual([later.nodes[2].marks, later.edges["1-2"].isDown, before.edges["1-2"].isDown], [[], true, false]);
});

/** Runs radios.tcl, and gives the MAC's data frames from the trace in the new form. */
function radioFrames() {
  for (const form of ["old", "new"]) shell(`ns "$SCENARIOS/radios.tcl" ${form}`);
  const lines = read("new.tr")
    .split("\n")
    .filter((line) => /^s .* -Nl MAC .* -It cbr /.test(line));
  const field = (line, key) => Number(line.match(` -${key} (\\S+)`)[1]);
  const keys = Object.entries({ t: "t", node: "Ni", to: "Md", uid: "Ii", energy: "Ne" });
  return lines.map((line) => Object.fromEntries(keys.map(([name, key]) => [name, field(line, key)])));
}

for (const file of ["old.tr", "new.tr", "old.nam"])
  viewTest(`ns-2's wireless ${file}: frames, movement and batteries`, async (view) => {
    const frames = radioFrames().filter((_, n) => n % 9 === 0);
    await view.open(pageOf(file), "speed=0.001");
    assert.ok(frames.length > 5);
    for (const { t, node, to, uid, energy } of frames) {
      const { hops, nodes } = await view.scene(t + 1e-5);
      const drawn = hops.filter(({ type }) => type === "cbr").map((hop) => [hop.uid, hop.node, hop.to]);
      assert.deepEqual(drawn, [[uid, node, to]], `at ${t}`);
      if (file !== "old.nam") near(nodes[node].charge, energy / 5, 0.015, `the battery at ${t}`);

      // The old form gives the position of a radio only when it starts to move.
      if (t > 1 || file !== "old.tr")
        nearPoint(nodes[1].place, { x: 300, y: 100 + 30 * Math.max(0, Math.min(2, t - 1)) }, 1, `at ${t}`);
      if (file !== "old.tr") nearPoint(nodes[0].place, { x: 100, y: 100 }, 1e-6);
    }
    const notices = await view.text("#notices");
    assert.equal(notices.includes("no positions for 2 radios"), file === "old.tr", notices);
  });
