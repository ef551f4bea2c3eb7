// Graphs as lists of neighbours, for the layouts.

/** For each node, the indices of its neighbours. @typedef {number[][]} Graph */

/**
 * The hops from the nearest of `sources` to each node, or -1.
 * @param {Graph} graph
 * @param {number[]} sources
 */
export function distancesFrom(graph, sources) {
  const hops = new Int32Array(graph.length).fill(-1);
  const queue = [...sources];
  for (const source of sources) hops[source] = 0;
  for (const node of queue)
    for (const next of graph[node]) {
      if (hops[next] >= 0) continue;
      hops[next] = hops[node] + 1;
      queue.push(next);
    }
  return hops;
}

/** @param {Int32Array} values */
export function indexOfGreatest(values) {
  let best = 0;
  for (let i = 1; i < values.length; i++) if (values[i] > values[best]) best = i;
  return best;
}

/** @param {Graph} graph */
export const isConnected = (graph) => !distancesFrom(graph, [0]).includes(-1);

/** Of a connected graph. @param {Graph} graph */
export const isTree = (graph) => graph.reduce((ends, list) => ends + list.length, 0) === 2 * (graph.length - 1);

/** The nodes of a longest path in a tree, from the end with the lower index. @param {Graph} tree */
export function longestPath(tree) {
  const hops = distancesFrom(tree, [indexOfGreatest(distancesFrom(tree, [0]))]);
  const path = [indexOfGreatest(hops)];
  for (let node = path[0]; hops[node] > 0; path.push(node)) {
    const nearer = hops[node] - 1;
    node = /** @type {number} */ (tree[node].find((next) => hops[next] === nearer));
  }
  return path[0] < path[path.length - 1] ? path : path.reverse();
}
