// Where each node is at a time: in metres among radios, in degrees on a map, and otherwise anywhere.
import { countUntil } from "nsview/history.js";

/** @typedef {import("nsview/network.js").Host} Host */
/** @typedef {import("nsview/network.js").Point} Point */
/** @typedef {import("nsview/payload.js").TraceRecord} TraceRecord */

const RADIANS = Math.PI / 180;
const SIDEREAL_DAY = 86164;

/** From -180 up to 180. @param {number} degrees */
const wrapped = (degrees) => degrees - 360 * Math.floor((degrees + 180) / 360);

/**
 * The point below a polar satellite, by the formula in docs/satellites.md.
 * @param {TraceRecord} orbit
 * @param {number} t
 */
function belowSatellite(orbit, t) {
  const age = t + (orbit.time_advance ?? 0);
  const angle = (orbit.alpha + (360 * age) / orbit.period) * RADIANS;
  const tilt = orbit.inclination * RADIANS;
  const east = Math.atan2(Math.cos(tilt) * Math.sin(angle), Math.cos(angle)) / RADIANS;
  return {
    x: wrapped(orbit.longitude + east - (360 * age) / SIDEREAL_DAY),
    y: Math.asin(Math.sin(tilt) * Math.sin(angle)) / RADIANS,
  };
}

/**
 * @param {TraceRecord} leg
 * @param {number} t
 * @returns {Point}
 */
function alongLeg({ x, y, to_x: toX, to_y: toY, speed, t: began }, t) {
  const length = speed > 0 ? Math.hypot(toX - x, toY - y) : 0;
  if (!(length > 0 && t > began)) return { x, y };
  const share = Math.min(1, (speed * (t - began)) / length);
  return { x: x + share * (toX - x), y: y + share * (toY - y) };
}

/** Whether the trace says where the node is. @param {Host} node */
export const isPlaced = (node) => node.legs.times.length > 0;

/**
 * @param {Host} node
 * @param {number} t
 */
export function positionAt(node, t) {
  if (!isPlaced(node)) return node.home;
  if (node.info.model === "polar" && node.info.period > 0) return belowSatellite(node.info, t);
  return alongLeg(node.legs.at(t) ?? node.legs.values[0], t);
}

/**
 * The joules in a node's battery, between the samples on either side.
 * @param {Host} node
 * @param {number} t
 */
export function energyAt({ energy: { times, values } }, t) {
  const next = countUntil(times, t);
  if (next === 0 || next === times.length) return values[Math.max(0, next - 1)];
  const share = (t - times[next - 1]) / (times[next] - times[next - 1]);
  return values[next - 1] + share * (values[next] - values[next - 1]);
}

/**
 * The box round all places that the nodes ever have.
 * @param {import("nsview/network.js").Network} network
 */
export function boundsOf({ nodes, field, isMap }) {
  const box = { left: Infinity, right: -Infinity, bottom: Infinity, top: -Infinity };
  const cover = (/** @type {number} */ x, /** @type {number} */ y) => {
    if (!Number.isFinite(x + y)) return;
    Object.assign(box, { left: Math.min(box.left, x), right: Math.max(box.right, x) });
    Object.assign(box, { bottom: Math.min(box.bottom, y), top: Math.max(box.top, y) });
  };
  if (isMap) return { left: -180, right: 180, bottom: -90, top: 90 };
  if (nodes.length === 0) cover(0, 0);
  for (const node of nodes) {
    if (!isPlaced(node)) cover(node.home.x, node.home.y);
    for (const leg of node.legs.values)
      for (const [x, y] of [
        [leg.x, leg.y],
        [leg.to_x, leg.to_y],
      ])
        cover(x, y);
  }
  if (field && nodes.length > 20)
    for (const [x, y] of [
      [0, 0],
      [field.width, field.height],
    ])
      cover(x, y);
  return box;
}
