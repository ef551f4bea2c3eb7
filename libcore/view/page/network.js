// The nodes and links of a run, and how they change.
import { History } from "nsview/history.js";

/** @typedef {import("nsview/payload.js").TraceRecord} TraceRecord */
/** @typedef {{x: number, y: number}} Point */

export class Host {
  /** Where the layout, or the user, has put a node that the trace gives no place. @type {Point} */
  home = { x: 0, y: 0 };
  /** Its `node_info`, and for a satellite or a terminal that record too. @type {TraceRecord} */
  info = {};
  /** @type {History<TraceRecord>} */
  style = new History();
  /** @type {History<TraceRecord[]>} */
  marks = new History();
  /** Its `place` and `move` records; x and y are longitude and latitude on a map. @type {History<TraceRecord>} */
  legs = new History();
  /** @type {History<number>} */
  energy = new History();
  /** @type {History<boolean>} */
  isDown = new History();
  /** @type {History<number[]>} */
  groups = new History();
  /** Its access point or base station. @type {History<Host>} */
  station = new History();
  /** @type {Edge[]} */
  edges = [];
  /** By the number of the node that each leads to. @type {Map<number, Link>} */
  links = new Map();
  isRadio = false;
  range = 0;
  capacity = 0;

  /**
   * @param {number} id
   * @param {number} index in the network's list
   */
  constructor(id, index) {
    this.id = id;
    this.index = index;
  }

  get isLan() {
    return this.info.mac !== undefined && this.info.latitude === undefined;
  }

  /** Its name, or else its number. */
  get name() {
    return String(this.info.name ?? this.id);
  }

  get title() {
    const noun = this.isLan ? "LAN" : this.info.altitude === undefined ? "node" : "satellite";
    return this.info.name === undefined ? `${noun} ${this.id}` : this.name;
  }
}

/** One direction of an edge. */
export class Link {
  /** Its `link_info`. @type {TraceRecord} */
  info = {};
  /** @type {History<boolean>} */
  isDown = new History();
  /** The direction in which its queue is drawn, in degrees. @type {number | undefined} */
  queueAt;
  /** The most packets that wait for it at once. */
  longestQueue = 0;
  /** From the times of packets, for a trace that does not give them. */
  secondsPerByte = 0;
  lastCrossing = 0;

  /**
   * @param {Host} from
   * @param {Host} to
   * @param {Edge} edge
   * @param {number} index in the network's list
   */
  constructor(from, to, edge, index) {
    this.from = from;
    this.to = to;
    this.edge = edge;
    this.index = index;
  }

  get title() {
    return `${this.from.name} → ${this.to.name}`;
  }
}

/** What is drawn as one line: the links between two nodes. */
export class Edge {
  /** @type {Link[]} */
  links = [];
  /** @type {History<TraceRecord>} */
  style = new History();
  /** The direction from `a` to `b` that the script wants, in degrees. @type {number | undefined} */
  orient;
  /** Between satellites and terminals, edges come and go. @type {History<boolean>} */
  exists = new History();

  /**
   * @param {Host} a
   * @param {Host} b
   */
  constructor(a, b) {
    this.a = a;
    this.b = b;
  }

  /** @param {Host} end */
  other(end) {
    return end === this.a ? this.b : this.a;
  }
}

export class Network {
  /** @type {Host[]} */
  nodes = [];
  /** @type {Link[]} */
  links = [];
  /** @type {Edge[]} */
  edges = [];
  /** @type {History<string>} */
  annotations = new History();
  /** @type {{width: number, height: number} | undefined} */
  field;
  /** Whether places are longitudes and latitudes. */
  isMap = false;
  /** @type {Map<number, Host>} */
  #nodesById = new Map();

  /** @param {number} id */
  find(id) {
    return this.#nodesById.get(id);
  }

  /** Makes the node if it is new. @param {number} id */
  node(id) {
    let node = this.#nodesById.get(id);
    if (!node) {
      node = new Host(id, this.nodes.length);
      this.#nodesById.set(id, node);
      this.nodes.push(node);
    }
    return node;
  }

  /**
   * @param {Host | undefined} from
   * @param {Host | undefined} to
   */
  findLink(from, to) {
    return to && from?.links.get(to.id);
  }

  /**
   * Makes the link if it is new.
   * @param {number} fromId
   * @param {number} toId
   */
  link(fromId, toId) {
    const from = this.node(fromId);
    return from.links.get(toId) ?? this.#addLink(from, this.node(toId));
  }

  /**
   * @param {Host} from
   * @param {Host} to
   */
  #addLink(from, to) {
    const edge = this.findLink(to, from)?.edge ?? new Edge(from, to);
    const link = new Link(from, to, edge, this.links.length);
    if (edge.links.push(link) === 1) for (const list of [this.edges, from.edges, to.edges]) list.push(edge);
    from.links.set(to.id, link);
    this.links.push(link);
    return link;
  }
}
