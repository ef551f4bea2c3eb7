// Finds what lies under the pointer.
import { clamp } from "nsview/format.js";

/** @typedef {import("nsview/network.js").Point} Point */
/** @typedef {import("nsview/state.js").Selection} Selection */

/**
 * @param {Point} point
 * @param {Point} a
 * @param {Point} b
 */
function distanceToLine({ x, y }, a, b = a) {
  const [dx, dy] = [b.x - a.x, b.y - a.y];
  const share = clamp(((x - a.x) * dx + (y - a.y) * dy) / (dx * dx + dy * dy || 1), 0, 1);
  return Math.hypot(x - a.x - share * dx, y - a.y - share * dy);
}

/**
 * @template T
 * @param {T[]} items
 * @param {(item: T) => number} distanceTo
 * @param {number} reach
 */
function nearest(items, distanceTo, reach) {
  let best;
  for (const item of items) {
    const distance = distanceTo(item);
    if (distance <= reach) [best, reach] = [item, distance];
  }
  return best;
}

/**
 * @param {import("nsview/scene_traffic.js").QueueShape[]} queues
 * @param {Point} point
 */
function waitingPacketAt(queues, { x, y }) {
  for (const { base, direction, slot, waiting } of queues) {
    const along = (x - base.x) * direction.x + (y - base.y) * direction.y;
    const aside = (x - base.x) * direction.y - (y - base.y) * direction.x;
    if (Math.abs(aside) <= 7 && along >= 0 && along < slot * waiting.length) return waiting[Math.floor(along / slot)];
  }
  return undefined;
}

/**
 * Nodes come before packets, and packets before links.
 * @param {import("nsview/scene.js").Scene} scene
 * @param {Point} point
 * @returns {Selection}
 */
export function pick(scene, point) {
  const toNode = (/** @type {import("nsview/scene.js").NodeShape} */ { x, y, bus }) =>
    bus
      ? distanceToLine(point, { x: bus.left, y }, { x: bus.right, y }) + scene.radius - 3
      : distanceToLine(point, { x, y });
  const node = nearest(scene.nodes, toNode, scene.radius + 1)?.node;
  if (node) return { node };
  const event =
    nearest([...scene.drops, ...scene.hops], (spot) => distanceToLine(point, spot), 9)?.event ??
    waitingPacketAt(scene.queues, point) ??
    nearest(scene.packets, ({ head, tail }) => distanceToLine(point, head, tail), 4.5)?.event;
  if (event !== undefined) return { event };
  const edge = nearest(scene.edges, ({ a, b }) => distanceToLine(point, a, b), 8)?.edge;
  return edge ? { link: edge.links.reduce((a, b) => (b.longestQueue > a.longestQueue ? b : a)) } : {};
}
