// Layouts for the shapes that papers draw in one way. Each takes a connected graph, and gives
// nothing if the graph has another shape.
import { distancesFrom, isTree, longestPath } from "nsview/graph.js";

/** @typedef {import("nsview/graph.js").Graph} Graph */
/** @typedef {import("nsview/network.js").Point} Point */

const MOST_IN_A_ROW = 130;

/**
 * Spreads leaves over an arc round their router, from its first angle to its last.
 * @param {Point[]} points
 * @param {number[]} leaves
 * @param {Point} centre
 * @param {{middle: number, span: number}} arc in radians
 */
function fanOut(points, leaves, centre, { middle, span }) {
  const step = Math.min(0.75, Math.abs(span) / Math.max(1, leaves.length - 1)) * Math.sign(span);
  leaves.forEach((leaf, n) => {
    const angle = middle + (n - (leaves.length - 1) / 2) * step;
    points[leaf] = { x: centre.x + Math.cos(angle), y: centre.y + Math.sin(angle) };
  });
}

/**
 * Puts a LAN's members in two rows along it.
 * @param {Point[]} points
 * @param {number[]} members
 * @param {Point} centre
 */
function lineUp(points, members, centre) {
  const step = Math.min(0.5, 2.4 / members.length);
  members.forEach((member, n) => {
    points[member] = { x: centre.x + (n - (members.length - 1) / 2) * step, y: centre.y + (n % 2 ? -0.6 : 0.6) };
  });
}

/**
 * A chain of routers with hosts on them: a dumbbell, a parking lot, a line or a LAN.
 * @param {Graph} graph
 * @param {boolean[]} isLan
 */
export function asDumbbell(graph, isLan) {
  if (graph.length < 3) return graph.map((_, x) => ({ x, y: 0 }));
  if (!isTree(graph)) return undefined;
  const spine = longestPath(graph).slice(1, -1);
  const leavesOf = (/** @type {number} */ node) => graph[node].filter((next) => graph[next].length === 1);
  if (spine.reduce((count, node) => count + 1 + leavesOf(node).length, 0) < graph.length) return undefined;
  // Numbered from its middle, this is a small tree.
  if (spine.length === 3 && leavesOf(spine[1]).length === 0 && leavesOf(spine[0]).length > 1 && spine[1] === 0)
    return undefined;
  /** @type {Point[]} */
  const points = [];
  let x = 0;
  spine.forEach((router, n) => {
    const leaves = leavesOf(router);
    const half = spine.length === 1 ? Math.ceil(leaves.length / 2) : 0;
    const centre = (points[router] = { x, y: 0 });
    if (isLan[router]) lineUp(points, leaves, centre);
    else if (spine.length === 1 && leaves.length > 6)
      fanOut(points, leaves, centre, { middle: 0, span: 2 * Math.PI * (1 - 1 / leaves.length) });
    else if (n === spine.length - 1) fanOut(points, leaves.slice(half), centre, { middle: 0, span: -2.4 });
    else if (n === 0) fanOut(points, leaves, centre, { middle: Math.PI, span: 2.4 });
    else
      for (const side of [0, 1])
        fanOut(
          points,
          leaves.filter((_, i) => i % 2 === side),
          centre,
          { middle: (side - 0.5) * Math.PI, span: 1 },
        );
    if (!isLan[router] && half > 0 && leaves.length <= 6)
      fanOut(points, leaves.slice(0, half), centre, { middle: Math.PI, span: 2.4 });
    x += graph.some((list) => list.length > 2) ? 1.7 : 1;
  });
  return points;
}

/**
 * A tree with its root on top, or in the middle if its leaves are too many for a row.
 * @param {Graph} graph
 * @param {number} aspect the width over the height that there is room for
 */
export function asTree(graph, aspect) {
  if (!isTree(graph)) return undefined;
  const path = longestPath(graph);
  const root = Math.min(path[path.length >> 1], path[(path.length - 1) >> 1]);
  const depth = distancesFrom(graph, [root]);
  const order = [];
  for (const stack = [root]; stack.length > 0;) {
    const node = /** @type {number} */ (stack.pop());
    order.push(node);
    for (const next of [...graph[node]].reverse()) if (depth[next] > depth[node]) stack.push(next);
  }
  const across = new Float64Array(graph.length);
  const leaves = order.filter((node) => graph[node].length === 1 && node !== root);
  leaves.forEach((leaf, n) => (across[leaf] = (n + 0.5) / leaves.length));
  for (const node of order.reverse()) {
    const children = graph[node].filter((next) => depth[next] > depth[node]);
    if (children.length > 0) across[node] = (across[children[0]] + across[children[children.length - 1]]) / 2;
  }
  const levels = Math.max(1, path.length >> 1);
  const width = Math.min(aspect * levels, 1.2 * leaves.length);
  return graph.map((_, node) =>
    leaves.length <= 64
      ? { x: across[node] * width, y: -depth[node] }
      : {
          x: depth[node] * Math.cos(2 * Math.PI * across[node]),
          y: depth[node] * Math.sin(2 * Math.PI * across[node]),
        },
  );
}

/**
 * Switches in tiers above their hosts, with no link within a tier: a fat tree, or leaves and spines.
 * @param {Graph} graph
 * @param {number} aspect
 */
export function asTiers(graph, aspect) {
  const hosts = [...graph.keys()].filter((node) => graph[node].length === 1);
  if (hosts.length < 4 || hosts.length < graph.length / 4 || isTree(graph)) return undefined;
  const tierOf = distancesFrom(graph, hosts);
  if (graph.some((list, node) => tierOf[node] > 4 || list.some((next) => tierOf[next] === tierOf[node])))
    return undefined;
  const tiers = [0, 1, 2, 3, 4]
    .map((tier) => [...graph.keys()].filter((node) => tierOf[node] === tier))
    .filter((tier) => tier.length > 0);
  if (tiers.slice(1).some((tier) => tier.length > 4 * MOST_IN_A_ROW)) return undefined;
  /** @type {Point[]} */
  const points = [];
  hosts.sort((a, b) => graph[a][0] - graph[b][0] || a - b);
  [hosts, ...tiers.slice(1)].forEach((tier, y) => {
    const below = (/** @type {number} */ node) => graph[node].filter((next) => tierOf[next] < y);
    const middles = new Map(
      tier.map((node) => [node, below(node).reduce((sum, next, _, all) => sum + points[next].x / all.length, 0)]),
    );
    const sorted =
      y === 0
        ? tier
        : tier.sort((a, b) => Math.round(1e6 * (Number(middles.get(a)) - Number(middles.get(b)))) || a - b);
    sorted.forEach((node, n) => (points[node] = { x: ((n + 0.5) / tier.length) * aspect * (tiers.length - 1), y }));
  });
  return points;
}
