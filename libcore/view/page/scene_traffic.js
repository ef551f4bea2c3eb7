// The packets that are on links, and in queues, at one time.
import { DEQ, DROP, ENQ, RECV, TRANSMIT } from "nsview/events.js";
import { clamp } from "nsview/format.js";

/** @typedef {import("nsview/network.js").Link} Link */
/** @typedef {import("nsview/network.js").Point} Point */
/** @typedef {import("nsview/scene.js").Geometry} Geometry */
/** @typedef {import("nsview/events.js").Events} Events */

/**
 * @typedef {object} PacketShape
 * @property {number} event
 * @property {Link} link
 * @property {number} front the share of the way that its first bit has gone
 * @property {number} back and its last
 * @property {Point} head
 * @property {Point} tail
 * @property {Point} direction of length 1
 */

/**
 * @typedef {object} QueueShape
 * @property {Link} link
 * @property {number[]} waiting the events of their arrivals, the oldest first
 * @property {number} limit 0 if that is not drawn
 * @property {Point} base
 * @property {Point} direction in which it grows
 * @property {number} slot the pixels for one packet
 */

/** A line between two nodes, less their radii, and beside the one for the other direction. */
class Lane {
  lastPixel = -1;

  /**
   * @param {Geometry} geometry
   * @param {Link} link
   */
  constructor(geometry, { from, to }) {
    const { a, b } = geometry.line(from, to);
    const whole = Math.hypot(b.x - a.x, b.y - a.y) || 1;
    const [skipped, spared] = [from, to].map((end) => (end.isLan ? 0 : Math.min(geometry.radius, whole / 4)));
    const aside = clamp(geometry.radius * 0.36, 1.5, 6);
    const [dx, dy] = [(b.x - a.x) / whole, (b.y - a.y) / whole];
    this.direction = { x: dx, y: dy };
    this.length = whole - skipped - spared;
    this.start = { x: a.x + dx * skipped + dy * aside, y: a.y + dy * skipped - dx * aside };
  }

  /** @param {number} pixels */
  point(pixels) {
    return { x: this.start.x + this.direction.x * pixels, y: this.start.y + this.direction.y * pixels };
  }
}

/**
 * How far the first bit and the last bit of a packet have got, each from 0 to 1.
 * @param {Events} events
 * @param {number} i the event of its departure
 * @param {number} t
 */
function progress(events, i, t) {
  const { kind, ends, size } = events.of;
  const link = events.network.links[events.link[i]];
  const age = t - events.of.t[i];
  const isCutShort = ends[i] > 0 && kind[i + ends[i]] !== RECV;
  const lasts = events.until[i] - events.of.t[i];
  const tx = events.of.tx[i] || Math.min(size[i] * link.secondsPerByte, lasts);
  const delay = Math.max(1e-15, isCutShort ? (link.info.delay ?? Math.max(link.lastCrossing, lasts) - tx) : lasts - tx);
  return { front: clamp(age / delay, 0, 1), back: clamp((age - tx) / delay, 0, 1) };
}

/** Such a queue is drawn with its limit. @param {Link} link */
const fillsUp = ({ info, longestQueue }) => info.limit > 0 && longestQueue >= Math.max(2, info.limit / 2);

/**
 * @param {Link} link
 * @param {number[]} waiting
 * @param {Lane} lane
 * @param {number} radius
 * @returns {QueueShape}
 */
function shapeQueue(link, waiting, lane, radius) {
  const limit = fillsUp(link) ? Number(link.info.limit) : 0;
  const longest = clamp(Math.min(7 * radius, 0.9 * lane.length), 10, 140);
  const angle = ((link.queueAt ?? 0) * Math.PI) / 180;
  const direction =
    link.queueAt === undefined
      ? { x: lane.direction.y, y: -lane.direction.x }
      : { x: Math.cos(angle), y: -Math.sin(angle) };
  const foot = lane.point(Math.min(0.9 * radius, lane.length / 4));
  const base = { x: foot.x + direction.x * 0.55 * radius, y: foot.y + direction.y * 0.55 * radius };
  return {
    link,
    waiting,
    limit,
    base,
    direction,
    slot: Math.min(radius / 2, longest / Math.max(limit || link.longestQueue, waiting.length, 1)),
  };
}

class Traffic {
  /** @type {PacketShape[]} */
  packets = [];
  /** @type {Map<Link, number[]>} */
  waiting = new Map();
  /** @type {Lane[]} */
  #lanes = [];

  /**
   * @param {import("nsview/state.js").State} state
   * @param {Geometry} geometry
   */
  constructor(state, geometry) {
    this.state = state;
    this.geometry = geometry;
    this.events = state.run.events;
  }

  /** @param {Link} link */
  lane(link) {
    return (this.#lanes[link.index] ??= new Lane(this.geometry, link));
  }

  /** Takes an event whose wait or crossing is not over. @param {number} i */
  take(i) {
    const { kind, ends } = this.events.of;
    const { links } = this.events.network;
    const link = links[this.events.link[i]];
    const end = i + ends[i];
    const isHeldByMac =
      kind[i] === DEQ && link.to.isLan && ends[i] > 0 && (kind[end] === TRANSMIT || kind[end] === DROP);
    if (kind[i] === ENQ) {
      if (!this.waiting.get(link)?.push(i)) this.waiting.set(link, [i]);
    } else if (this.state.shows(i) && !isHeldByMac) {
      const { front, back } = progress(this.events, i, this.state.time);
      if (kind[end] === RECV && this.events.link[end] !== link.index)
        this.#crossLan(i, [link, links[this.events.link[end]]], front, back);
      else if (back < 1) this.#put(i, link, front, back);
    }
  }

  /**
   * A frame goes down its sender's link to the LAN, and up its receiver's.
   * @param {number} i
   * @param {Link[]} halves
   * @param {number} front
   * @param {number} back
   */
  #crossLan(i, halves, front, back) {
    halves.forEach((link, n) => {
      if (2 * front > n && 2 * back < n + 1) this.#put(i, link, Math.min(1, 2 * front - n), Math.max(0, 2 * back - n));
    });
  }

  /**
   * Of many packets that would cover the same pixels, only one is drawn.
   * @param {number} event
   * @param {Link} link
   * @param {number} front
   * @param {number} back
   */
  #put(event, link, front, back) {
    const lane = this.lane(link);
    const pixel = Math.floor((front * lane.length) / 2);
    const chosen = this.state.selection.event;
    if (pixel === lane.lastPixel && front < 1 && !(chosen !== undefined && this.events.areOfOnePacket(event, chosen)))
      return;
    lane.lastPixel = pixel;
    const { direction, length } = lane;
    const tail = Math.min(back * length + 1, front * length - 3);
    this.packets.push({
      event,
      link,
      front,
      back,
      direction,
      head: lane.point(front * length),
      tail: lane.point(tail),
    });
  }
}

/**
 * @param {import("nsview/state.js").State} state
 * @param {Geometry} geometry
 */
export function findTraffic(state, geometry) {
  const traffic = new Traffic(state, geometry);
  const bottlenecks = state.run.network.links.filter(fillsUp);
  if (bottlenecks.length <= 4) for (const link of bottlenecks) traffic.waiting.set(link, []);
  state.run.events.eachOpen(state.time, (i) => traffic.take(i));
  const queues = [...traffic.waiting].map(([link, waiting]) =>
    shapeQueue(link, waiting, traffic.lane(link), geometry.radius),
  );
  return { packets: traffic.packets, queues };
}
