// Gives a home to each node that the trace does not place.
import { quantile } from "nsview/format.js";
import { distancesFrom, isConnected } from "nsview/graph.js";
import { asDumbbell, asTiers, asTree } from "nsview/layout_shapes.js";
import { byStress, straighten } from "nsview/layout_stress.js";
import { boundsOf, isPlaced, positionAt } from "nsview/positions.js";

/** @typedef {import("nsview/network.js").Network} Network */
/** @typedef {import("nsview/network.js").Point} Point */

/** Its links, and the hops that packets have made between radios. @param {import("nsview/run.js").Run} run */
function graphOf({ network, events }) {
  const sets = network.nodes.map(() => /** @type {Set<number>} */ (new Set()));
  for (const [a, b] of [...network.edges.map((edge) => [edge.a, edge.b]), ...events.hops.values()]) {
    if (a === b) continue;
    sets[a.index].add(b.index);
    sets[b.index].add(a.index);
  }
  return sets.map((set) => [...set].sort((a, b) => network.nodes[a].id - network.nodes[b].id));
}

/**
 * Follows nam's orientations from the first node that has one. A diagonal goes to the corner of a
 * square, so that "right-up" and then "right-down" come back to the same row.
 * @param {Network} network
 */
function byOrientation({ nodes, edges }) {
  /** @type {(Point | undefined)[]} */
  const points = nodes.map(() => undefined);
  const reached = edges
    .filter((edge) => edge.orient !== undefined)
    .slice(0, 1)
    .map((edge) => edge.a);
  const taken = new Set(["0,0"]);
  if (reached.length > 0) points[reached[0].index] = { x: 0, y: 0 };
  for (const node of reached)
    for (const edge of node.edges) {
      const next = edge.other(node);
      if (edge.orient === undefined || points[next.index]) continue;
      const from = /** @type {Point} */ (points[node.index]);
      const angle = ((edge.orient + (node === edge.a ? 0 : 180)) * Math.PI) / 180;
      const length = 1 / Math.max(Math.abs(Math.cos(angle)), Math.abs(Math.sin(angle)));
      const point = { x: from.x + length * Math.cos(angle), y: from.y + length * Math.sin(angle) };
      const cell = () => `${Math.round(point.x * 4)},${Math.round(point.y * 4)}`;
      while (taken.has(cell()))
        Object.assign(point, { x: point.x + 0.35 * Math.sin(angle), y: point.y - 0.35 * Math.cos(angle) });
      taken.add(cell());
      points[next.index] = point;
      reached.push(next);
    }
  return points;
}

/**
 * @param {import("nsview/network.js").Host} node
 * @param {number} t
 * @returns {Point | undefined}
 */
function givenPlace(node, t) {
  const { x, y } = node.style.last ?? {};
  return isPlaced(node) ? positionAt(node, t) : Number.isFinite(x) && Number.isFinite(y) ? { x, y } : undefined;
}

/** The length of a hop among nodes with places of their own. @param {(Point | undefined)[]} places */
function hopAmong(places) {
  const known = /** @type {Point[]} */ (places.filter(Boolean));
  const reach = known.reduce((most, { x, y }) => Math.max(most, Math.hypot(x - known[0].x, y - known[0].y)), 0);
  return reach / 4 || 50;
}

/**
 * Wired nodes stand in rows above the radios' field, by their hops from it.
 * @param {Network} network
 * @param {import("nsview/graph.js").Graph} graph
 * @param {(Point | undefined)[]} given
 */
function aroundRadios(network, graph, given) {
  const usualHop = 200; // metres, a little less than ns-2's default range
  const hop = network.nodes.some((node) => node.isRadio && !isPlaced(node)) ? usualHop : hopAmong(given);
  const points = byStress(graph, given, hop);
  const radios = network.nodes.filter((node) => node.isRadio);
  const hops = distancesFrom(
    graph,
    radios.map((node) => node.index),
  );
  const top = radios
    .flatMap((node) => node.legs.values)
    .reduce((most, leg) => Math.max(most, leg.y, leg.to_y ?? leg.y), -Infinity);
  const wired = network.nodes.filter((node) => !node.isRadio && !given[node.index]).map((node) => node.index);
  /** @type {number[]} */
  const rowEnds = [];
  for (const i of wired.sort((a, b) => points[a].x - points[b].x)) {
    const row = Math.max(1, hops[i]);
    rowEnds[row] = Math.max(points[i].x, (rowEnds[row] ?? -Infinity) + hop / 2);
    points[i] = { x: rowEnds[row], y: top + 0.8 * hop * row };
  }
  return points;
}

/**
 * @param {import("nsview/run.js").Run} run
 * @param {number} aspect the width over the height that there is room for
 */
function choosePoints(run, aspect) {
  const { network } = run;
  const graph = graphOf(run);
  const given = network.nodes.map((node) => givenPlace(node, run.header.from));
  const hasPlaces = given.some(Boolean);
  const fixed = hasPlaces ? given : byOrientation(network);
  if (fixed.every(Boolean)) return /** @type {Point[]} */ (fixed);
  if (network.nodes.some((node) => node.isRadio && isPlaced(node))) return aroundRadios(network, graph, given);
  if (fixed.some(Boolean)) return byStress(graph, fixed, network.isMap ? 15 : hasPlaces ? hopAmong(given) : 1.2);
  const shaped = isConnected(graph)
    ? (asDumbbell(
        graph,
        network.nodes.map((node) => node.isLan),
      ) ??
      asTree(graph, aspect) ??
      asTiers(graph, aspect))
    : undefined;
  const first = network.nodes.reduce((a, b) => (b.id < a.id ? b : a));
  return shaped ?? straighten(byStress(graph, fixed, 1), graph, first.index);
}

/**
 * The distance from a node to the nearest other, for most nodes. It decides how large they are drawn.
 * @param {Network} network
 * @param {Point[]} points
 */
function spacingOf(network, points) {
  const { left, right, bottom, top } = boundsOf(network);
  const [width, height] = [right - left, top - bottom];
  const even = Math.max(Math.sqrt((width * height) / points.length), Math.max(width, height) / points.length) || 1;
  if (network.nodes.some(isPlaced)) return (network.isMap ? 0.34 : 0.5) * even;
  const sample = points.filter((_, i) => i % Math.ceil(points.length / 200) === 0);
  const nearest = sample.map((point) =>
    points.reduce(
      (least, other) => (other === point ? least : Math.min(least, Math.hypot(other.x - point.x, other.y - point.y))),
      Infinity,
    ),
  );
  return points.length > 1 ? quantile(nearest, 0.3) || even : even;
}

/**
 * Sets each node's `home`, and returns their spacing.
 * @param {import("nsview/run.js").Run} run
 * @param {number} aspect
 */
export function layOut(run, aspect) {
  const points = choosePoints(run, aspect);
  for (const node of run.network.nodes) node.home = points[node.index];
  return spacingOf(run.network, points);
}
