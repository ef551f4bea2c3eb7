// Works out what there is to draw at one time, in pixels. paint.js draws it, and pick.js searches it.
import { energyAt, positionAt } from "nsview/positions.js";
import { findEffects } from "nsview/scene_effects.js";
import { findTraffic } from "nsview/scene_traffic.js";

/** @typedef {import("nsview/network.js").Host} Host */
/** @typedef {import("nsview/network.js").Point} Point */
/** @typedef {import("nsview/payload.js").TraceRecord} TraceRecord */
/** @typedef {import("nsview/state.js").State} State */

/**
 * @typedef {object} NodeShape
 * @property {Host} node
 * @property {number} x
 * @property {number} y
 * @property {TraceRecord} style
 * @property {TraceRecord[]} marks
 * @property {boolean} isDown it has failed, or its battery is empty
 * @property {boolean} isMember of a multicast group
 * @property {number | undefined} charge the share of its battery that is left
 * @property {number} range in pixels, or 0
 * @property {{left: number, right: number} | undefined} bus the ends of a LAN
 */

/** @typedef {{edge: import("nsview/network.js").Edge, a: Point, b: Point, style: TraceRecord, isDown: boolean}} EdgeShape */

/** @typedef {ReturnType<typeof composeScene>} Scene */

const NO_STYLE = {};

/** The nodes on the canvas, and the lines between them. */
export class Geometry {
  /**
   * @param {State} state
   * @param {import("nsview/camera.js").Camera} camera
   */
  constructor({ run: { network }, time }, camera) {
    this.radius = camera.nodeRadius;
    /** The width of a map, which goes round; or 0. */
    this.girth = network.isMap ? 360 * camera.scale : 0;
    /** @type {NodeShape[]} */
    this.nodes = network.nodes.map((node) => {
      const charge = node.capacity > 0 ? energyAt(node, time) / node.capacity : undefined;
      const { x, y } = camera.toScreen(positionAt(node, time));
      return {
        node,
        x,
        y,
        charge,
        bus: undefined,
        style: node.style.at(time) ?? NO_STYLE,
        marks: node.marks.at(time) ?? [],
        isDown: node.isDown.at(time) === true || charge === 0,
        isMember: (node.groups.at(time) ?? []).length > 0,
        range: node.range * camera.scale,
      };
    });
    for (const shape of this.nodes) if (shape.node.isLan) shape.bus = this.#busOf(shape);
  }

  /** @param {NodeShape} lan */
  #busOf({ node, x, y }) {
    const members = node.edges.map((edge) => this.nodes[edge.other(node).index]);
    const xs = members.filter((member) => Math.abs(member.y - y) > this.radius).map((member) => member.x);
    return { left: Math.min(x, ...xs) - 1.5 * this.radius, right: Math.max(x, ...xs) + 1.5 * this.radius };
  }

  /**
   * The point of `node` at which a line from `other` ends.
   * @param {NodeShape} node
   * @param {Point} other
   * @returns {Point}
   */
  #facing(node, other) {
    return node.bus ? { x: Math.max(node.bus.left, Math.min(node.bus.right, other.x)), y: node.y } : node;
  }

  /**
   * On a map the line takes the shorter way round, and may then end beyond the map's edge.
   * @param {Host} from
   * @param {Host} to
   */
  line(from, to) {
    const [first, second] = [this.nodes[from.index], this.nodes[to.index]];
    const [a, b] = [this.#facing(first, second), this.#facing(second, first)];
    const turns = this.girth > 0 ? Math.round((b.x - a.x) / this.girth) : 0;
    return { a, b: turns === 0 ? b : { x: b.x - turns * this.girth, y: b.y } };
  }
}

/**
 * @param {State} state
 * @param {Geometry} geometry
 * @param {Set<import("nsview/network.js").Edge>} busy
 * @returns {EdgeShape[]}
 */
function findEdges({ run: { network }, time }, geometry, busy) {
  const isInSky = (/** @type {import("nsview/network.js").Edge} */ edge) =>
    network.isMap && !(edge.links[0].info.delay > 0);
  return network.edges
    .filter((edge) => !isInSky(edge) || edge.exists.at(time) || busy.has(edge))
    .map((edge) => {
      const { a, b } = geometry.line(edge.a, edge.b);
      return {
        edge,
        a,
        b,
        style: edge.style.at(time) ?? NO_STYLE,
        isDown: edge.links.some((link) => link.isDown.at(time)),
      };
    });
}

/**
 * @param {State} state
 * @param {import("nsview/camera.js").Camera} camera
 */
export function composeScene(state, camera) {
  const { network } = state.run;
  const geometry = new Geometry(state, camera);
  const { packets, queues } = findTraffic(state, geometry);
  const busy = new Set(network.isMap ? packets.map((packet) => packet.link.edge) : []);
  return {
    time: state.time,
    radius: geometry.radius,
    girth: geometry.girth,
    nodes: geometry.nodes,
    edges: findEdges(state, geometry, busy),
    packets,
    queues,
    ...findEffects(state, geometry),
    annotation: network.annotations.at(state.time) ?? "",
  };
}
