// The flows of a run, as libcore/view/names.h defines them, and their names.
import { History } from "nsview/history.js";
import { restyle } from "nsview/records.js";

/** @typedef {import("nsview/payload.js").TraceRecord} TraceRecord */

/**
 * @typedef {object} Flow
 * @property {number} index
 * @property {number} rank in the legend, which also gives its colour
 * @property {number} id 0 if the flow is the packets between two ports
 * @property {number} src
 * @property {number} sport
 * @property {number} dst
 * @property {number} dport
 * @property {string} name
 * @property {string} detail its transport and its ends
 * @property {string[]} objects what the `var` records of its agents call them
 * @property {History<TraceRecord>} style
 */

/**
 * Whether a record or a row, which has a flow id and addresses, is about the flow.
 * @param {Pick<Flow, "id" | "src" | "sport" | "dst" | "dport">} flow
 * @param {TraceRecord} record
 */
export const isOfFlow = (flow, record) =>
  (flow.id > 0 && record.flow === flow.id) ||
  (!(flow.id > 0 && record.flow > 0) &&
    record.src === flow.src &&
    record.sport === flow.sport &&
    record.dst === flow.dst &&
    (record.dport ?? flow.dport) === flow.dport);

/**
 * @param {import("nsview/network.js").Network} network
 * @param {number} address
 */
export function nameOfAddress(network, address) {
  if (address >= 2 ** 30) return `group ${address - 2 ** 30}`;
  return address < 0 ? "all" : (network.find(address)?.name ?? String(address));
}

/**
 * @param {TraceRecord[]} records
 * @param {string} ev
 * @returns {Map<number, TraceRecord[]>} by flow id
 */
function byFlowId(records, ev) {
  const groups = new Map();
  for (const record of records) {
    if (record.ev !== ev || record.flow === undefined) continue;
    if (!groups.get(record.flow)?.push(record)) groups.set(record.flow, [record]);
  }
  return groups;
}

/**
 * @param {import("nsview/payload.js").Header} header
 * @param {import("nsview/network.js").Network} network
 * @returns {Flow[]}
 */
export function readFlows(header, network) {
  const infos = byFlowId(header.records, "flow_info");
  const styles = byFlowId(header.records, "style");
  const flows = header.flows.map((key, index) => {
    const own = (infos.get(key.id) ?? []).filter((record) => isOfFlow(key, record));
    const transport = String(own[0]?.transport ?? header.words[key.type - 1] ?? "packets");
    const ends = key.src < 0 ? "" : `${nameOfAddress(network, key.src)} → ${nameOfAddress(network, key.dst)}`;
    const detail = `${transport} ${own.length > 1 ? `× ${own.length}` : ends}`.trim();
    /** @type {History<TraceRecord>} */
    const style = new History();
    for (const record of styles.get(key.id) ?? []) restyle(style, record);
    const name = String(own[0]?.name ?? (key.id > 0 ? `flow ${key.id}` : detail));
    return { ...key, index, rank: 0, name, detail, style, objects: own.map((record) => String(record.object)) };
  });
  [...flows].sort((a, b) => a.id - b.id || a.index - b.index).forEach((flow, rank) => (flow.rank = rank));
  if (flows.length === header.mostFlows) {
    const index = flows.length;
    flows.push({ ...flows[0], index, rank: index, id: 0, src: -1, name: "other flows", detail: "", objects: [] });
  }
  return flows;
}
