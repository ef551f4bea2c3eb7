// Parts of runs, large traces, damaged ones, and hostile texts.
import assert from "node:assert/strict";
import { basename, join } from "node:path";
import { folder, nsstat, pageOf, read, recordsOf, traceOf, write } from "./runs.js";
import { checkTraffic, timesIn, trafficAt } from "./traffic.js";
import { near, viewTest } from "./viewer.js";

viewTest("--from and --to keep the packets that are already, or still, queued or in flight", async (view) => {
  const [from, to] = [1.3003, 2.2003];
  const records = recordsOf("lab");
  await view.open(pageOf(`--from ${from} --to ${to} ${traceOf("lab")}`), "flow=1");
  for (const t of [from, to]) {
    const seen = await checkTraffic(view, records, [t]);
    assert.ok(seen.crossing > 2 && seen.waiting > 0, JSON.stringify(seen));
  }
  await checkTraffic(view, records, timesIn(from, to, 5));
  const [first, last] = [await view.scene(0), await view.scene(4)];
  assert.deepEqual([first.time, first.nodes[1].style.label, first.nodes[2].marks.length], [from, "attacker", 1]);
  assert.deepEqual([last.time, last.edges["3-5"].isDown], [to, true]);
  assert.match(await view.text("#notices"), /covers 1\.3003 to 2\.2003 s/);
  assert.equal(Object.fromEntries(await view.facts())["Packets sent"], String(nsstat("", traceOf("lab"))[0].sent));

  await view.page.fill("#time", "3");
  await view.press("Enter");
  assert.match(await view.text("#toast"), /nsview --from 3$/);
});

viewTest("--from in a leg puts a radio where it has got to, with what is left in its battery", async (view) => {
  await view.open(pageOf(`--from 2 --to 2.25 ${traceOf("radios")}`));
  const { nodes } = await view.scene(0);
  near(nodes[3].place.y, 250, 1e-6);
  near(nodes[4].charge, 0.2, 0.01);
});

viewTest("--run chooses a run, which the title names", async (view) => {
  const before = `nsgen --set replications=3 "$SCENARIOS/burst.lua" | nsrun |`;
  await view.open(pageOf("--run 2", { before }));
  assert.deepEqual([await view.text("#title"), await view.page.title()], ["burst", "burst · nsview"]);
  assert.match(await view.text("#subtitle"), /^run 2 · replication 2 · 2 nodes · 1 flow · 200 ms$/);
});

viewTest("of a trace larger than a page holds, a stated part is animated, and the charts cover all", async (view) => {
  const source = pageOf("", { before: `nsgen "$SCENARIOS/long.lua" | nsrun |` });
  await view.open(source, "flow=1");
  const end = Number((await view.text("#notices")).match(/animation covers 0 to ([\d.]+) s/)[1]);
  assert.ok(end >= 200 && end < 300, "a page holds a million events");
  assert.match(source.stderr, RegExp(`only 0 to ${end} s is animated.*--from`));

  // Packet n leaves at n ms, and has gone 0.1 ms of the 2 by then.
  const { packets } = await view.scene(199.0001);
  near(packets.find(({ uid }) => uid === 199000).front, 0.05, 1e-3);
  const points = (await view.charts()).Throughput["flow 1"];
  assert.ok(points.at(-1)[0] > 290);
  for (const [t, rate] of points) near(rate, 8e6, 0.02 * 8e6, `at ${t}`);
  near(Number(Object.fromEntries(await view.facts())["Packets sent"]), 300000, 1);
});

for (const [name, status, notice, ending] of [
  ["cut", 3, /cut|ends/, (rest) => rest.slice(0, 30)],
  ["damaged", 1, /damaged\.jsonl:3001: .*the page shows the run up to there/, (rest) => `{"ev":"enq",]\n${rest}`],
])
  viewTest(`a ${name} trace gives the page for what was whole, with a notice`, async (view) => {
    const lines = read(traceOf("lab")).split(/(?<=\n)/);
    const whole = recordsOf("lab").slice(0, 3000);
    write(`${name}.jsonl`, lines.slice(0, 3000).join("") + ending(lines.slice(3000).join("")));
    await view.open(pageOf(`${name}.jsonl`, { status }), "flow=2");
    assert.match(await view.text("#notices"), notice);
    const end = whole.at(-1).t;
    near((await view.scene(4)).time, end, 1e-9);
    assert.ok(trafficAt(whole, end - 1e-5).packets.length > 2);
    await checkTraffic(view, whole, [...timesIn(0, end, 4), end - 1e-5]);
    const sent = whole.filter(({ ev, flow }) => ev === "send" && flow === 2).length;
    assert.equal(Object.fromEntries(await view.facts())["Packets sent"], String(sent));
  });

viewTest("a run without packets shows its network, and says so", async (view) => {
  await view.open(pageOf("", { before: `nsgen "$SCENARIOS/lab.lua" | nsrun --events none |` }));
  assert.match(await view.text("#notices"), /no records of packets/);
  await view.press("Space", ".", "d", "n", "]", "End");
  assert.deepEqual((await view.scene()).packets, []);
  assert.equal(await view.selected(), "server");
});

viewTest("a page whose data is damaged says so", async (view) => {
  const text = read(basename(pageOf(traceOf("lab")).path));
  write("short.html", text.replace(/(id="payload"[^>]*>[^<]{1000})[^<]*/, "$1"));
  await view.open({ path: join(folder, "short.html") });
  assert.match(await view.page.innerText("#notices"), /cannot be shown/);
  assert.equal(view.takeFaults().length, 1);
});

const MARKUP = "</script><img src=x onerror=alert(1)><!--";

/** No element may have come from a text, and no script. */
const checkHarmless = async (view) => assert.equal(await view.page.locator("img, [onerror]").count(), 0);

viewTest("names, labels, types, reasons and annotations stay text", async (view) => {
  const changes = {
    begin: { name: MARKUP, params: { [MARKUP]: MARKUP } },
    node_info: { name: MARKUP },
    link_info: { name: MARKUP, queue: MARKUP },
    flow_info: { name: MARKUP, transport: MARKUP },
    style: { label: MARKUP, color: `url(x);${MARKUP}`, label_color: MARKUP, shape: MARKUP },
    mark: { name: MARKUP, color: MARKUP },
    annotation: { text: MARKUP },
    var: { name: MARKUP, object: MARKUP, unit: MARKUP },
    drop: { why: "<img src=x onerror=f()>" },
  };
  const records = recordsOf("lab").map((record) => ({
    ...record,
    ...changes[record.ev],
    ...(record.type === "cbr" && { type: "<img src=x>" }),
  }));
  write("markup.jsonl", records.map((record) => `${JSON.stringify(record)}\n`).join(""));
  await view.open(pageOf("markup.jsonl"), "node=2&t=1.2");
  assert.deepEqual([await view.text("#title"), await view.selected()], [MARKUP, MARKUP]);
  for (const part of ["#subtitle", "#present", "#flows", "#only-node"])
    assert.ok((await view.page.textContent(part)).includes(MARKUP), part);
  assert.ok((await view.text(".types")).includes("<img src=x>"));
  await checkHarmless(view);

  const { texts, nodes } = await view.scene(2.1);
  assert.ok(texts.includes(MARKUP));
  await view.page.mouse.move(nodes[3].x, nodes[3].y);
  assert.equal(await view.text("#tooltip"), MARKUP);
  for (const choose of [() => view.press("d"), () => view.push("#flows button >> nth=0")]) {
    await choose();
    assert.match(await view.text("#inspector"), /<img src=x onerror/);
    await checkHarmless(view);
  }
});

viewTest("the texts of a nam file, and a file's name in a notice, stay text", async (view) => {
  const lines = [
    "V -t * -v 1.0a5 -a 0",
    "n -t * -a 0 -s 0 -S UP -v circle -c black",
    `n -t 1 -s 0 -S DLABEL -l "<img src=x>" -L ""`,
    `v -t 1 -e sim_annotation 1 1 ${MARKUP}`,
    "+ -t 2 -s 0 -d 1 -p cbr -e 100 -c 0 -i 0 -a 0",
    "+ -t 3 -s 0 -d",
  ];
  write("<img src=x>.nam", lines.join("\n"));
  await view.open(pageOf("'<img src=x>.nam'", { status: 3 }));
  const { texts } = await view.scene(1.5);
  assert.ok(texts.includes(MARKUP) && texts.includes("<img src=x>"), texts.join());
  assert.match(await view.text("#notices"), /<img src=x>\.nam/);
  await checkHarmless(view);
});
