// Keeps the time and the selection in the page's address, as in lab.html#t=1.5&link=2-3.
import { VAR } from "nsview/events.js";
import { niceStep, clamp } from "nsview/format.js";
import { seekOrExplain } from "nsview/player.js";

/** @typedef {import("nsview/state.js").State} State */

/** Browsers allow only so many changes of the address in a second. */
const PAUSE = 350;

/** @param {State} state */
function hashOf({ time, speed, selection: { node, link, flow, event }, run: { events } }) {
  const parts = new URLSearchParams({ t: String(time), speed: String(speed) });
  if (node) parts.set("node", String(node.id));
  if (link) parts.set("link", `${link.from.id}-${link.to.id}`);
  if (flow) parts.set("flow", flow.id > 0 ? String(flow.id) : `n${flow.index}`);
  if (event !== undefined && events.hasIdentity(event)) parts.set("packet", String(events.of.uid[event]));
  else if (event !== undefined) parts.set("event", String(event));
  return `#${parts}`;
}

/**
 * @param {import("nsview/run.js").Run} run
 * @param {URLSearchParams} parts
 * @returns {import("nsview/state.js").Selection}
 */
function selectionIn({ network, flows, events }, parts) {
  const number = (/** @type {string} */ key) => Number.parseFloat(parts.get(key) ?? "");
  const [from, to] = (parts.get("link") ?? "").split("-").map((id) => network.find(Number.parseFloat(id)));
  const [node, link] = [network.find(number("node")), network.findLink(from, to)];
  const flow = flows.find(({ id, index }) => parts.get("flow") === (id > 0 ? String(id) : `n${index}`));
  const event = parts.has("packet")
    ? events.of.uid.findIndex((uid, i) => uid === number("packet") && events.hasIdentity(i))
    : number("event");
  if (events.of.kind[event] < VAR) return { event };
  return node ? { node } : link ? { link } : flow ? { flow } : {};
}

/** Returns whether the address has a time. @param {State} state */
function follow(state) {
  const parts = new URLSearchParams(location.hash.slice(1));
  const [t, speed] = ["t", "speed"].map((key) => Number.parseFloat(parts.get(key) ?? ""));
  if (speed > 0) state.change("pace", { speed: niceStep(clamp(speed, 1e-9, 1000)) });
  state.select(selectionIn(state.run, parts));
  if (!Number.isFinite(t)) return false;
  seekOrExplain(state, t);
  state.change("pace", { isPlaying: false });
  return true;
}

/** Goes to what the address says, and keeps it up from then on. Returns whether it has a time. @param {State} state */
export function startAddress(state) {
  let timer = 0;
  addEventListener("hashchange", () => follow(state));
  state.on(["time", "pace", "selection"], () => {
    clearTimeout(timer);
    if (!state.isPlaying) timer = window.setTimeout(() => history.replaceState(null, "", hashOf(state)), PAUSE);
  });
  return follow(state);
}
