// The inspector and the charts, against nsstat and the trace.
import assert from "node:assert/strict";
import { nsstat, pageOf, recordsOf, traceOf, write } from "./runs.js";
import { near, viewTest } from "./viewer.js";

const FACTORS = { ms: 1e-3, µs: 1e-6, ns: 1e-9, "kbit/s": 1e3, "Mbit/s": 1e6, "%": 0.01 };

/** The inspector must have all the figures of a row, in their order, to four digits. */
async function checkRow(view, row, what) {
  const keys = Object.keys(row);
  const figures = keys.slice(keys.indexOf("n") + 1).filter((key) => key !== "t_from" && key !== "t_to");
  const texts = (await view.facts()).map(([, text]) => text);
  const isSame = (text = "", value) => {
    const [, number, unit] = text.match(/^([\d.]+) ?(.*)$/) ?? [];
    return value === null ? text === "-" : Math.abs(number * (FACTORS[unit] ?? 1) - value) <= 6e-4 * value;
  };
  assert.ok(
    figures.length > 2 && texts.some((_, first) => figures.every((key, n) => isSame(texts[first + n], row[key]))),
    `${what}: expected ${figures.map((key) => `${key} ${row[key]}`).join(", ")}\nfound ${texts.join(", ")}`,
  );
}

const select = (view, hash) =>
  view.page.evaluate(
    (text) => new Promise((done) => (addEventListener("hashchange", () => done()), (location.hash = text))),
    hash,
  );

for (const [scenario, options] of [
  ["lab", ""],
  ["lab", "--by node"],
  ["radios", "--energy"],
  ["lan", "--lan"],
  ["multicast", "--multicast"],
])
  viewTest(`the inspector has each row of nsstat ${options} for ${scenario}`, async (view) => {
    await view.open(scenario);
    for (const row of nsstat(options, traceOf(scenario)).filter((each) => !("samples" in each))) {
      const hash =
        "node" in row ? `node=${row.node}` : "from" in row ? `link=${row.from}-${row.to}` : `flow=${row.flow}`;
      await select(view, hash);
      await checkRow(view, row, hash);
      assert.doesNotMatch(await view.text("#inspector"), /undefined|NaN/);
    }
  });

viewTest("a flow to a group has the figures of each receiver", async (view) => {
  await view.open("multicast", "flow=1");
  for (const row of nsstat("--multicast", traceOf("multicast"))) await checkRow(view, row, `receiver ${row.node}`);
});

viewTest("a link tells its settings, and its figures have the right labels", async (view) => {
  await view.open("burst", "link=0-1");
  const facts = Object.fromEntries(await view.facts());

  // Five packets take 8 ms each of the 200, and wait for 0, 8, 16, 24 and 32 ms.
  const expected = { Rate: "1 Mbit/s", Delay: "20 ms", Queue: "droptail, limit 5", Utilisation: "20%" };
  Object.assign(expected, { "Wait in the queue (mean)": "16 ms", "Longest wait": "32 ms", "Packets dropped": "5" });
  for (const [label, text] of Object.entries(expected)) assert.equal(facts[label], text, label);
});

viewTest("a packet's journey has each wait and hop, or why it was dropped", async (view) => {
  await view.open("burst", "packet=3");
  assert.deepEqual(await view.journey(), [
    [0.1, "Sent by node 0"],
    [0.1, "Waited 24 ms in the queue of 0 → 1, behind 2 packets"],
    [0.124, "Crossed 0 → 1 in 28 ms, of which 8 ms to transmit"],
    [0.152, "Delivered at node 1, 52 ms after it was sent"],
  ]);
  await select(view, "packet=7");
  assert.deepEqual((await view.journey()).at(-1), [0.1, "Dropped on 0 → 1: the queue was full"]);

  await view.open("lab", "packet=400");
  const departures = recordsOf("lab").filter(({ uid, ev }) => uid === 400 && ev === "deq");
  const crossings = (await view.journey()).filter(([, text]) => text.startsWith("Crossed"));
  assert.equal(crossings.length, 3);
  departures.forEach(({ t }, n) => near(crossings[n][0], t, 1e-9));
});

// The page knows the kinds by their numbers in `enum ns_ev`. Any two that it confused would swap their effects here.
viewTest("each kind of event has its own effect", async (view) => {
  const packet = { type: "cbr", size: 100, flow: 1, src: 0, sport: 0, dst: 2, dport: 0, seq: 0, uid: 1 };
  const [wire, radio] = [{ from: 0, to: 1 }, (node, layer) => ({ node, layer, x: 100 * node, y: 0 })];
  const steps = [
    [{ ev: "send", node: 0 }, /^Sent by node 0/],
    [{ ev: "enq", ...wire, qlen: 1 }, /^Waited 1 s in the queue of 0 → 1/],
    [{ ev: "deq", ...wire, qlen: 0, wait: 1, tx: 0.5 }, /^Crossed 0 → 1 in 1 s/],
    [{ ev: "recv", ...wire }],
    [{ ev: "hear", ...radio(1, "RTR") }, /^Reached the routing of node 1/],
    [{ ev: "forward", ...radio(1, "RTR"), to: 2 }, /^Routed by node 1 to node 2/],
    [{ ev: "transmit", ...radio(1, "MAC"), to: 2, tx: 0.5 }, /^Transmitted by node 1 to node 2/],
    [{ ev: "decode", ...radio(2, "MAC") }, /^Received by node 2/],
    [{ ev: "discard", ...radio(2, "MAC"), why: "duplicate" }, /^A copy was discarded at node 2/],
    [{ ev: "deliver", ...radio(2, "AGT"), delay: 9, payload: 100 }, /^Delivered at node 2, 9 s after/],
    [{ ev: "drop", ...radio(1, "RTR"), why: "no_route" }, /^Dropped at node 1: the node had no route/],
  ];
  const records = [
    { ev: "begin", t: 0, format: 1, name: "kinds", params: {}, events: steps.map(([{ ev }]) => ev) },
    ...steps.map(([record], n) => ({ ev: record.ev, t: n + 1, ...packet, ...record })),
    { ev: "var", t: 12, object: "probe", name: "level", value: 7 },
    { ev: "end", t: 13 },
  ];
  write("kinds.jsonl", records.map((record) => `${JSON.stringify({ ...record, run: 0 })}\n`).join(""));
  await view.open(pageOf("kinds.jsonl"), "packet=1");
  const journey = new Map(await view.journey());
  steps.forEach(([, pattern], n) => assert.match(journey.get(n + 1) ?? "", pattern ?? /^$/));
  assert.deepEqual((await view.charts()).level, { probe: [[12, 7]] });
});

/** The chart must have the rate of each of nsstat's intervals that it covers. */
async function checkThroughput(view) {
  const { Throughput } = await view.charts();
  for (const [flow, name] of Object.entries({ 1: "upload", 2: "video" })) {
    const points = Throughput[name].slice(0, -1);
    const step = Number((points[1][0] - points[0][0]).toPrecision(12));
    const rows = nsstat(`--throughput --interval ${step} --from 0`, traceOf("lab")).filter((row) => row.flow === +flow);
    assert.ok(points.length >= 4 && points.some(([, rate]) => rate > 0));
    for (const [t, rate] of points)
      near(rate, rows.find((row) => Math.abs(row.t_from - t) < 1e-9)?.throughput ?? 0, 1, `${name} at ${t}`);
  }
}

viewTest("the chart of throughput has the values of nsstat --interval, also when zoomed", async (view) => {
  await view.open("lab", "t=2");
  await checkThroughput(view);
  await view.press("]");
  await checkThroughput(view);
});

viewTest("the chart of throughput has them too outside the animated part", async (view) => {
  await view.open(pageOf(`--from 1 --to 1.5 ${traceOf("lab")}`));
  await checkThroughput(view);
  assert.ok((await view.charts()).Throughput.upload.at(-1)[0] > 3.9);
});

viewTest("the charts of a queue, a variable and the sequence numbers have the trace's values", async (view) => {
  await view.open("lab", "flow=1");
  const [charts, records] = [await view.charts(), recordsOf("lab")];
  const rounded = (points) => points.map(([t, value]) => [+t.toFixed(8), +value.toFixed(4)]);
  const pointsOf = (key, isWanted) => rounded(records.filter(isWanted).map((record) => [record.t, record[key]]));
  const sequence = (kind, type) => pointsOf("seq", (record) => record.ev === kind && record.type === type);
  assert.deepEqual(
    rounded(charts.cwnd.upload),
    pointsOf("value", ({ ev }) => ev === "var"),
  );
  assert.deepEqual(rounded(charts.Sequence.sent), sequence("send", "tcp"));
  assert.deepEqual(rounded(charts.Sequence.acked), sequence("deliver", "ack"));
  assert.deepEqual(rounded(charts.Sequence.dropped), sequence("drop", "tcp"));

  // Of several lengths at one instant, the last counts.
  const lengths = pointsOf("qlen", ({ from, to, qlen }) => from === 2 && to === 3 && qlen >= 0);
  assert.deepEqual(new Map(rounded(charts.Queue["2 → 3"])), new Map([[0, 0], ...lengths]));
});

viewTest("a chart tells the value under the pointer", async (view) => {
  await view.open("burst");
  const { x, y } = await view.get(({ charts }) => ({
    x: charts.scale.x(0.112),
    y: charts.canvases[charts.tracks.findIndex(({ title }) => title === "Queue")].getBoundingClientRect().top + 20,
  }));
  await view.page.mouse.move(x, y);
  assert.match(await view.text("#tooltip"), /^0\.11\d* s\s+0 → 1: 3$/);
});
