// The panel that tells of the selected packet, flow, link or node. Its figures are nsstat's.
import { byId, linkButton, make } from "nsview/dom.js";
import { isOfFlow, nameOfAddress } from "nsview/flows.js";
import { counted, exactly, quantity, rounded } from "nsview/format.js";
import { journeyOf } from "nsview/journey.js";
import { energyAt, isPlaced, positionAt } from "nsview/positions.js";
import { shortReason } from "nsview/reasons.js";

/** @typedef {import("nsview/state.js").State} State */
/** @typedef {import("nsview/dom.js").Child} Child */
/** @typedef {import("nsview/payload.js").Row} Row */
/** @typedef {import("nsview/network.js").Host} Host */

const MOST_STEPS = 300;
const MOST_ROWS = 20;

/** @param {string} text */
const hint = (text) => make("p", { className: "hint" }, text);

/** @param {import("nsview/payload.js").Figure} figure */
function labelOf({ key, label }) {
  if (key.startsWith("dropped_")) return `Dropped: ${shortReason(key.slice("dropped_".length))}`;
  return ["delay", "qlen", "wait"].includes(key) ? `${label} (mean)` : label;
}

/** Leaves out the facts that have no value. @param {[string, Child | undefined | false][]} facts */
const factList = (facts) =>
  make("dl", {}, ...facts.flatMap(([name, value]) => (value ? [make("dt", {}, name), make("dd", {}, value)] : [])));

/**
 * @param {import("nsview/payload.js").Rows} results
 * @param {(row: Row) => boolean} isWanted
 * @param {(row: Row) => string} headingOf
 */
function figureLists({ rows, warnings, isPartial }, isWanted, headingOf) {
  const wanted = rows.filter(isWanted);
  const lists = wanted
    .slice(0, MOST_ROWS)
    .flatMap((row) => [
      make("h3", {}, headingOf(row)),
      factList(row.figures.map((figure) => [labelOf(figure), figure.text])),
    ]);
  if (wanted.length > MOST_ROWS || isPartial)
    lists.push(hint("There are more rows than the page holds. nsstat gives them all."));
  const isOfLinks = (/** @type {string} */ text) => /^--(utilisation|queue)|link/.test(text);
  const notes = warnings.filter((text) => isOfLinks(text) === (wanted[0]?.from !== undefined)).slice(0, 2);
  return wanted.length === 0
    ? lists
    : [...lists, ...notes.map((text) => make("p", { className: "warning" }, `nsstat says: ${text}`))];
}

/**
 * @param {State} state
 * @param {number} event
 */
function aboutPacket(state, event) {
  const { events, network, header } = state.run;
  const { flow, src, dst, message } = events.streamOf(event);
  const { steps, isWhole } = journeyOf(events, event);
  const isPart = header.from > header.start || header.to < header.end;
  return [
    factList([
      ["Flow", flow && linkButton(flow.name, () => state.select({ flow }))],
      ["Message", message],
      ["From", src >= 0 && nameOfAddress(network, src)],
      ["To", src >= 0 && nameOfAddress(network, dst)],
      ["Size", counted(events.of.size[event], "byte")],
      ["Sequence number", events.of.value[event] >= 0 && String(events.of.value[event])],
      ["Flags", events.flags(event)],
    ]),
    make("h3", {}, "Its journey"),
    make(
      "ol",
      { className: "journey" },
      ...steps.slice(0, MOST_STEPS).map(({ t, text, isLoss }) =>
        make(
          "li",
          { className: isLoss ? "lost" : "" },
          linkButton(`${exactly(Number(t.toFixed(t < 1e-3 ? 12 : 9)))} s`, () => state.seek(t)),
          text,
        ),
      ),
    ),
    hint(steps.length > MOST_STEPS ? `${counted(steps.length - MOST_STEPS, "more step")} follow.` : ""),
    hint(!isWhole && isPart ? "The rest of its journey is outside the animated part." : ""),
  ];
}

/**
 * @param {State} state
 * @param {import("nsview/flows.js").Flow} flow
 */
function aboutFlow({ run: { header, network } }, flow) {
  const { summary, receivers } = header.figures;
  const isOwn = (/** @type {Row} */ row) => row.src !== undefined && isOfFlow(flow, row);
  const lists = [
    ...figureLists(
      summary,
      isOwn,
      (row) => `${nameOfAddress(network, row.src)} → ${nameOfAddress(network, row.dst)}, over the whole run`,
    ),
    ...figureLists(
      receivers,
      (row) => row.group === flow.dst,
      (row) => `All of its group, at receiver ${nameOfAddress(network, row.node)}`,
    ),
  ];
  return [
    hint(flow.detail),
    ...(lists.length > 0 ? lists : ["The trace has no figures for this flow.", ...summary.warnings].map(hint)),
  ];
}

/**
 * @param {State} state
 * @param {import("nsview/network.js").Link} link
 */
function aboutLink(state, link) {
  const { rate, delay, queue, limit, name } = link.info;
  const reverse = link.edge.links.find((other) => other !== link);
  const lists = figureLists(
    state.run.header.figures.summary,
    (row) => row.from === link.from.id && row.to === link.to.id,
    () => "Over the whole run",
  );
  return [
    factList([
      ["Name", name !== undefined && String(name)],
      ["Rate", rate > 0 && quantity(rate, "bit/s", 5)],
      ["Delay", Number.isFinite(delay) && quantity(delay, "s", 5)],
      ["Queue", queue && `${queue}${Number.isFinite(limit) ? `, limit ${limit}` : ""}`],
      ["Other direction", reverse && linkButton(reverse.title, () => state.select({ link: reverse }))],
    ]),
    ...(lists.length > 0 ? lists : [hint("The trace has no figures for this direction.")]),
  ];
}

/**
 * What changes as the run goes on.
 * @param {State} state
 * @param {Host} node
 */
function presentFacts({ time, run }, node) {
  const { x, y } = positionAt(node, time);
  const place = run.network.isMap
    ? `${y.toFixed(1)}° north, ${x.toFixed(1)}° east`
    : `${x.toFixed(1)}, ${y.toFixed(1)} m`;
  return factList([
    ["Position", isPlaced(node) ? place : node.isRadio && "not in the trace"],
    ["Battery", node.capacity > 0 && `about ${rounded(energyAt(node, time))} of ${rounded(node.capacity)} J`],
    ["Station", node.station.at(time)?.title],
    ["Member of", (node.groups.at(time) ?? []).map((group) => nameOfAddress(run.network, group)).join(", ")],
    ["Marks", (node.marks.at(time) ?? []).map((mark) => mark.name).join(", ")],
  ]);
}

/**
 * @param {State} state
 * @param {Host} node
 */
function aboutNode(state, node) {
  const { nodes, energy, lans, receivers } = state.run.header.figures;
  const isOwn = (/** @type {Row} */ row) => row.node === node.id;
  const links = [...node.links.values()].slice(0, MOST_ROWS);
  return [
    factList([
      ["Number", node.info.name !== undefined && String(node.id)],
      ["Address", node.info.address && String(node.info.address)],
      ["Range", node.range > 0 && `${rounded(node.range)} m`],
      ["Altitude", node.info.altitude && `${node.info.altitude} km`],
    ]),
    make("div", { id: "present" }, presentFacts(state, node)),
    linkButton("Show only its packets", () => state.change("filter", { onlyNode: node })),
    ...figureLists(nodes, isOwn, () => "The flows to it, over the whole run"),
    ...figureLists(receivers, isOwn, (row) => `As a receiver of ${nameOfAddress(state.run.network, row.group ?? -1)}`),
    ...figureLists(energy, isOwn, () => "Its energy, over the whole run"),
    ...figureLists(lans, isOwn, () => "Over the whole run"),
    ...(links.length > 0 ? [make("h3", {}, "Its links")] : []),
    ...links.map((link) =>
      make(
        "p",
        {},
        linkButton(link.title, () => state.select({ link })),
      ),
    ),
  ];
}

/**
 * Empty if nothing is selected.
 * @param {import("nsview/run.js").Run} run
 * @param {import("nsview/state.js").Selection} selection
 */
export function titleOf({ events }, { node, link, flow, event }) {
  if (event === undefined) return node?.title ?? flow?.name ?? (link ? `link ${link.title}` : "");
  const stream = events.streamOf(event);
  return `${stream.type} packet${events.hasIdentity(event) ? ` ${events.of.uid[event]}` : ""}`.trim();
}

/** @param {State} state */
function contents(state) {
  const { node, link, flow, event } = state.selection;
  const body = node
    ? aboutNode(state, node)
    : link
      ? aboutLink(state, link)
      : flow
        ? aboutFlow(state, flow)
        : event === undefined
          ? undefined
          : aboutPacket(state, event);
  if (!body) return [hint("Click a packet for its journey, or a flow, a link or a node for its figures.")];
  const heading = make(
    "div",
    { className: "heading" },
    make("h2", {}, titleOf(state.run, state.selection)),
    linkButton("Close", () => state.select({})),
  );
  return [heading, ...body];
}

/** @param {State} state */
export function startInspector(state) {
  state.on(["selection"], () => {
    byId("inspector").replaceChildren(...contents(state));
    byId("panel").scrollTop = 0;
  });
  state.on(["time"], () => {
    const { node } = state.selection;
    if (node) document.getElementById("present")?.replaceChildren(presentFacts(state, node));
  });
}
