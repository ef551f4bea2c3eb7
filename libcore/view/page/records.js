// Builds the network from the records that describe it.
import { Network } from "nsview/network.js";

/** @typedef {import("nsview/payload.js").TraceRecord} TraceRecord */
/** @typedef {import("nsview/network.js").Host} Host */
/** @typedef {import("nsview/network.js").Link} Link */

/** @param {unknown[]} values */
const areNumbers = (...values) => values.every(Number.isFinite);

/**
 * A `style` record changes only the keys that it has.
 * @param {import("nsview/history.js").History<TraceRecord>} style
 * @param {TraceRecord} record
 */
export const restyle = (style, record) => style.add(record.t, { ...style.last, ...record });

/**
 * @param {Host} node
 * @param {TraceRecord} record
 */
function takeLeg(node, record) {
  node.isRadio = true;
  if (areNumbers(record.range)) node.range = record.range;
  if (areNumbers(record.x, record.y)) node.legs.add(record.t, record);
}

/**
 * @param {Host} node
 * @param {TraceRecord} record
 * @param {Network} network
 */
function putOnMap(node, record, network) {
  network.isMap = true;
  node.legs.add(record.t, { t: record.t, x: Number(record.longitude) || 0, y: Number(record.latitude) || 0 });
}

/**
 * @param {Host} node
 * @param {TraceRecord} record
 * @param {Network} network
 */
function handOff(node, { t, satellite, previous }, network) {
  if (areNumbers(previous)) network.link(node.id, previous).edge.exists.add(t, false);
  if (areNumbers(satellite)) network.link(node.id, satellite).edge.exists.add(t, true);
}

/**
 * @param {Host} node
 * @param {TraceRecord} record
 * @param {Network} network
 */
function takeSky(node, record, network) {
  Object.assign(node.info, record);
  putOnMap(node, record, network);
  handOff(node, record, network);
}

/**
 * @param {Host} node
 * @param {TraceRecord} record
 * @param {Network} network
 */
function takeStation(node, record, network) {
  const id = record.station ?? record.access_point;
  if (areNumbers(id)) node.station.add(record.t, network.node(id));
}

/**
 * @param {Host} node
 * @param {TraceRecord} record
 */
function takeMark(node, record) {
  const others = (node.marks.last ?? []).filter((mark) => mark.name !== record.name);
  node.marks.add(record.t, record.removed ? others : [...others, record]);
}

/**
 * @param {Host} node
 * @param {TraceRecord} record
 */
function takeMembership(node, { t, ev, group }) {
  const groups = [...(node.groups.last ?? [])];
  if (ev === "join") groups.push(group);
  else if (groups.includes(group)) groups.splice(groups.indexOf(group), 1);
  node.groups.add(t, groups);
}

/** @type {Record<string, (node: Host, record: TraceRecord, network: Network) => unknown>} */
const OF_NODES = {
  node_info: (node, record) => Object.assign(node.info, record),
  place: takeLeg,
  move: takeLeg,
  capacity: (node, record) => (node.capacity = record.joules),
  energy: (node, record) => node.energy.add(record.t, record.joules),
  node_down: (node, record) => node.isDown.add(record.t, true),
  node_up: (node, record) => node.isDown.add(record.t, false),
  style: (node, record, network) =>
    areNumbers(record.latitude) ? putOnMap(node, record, network) : restyle(node.style, record),
  mark: takeMark,
  join: takeMembership,
  leave: takeMembership,
  satellite_info: takeSky,
  terminal_info: takeSky,
  sat_handoff: handOff,
  associate: takeStation,
  handoff: takeStation,
  handover: takeStation,
};

/**
 * @param {Link} link
 * @param {TraceRecord} record
 */
function styleLink(link, record) {
  restyle(link.edge.style, record);
  if (areNumbers(record.orient)) link.edge.orient = record.orient + (link.from === link.edge.a ? 0 : 180);
  if (areNumbers(record.queue_at)) link.queueAt = record.queue_at;
}

/** @type {Record<string, (link: Link, record: TraceRecord) => unknown>} */
const OF_LINKS = {
  link_info: (link, record) => Object.assign(link.info, record),
  link: (link, { rate, delay }) => Object.assign(link.info, { rate, delay }),
  down: (link, record) => link.isDown.add(record.t, true),
  up: (link, record) => link.isDown.add(record.t, false),
  style: styleLink,
  isl_info: (link, record) => link.edge.exists.add(record.t, true),
  isl_up: (link, record) => link.edge.exists.add(record.t, true),
  isl_down: (link, record) => link.edge.exists.add(record.t, false),
};

/**
 * @param {Network} network
 * @param {TraceRecord} record
 */
function take(network, record) {
  const { ev, t, node, from, to, width, height } = record;
  if (areNumbers(from, to)) OF_LINKS[ev]?.(network.link(from, to), record);
  else if (areNumbers(node)) OF_NODES[ev]?.(network.node(node), record, network);
  else if (ev === "annotation") network.annotations.add(t, String(record.text ?? ""));
  else if (ev === "style" && areNumbers(width, height)) network.field = { width, height };
}

/** Sorts the header's records by time. @param {import("nsview/payload.js").Header} header */
export function readNetwork(header) {
  const network = new Network();
  for (const record of header.records) record.t = Number(record.t) || 0;
  for (const record of header.records.sort((a, b) => a.t - b.t)) take(network, record);
  for (const [from, to] of header.links) network.link(from, to);
  for (const { kind, subject, bins } of header.series)
    if (kind === "queue")
      network.link(subject[0], subject[1]).longestQueue = Math.max(...bins.map((bin) => bin?.[2] ?? 0));
  return network;
}
