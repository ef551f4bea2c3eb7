// The events of the animated part, and which of them matter at a time.
import { countUntil } from "nsview/history.js";

/** @typedef {import("nsview/network.js").Network} Network */

/** The numbers of `enum ns_ev`, in libcore/trace/record.h. */
export const [SEND, ENQ, DEQ, RECV, DROP, DELIVER, FORWARD, HEAR, TRANSMIT, DECODE, DISCARD, VAR] = Array(12).keys();
export const [ON_LINK, AT_NODE, AT_RADIO] = Array(3).keys();
export const [TO_ALL, NO_HOP] = [-1, -2];

const BLOCK = 128;

/**
 * What many packets have in common.
 * @typedef {object} Stream
 * @property {import("nsview/flows.js").Flow | undefined} flow none for control packets
 * @property {number} src
 * @property {number} sport
 * @property {number} dst
 * @property {number} dport
 * @property {string} type
 * @property {string} message
 * @property {boolean} isAck
 */

export class Events {
  /** Pairs of radios between which a packet has gone. @type {Map<number, import("nsview/network.js").Host[]>} */
  hops = new Map();
  /** The kind of event that is drawn as a radio's transmission: the lowest that the trace has. */
  airKind = SEND;

  /**
   * @param {import("nsview/payload.js").Header} header
   * @param {import("nsview/payload.js").Columns} columns
   * @param {Network} network gets the nodes and links that only packets tell of
   * @param {import("nsview/flows.js").Flow[]} flows
   */
  constructor(header, columns, network, flows) {
    this.of = columns;
    this.count = header.count;
    this.network = network;
    this.words = ["", ...header.words];
    /** @type {Stream[]} */
    this.streams = header.streams.map(([flow, src, sport, dst, dport, type, message]) => ({
      flow: flows[flow],
      src,
      sport,
      dst,
      dport,
      type: this.words[type],
      message: this.words[message],
      isAck: this.words[type] === "ack",
    }));
    /** The index of each event's link, or -1. */
    this.link = new Int32Array(this.count).fill(-1);
    /** When the wait or the crossing that an event begins is over; 0 if it begins none. */
    this.until = new Float64Array(this.count);
    this.latestUntil = new Float64Array(Math.ceil(this.count / BLOCK));
    this.#findPlaces();
    this.#findNextHops();
    this.#estimateLinks();
    this.#findEnds();
  }

  #findPlaces() {
    const { kind, at, to, place } = this.of;
    for (let i = 0; i < this.count; i++) {
      if (kind[i] === VAR || at[i] < 0) continue;
      if (place[i] === ON_LINK) {
        this.link[i] = this.network.link(at[i], to[i]).index;
        continue;
      }
      const node = this.network.node(at[i]);
      if (place[i] !== AT_RADIO) continue;
      node.isRadio = true;
      if (kind[i] === TRANSMIT || kind[i] === FORWARD) this.airKind = Math.max(this.airKind, kind[i]);
    }
  }

  /** Where a transmission names no next hop, that is the next radio to have the packet. */
  #findNextHops() {
    const { kind, at, to, place, uid, stream } = this.of;
    /** @type {Map<number, number>} */
    const sent = new Map();
    for (let i = 0; i < this.count; i++) {
      if (place[i] !== AT_RADIO) continue;
      const { flow, dst, src } = this.streams[stream[i]];
      const last =
        flow && (kind[i] === HEAR || kind[i] === DECODE || kind[i] === DELIVER) ? sent.get(uid[i]) : undefined;
      if (last !== undefined && at[last] !== at[i]) {
        to[last] = at[i];
        sent.delete(uid[i]);
        this.#noteHop(last);
      } else if (kind[i] === this.airKind && to[i] >= 0) {
        this.#noteHop(i);
      } else if (kind[i] === this.airKind && to[i] === NO_HOP) {
        if (dst === TO_ALL && (src >= 0 || !flow)) to[i] = TO_ALL;
        else if (flow) sent.set(uid[i], i);
      }
    }
  }

  /** @param {number} i */
  #noteHop(i) {
    const a = this.network.find(this.of.at[i]);
    const b = this.network.find(this.of.to[i]);
    if (a && b && !this.hops.has(a.index * 2 ** 24 + b.index)) this.hops.set(a.index * 2 ** 24 + b.index, [a, b]);
  }

  /** A packet that leaves others waiting is followed at once, which tells the rate of its link. */
  #estimateLinks() {
    const { t, kind, qlen, size, ends } = this.of;
    const previous = new Int32Array(this.network.links.length).fill(-1);
    for (let i = 0; i < this.count; i++) {
      if (kind[i] !== DEQ || this.link[i] < 0) continue;
      const link = this.network.links[this.link[i]];
      const before = previous[link.index];
      const estimate = before >= 0 && qlen[before] > 0 ? (t[i] - t[before]) / size[before] : 0;
      if (estimate > 0 && !(link.secondsPerByte > 0 && link.secondsPerByte < estimate)) link.secondsPerByte = estimate;
      if (kind[i + ends[i]] === RECV) link.lastCrossing = t[i + ends[i]] - t[i];
      link.longestQueue = Math.max(link.longestQueue, qlen[i]);
      previous[link.index] = i;
    }
  }

  #findEnds() {
    const { t, kind, ends, tx } = this.of;
    for (let i = 0; i < this.count; i++) {
      if (this.link[i] < 0 || (kind[i] !== ENQ && kind[i] !== DEQ && kind[i] !== TRANSMIT)) continue;
      const link = this.network.links[this.link[i]];
      if (ends[i] > 0) this.until[i] = t[i + ends[i]];
      else if (kind[i] === ENQ) this.until[i] = Infinity;
      else
        this.until[i] =
          t[i] + (tx[i] > 0 && Number.isFinite(link.info.delay) ? tx[i] + link.info.delay : link.lastCrossing);
      const block = Math.floor(i / BLOCK);
      this.latestUntil[block] = Math.max(this.latestUntil[block], this.until[i]);
    }
  }

  /** How many events have happened by then. @param {number} t */
  countUntil(t) {
    return countUntil(this.of.t, t);
  }

  /**
   * Visits, oldest first, each event that began a wait or a crossing which is not over at `t`.
   * @param {number} t
   * @param {(event: number) => void} visit
   */
  eachOpen(t, visit) {
    const end = this.countUntil(t);
    for (let first = 0; first < end; first += BLOCK) {
      if (this.latestUntil[first / BLOCK] <= t) continue;
      for (let i = first, last = Math.min(end, first + BLOCK); i < last; i++) if (this.until[i] > t) visit(i);
    }
  }

  /** @param {number} i */
  streamOf(i) {
    return this.streams[this.of.stream[i]];
  }

  /** @param {number} i */
  why(i) {
    return this.words[this.of.words[i] >>> 16];
  }

  /** @param {number} i */
  flags(i) {
    return this.words[this.of.words[i] & 0xffff];
  }

  /** Control packets may have no id, or in ns-2's traces all have 0. @param {number} i */
  hasIdentity(i) {
    return this.of.uid[i] > 0 || (this.of.uid[i] === 0 && this.streamOf(i).flow !== undefined);
  }

  /**
   * @param {number} i
   * @param {number} j
   */
  areOfOnePacket(i, j) {
    const { uid, kind } = this.of;
    return (
      i === j || (uid[i] === uid[j] && kind[i] !== VAR && kind[j] !== VAR && this.hasIdentity(i) && this.hasIdentity(j))
    );
  }
}
