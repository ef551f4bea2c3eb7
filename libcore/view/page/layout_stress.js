// Lays out any graph so that distances on the page are like distances in hops. The method is stress
// minimisation by gradient descent over pairs of nodes (Zheng, Pawar and Goodman, 2018).
import { distancesFrom, indexOfGreatest } from "nsview/graph.js";

/** @typedef {import("nsview/graph.js").Graph} Graph */
/** @typedef {import("nsview/network.js").Point} Point */

const MOST_PAIRS = 100000;
const ROUNDS = 24;

/** The same numbers for every opening of the page. */
function randomNumbers() {
  let state = 1;
  return () => (state = (state * 48271) % 2147483647) / 2147483647;
}

/**
 * Nodes that are far apart, each with its hops to all others. In a small graph they are all nodes.
 * @param {Graph} graph
 */
function choosePivots(graph) {
  const nearest = new Int32Array(graph.length).fill(2 ** 30);
  const count = Math.min(graph.length, Math.max(8, Math.floor(MOST_PAIRS / graph.length)));
  return Array.from({ length: count }, () => {
    const node = indexOfGreatest(nearest);
    const hops = distancesFrom(graph, [node]);
    const apart = hops[indexOfGreatest(hops)] + 1.5;
    hops.forEach((distance, i) => distance >= 0 && (nearest[i] = Math.min(nearest[i], distance)));
    return { node, hops, apart };
  });
}

/**
 * Triples of two nodes and their distance, shuffled. Parts that no path joins are kept a little apart.
 * @param {Graph} graph
 * @param {(Point | undefined)[]} fixed
 * @param {() => number} random
 */
function choosePairs(graph, fixed, random) {
  /** @type {number[][]} */
  const pairs = [];
  const pivots = choosePivots(graph);
  const apart = Math.max(Math.sqrt(graph.length) / 1.5, ...pivots.map((pivot) => pivot.apart / 2));
  for (const { node, hops } of pivots)
    hops.forEach((distance, i) => i !== node && pairs.push([i, node, distance < 0 ? apart : distance]));
  if (pivots.length < graph.length)
    graph.forEach((list, node) =>
      list.forEach((next, n) => pairs.push([node, next, 1], [next, list[(n + 1) % list.length], 1.5])),
    );
  const free = pairs.filter(([a, b]) => a !== b && !(fixed[a] && fixed[b]));
  for (let i = free.length - 1; i > 0; i--) {
    const j = Math.floor(random() * (i + 1));
    [free[i], free[j]] = [free[j], free[i]];
  }
  const triples = new Float32Array(3 * free.length);
  free.forEach((pair, n) => pair.forEach((value, part) => (triples[3 * n + part] = value)));
  return triples;
}

/**
 * @param {Graph} graph
 * @param {(Point | undefined)[]} fixed the nodes that have their places already
 * @param {number} unit the length of a hop
 * @returns {Point[]}
 */
export function byStress(graph, fixed, unit) {
  const random = randomNumbers();
  const pairs = choosePairs(graph, fixed, random);
  const anchor = fixed.find(Boolean) ?? { x: 0, y: 0 };
  const x = Float64Array.from(graph, (_, i) => (fixed[i]?.x ?? anchor.x + unit * random()) / unit);
  const y = Float64Array.from(graph, (_, i) => (fixed[i]?.y ?? anchor.y + unit * random()) / unit);
  const isFree = Uint8Array.from(graph, (_, i) => Number(!fixed[i]));
  const longest = pairs.reduce((most, value, i) => (i % 3 === 2 ? Math.max(most, value) : most), 1);
  for (let round = 0; round < ROUNDS; round++) {
    const rate = longest ** 2 * (0.05 / longest ** 2) ** (round / (ROUNDS - 1));
    for (let n = 0; n < pairs.length; n += 3) {
      const a = pairs[n],
        b = pairs[n + 1],
        wanted = pairs[n + 2];
      const dx = x[a] - x[b],
        dy = y[a] - y[b],
        length = Math.sqrt(dx * dx + dy * dy) || 1;
      const pull = (Math.min(1, rate / (wanted * wanted)) * (length - wanted)) / length / (isFree[a] + isFree[b]);
      x[a] -= pull * dx * isFree[a];
      y[a] -= pull * dy * isFree[a];
      x[b] += pull * dx * isFree[b];
      y[b] += pull * dy * isFree[b];
    }
  }
  return graph.map((_, i) => ({ x: x[i] * unit, y: y[i] * unit }));
}

/**
 * Turns a layout so that it lies wide, with its first node on the left. A grid lies square, and any other
 * graph is stretched towards the shape of the canvas.
 * @param {Point[]} points
 * @param {Graph} graph
 * @param {number} first the node with the lowest number
 */
export function straighten(points, graph, first) {
  const mean = (/** @type {(point: Point) => number} */ of) =>
    points.reduce((sum, point) => sum + of(point), 0) / points.length;
  const [cx, cy] = [mean((point) => point.x), mean((point) => point.y)];
  const spread = mean(({ x, y }) => (x - cx) ** 2 - (y - cy) ** 2);
  let angle = Math.atan2(2 * mean(({ x, y }) => (x - cx) * (y - cy)), spread) / 2;
  const bearings = graph.flatMap((list, a) =>
    list.map((b) => Math.atan2(points[b].y - points[a].y, points[b].x - points[a].x) - angle),
  );
  const [along, across] = [Math.cos, Math.sin].map((part) =>
    bearings.reduce((sum, bearing) => sum + part(4 * bearing), 0),
  );
  const isGrid = Math.hypot(along, across) > 0.6 * bearings.length;
  if (isGrid) angle += Math.atan2(across, along) / 4;
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  const turned = points.map(({ x, y }) => ({ x: (x - cx) * cos + (y - cy) * sin, y: (y - cy) * cos - (x - cx) * sin }));
  const [right, up] = [
    (turned[first].x > 0 ? -1 : 1) * (isGrid || points.length < 12 ? 1 : 1.8),
    turned[first].y < 0 ? -1 : 1,
  ];
  return turned.map(({ x, y }) => ({ x: right * x, y: up * y }));
}
