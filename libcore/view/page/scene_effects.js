// What takes an instant, or too short a time to see, is shown for a moment of the viewer's time:
// drops, collisions, and the transmissions of radios.
import { AT_RADIO, DISCARD, DROP, RECV, TO_ALL } from "nsview/events.js";

/** @typedef {import("nsview/network.js").Point} Point */
/** @typedef {import("nsview/scene.js").Geometry} Geometry */

/** `age` goes from 0 to 1 while it is shown. @typedef {{event: number, age: number, x: number, y: number}} Spot */
/** @typedef {Spot & {why: string, isLatest: boolean}} DropShape */
/** @typedef {Spot & {from: Point, to: Point}} HopShape */
/** @typedef {Spot & {reach: number}} WaveShape */

/** In seconds on the viewer's clock. */
const DROP_LASTS = 1.5;
const FRAME_LASTS = 0.6;
const MOST_EVENTS = 60000;
const MOST_OF_A_KIND = 400;

/** At higher speeds, the MAC's own frames would only blur those that they serve. */
const SPEED_FOR_MAC_FRAMES = 0.005;
const MAC_FRAMES = new Set(["RTS", "CTS", "ACK"]);

class Effects {
  /** @type {DropShape[]} */
  drops = [];
  /** @type {Spot[]} */
  collisions = [];
  /** @type {HopShape[]} */
  hops = [];
  /** @type {WaveShape[]} */
  waves = [];
  /** @type {Set<string>} */
  #seen = new Set();
  /** How many drops each place has had at each instant. @type {Map<string, number>} */
  #abreast = new Map();

  /**
   * @param {import("nsview/state.js").State} state
   * @param {Geometry} geometry
   */
  constructor(state, geometry) {
    this.state = state;
    this.geometry = geometry;
    this.events = state.run.events;
  }

  /** Whether no later event has had this key. @param {string} key */
  #isLatest(key) {
    return !this.#seen.has(key) && Boolean(this.#seen.add(key));
  }

  /** @param {number} id */
  #shapeOf(id) {
    const node = this.events.network.find(id);
    return node && this.geometry.nodes[node.index];
  }

  /** @param {number} i */
  take(i) {
    const { t, kind, place, tx } = this.events.of;
    const isSending = place[i] === AT_RADIO && kind[i] === this.events.airKind;
    if ((kind[i] !== DROP && kind[i] !== DISCARD && !isSending) || !this.state.shows(i)) return;
    const age = this.state.time - t[i];
    const lasts = Math.max(tx[i], this.state.speed * FRAME_LASTS);
    if (kind[i] === DROP) this.#drop(i, age / (this.state.speed * DROP_LASTS));
    else if (age >= lasts) return;
    else if (isSending) this.#transmit(i, age / lasts);
    else if (this.events.why(i) === "collision") this.#collide(i, age / lasts);
  }

  /** At a node; or on a link, beside its queue. @param {number} i */
  #spotOf(i) {
    const link = this.events.network.links[this.events.link[i]];
    if (!link) return this.#shapeOf(this.events.of.at[i]);
    const { a, b } = this.geometry.line(link.from, link.to);
    const share =
      this.events.of.kind[i] === DISCARD
        ? 1
        : Math.min(0.5, (1.9 * this.geometry.radius) / (Math.hypot(b.x - a.x, b.y - a.y) || 1));
    return { x: a.x + share * (b.x - a.x), y: a.y + share * (b.y - a.y) };
  }

  /**
   * @param {number} event
   * @param {number} age
   */
  #drop(event, age) {
    const spot = age < 1 && this.drops.length < MOST_OF_A_KIND ? this.#spotOf(event) : undefined;
    if (!spot) return;
    const { t, at, to, uid } = this.events.of;
    const { radius } = this.geometry;
    const place = `${at[event]} ${to[event]}`;
    const abreast = this.#abreast.get(`${place} ${t[event]}`) ?? 0;
    const away = this.#wayOut(event);
    const distance = ((this.events.link[event] < 0 ? 2.2 : 2.8) + 2.5 * age) * radius;
    // Those that are lost together stand in rows.
    const [along, out] = [(abreast % 6) * radius, distance + Math.floor(abreast / 6) * radius];
    const [x, y] = [spot.x + away.x * out + away.y * along, spot.y + away.y * out + Math.abs(away.x) * along];
    this.#abreast.set(`${place} ${t[event]}`, abreast + 1);
    this.#seen.add(`lost ${at[event]} ${uid[event]}`);
    this.drops.push({ event, age, x, y, why: this.events.why(event), isLatest: this.#isLatest(`drop ${place}`) });
  }

  /** Down; or from a steep link, to the side on which it has no queue. @param {number} event */
  #wayOut(event) {
    const link = this.events.network.links[this.events.link[event]];
    if (!link) return { x: 0, y: 1 };
    const { a, b } = this.geometry.line(link.from, link.to);
    return Math.abs(b.y - a.y) > 1.5 * Math.abs(b.x - a.x) ? { x: -Math.sign(b.y - a.y), y: 0 } : { x: 0, y: 1 };
  }

  /**
   * @param {number} event
   * @param {number} age
   */
  #collide(event, age) {
    const spot = this.#spotOf(event);
    if (spot && this.#isLatest(`collision ${this.events.of.at[event]}`))
      this.collisions.push({ event, age, x: spot.x, y: spot.y });
  }

  /**
   * @param {number} event
   * @param {number} age
   */
  #transmit(event, age) {
    const { at, to } = this.events.of;
    const from = this.#shapeOf(at[event]);
    if (!from || (this.state.speed > SPEED_FOR_MAC_FRAMES && MAC_FRAMES.has(this.events.streamOf(event).type))) return;
    if (this.events.hasIdentity(event) && this.#seen.has(`lost ${at[event]} ${this.events.of.uid[event]}`)) return;
    const next = this.#shapeOf(to[event]);
    if (next && this.hops.length < 5 * MOST_OF_A_KIND) {
      this.hops.push({
        event,
        age,
        from,
        to: next,
        x: from.x + age * (next.x - from.x),
        y: from.y + age * (next.y - from.y),
      });
    } else if (!next && this.waves.length < MOST_OF_A_KIND && this.#isLatest(`wave ${at[event]}`)) {
      const reach = to[event] === TO_ALL && from.range > 0 ? from.range : 2.5 * this.geometry.radius;
      this.waves.push({ event, age, reach, x: from.x, y: from.y });
    }
  }
}

/**
 * @param {import("nsview/state.js").State} state
 * @param {Geometry} geometry
 */
export function findEffects(state, geometry) {
  const { events } = state.run;
  const effects = new Effects(state, geometry);
  const end = events.countUntil(state.time);
  const longestFrame = 0.1;
  const first = events.countUntil(state.time - Math.max(state.speed * DROP_LASTS, longestFrame));
  for (let i = end - 1; i >= Math.max(first, end - MOST_EVENTS); i--) if (events.of.kind[i] !== RECV) effects.take(i);
  const { drops, collisions, hops, waves } = effects;
  return { drops, collisions, hops, waves };
}
