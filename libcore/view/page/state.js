// What the user has chosen: the time, the selection and the filters. The parts of the page listen.
import { VAR } from "nsview/events.js";
import { clamp } from "nsview/format.js";
import { Theme } from "nsview/theme.js";

/**
 * At most one of these. A packet is named by one of its events.
 * @typedef {object} Selection
 * @property {import("nsview/network.js").Host} [node]
 * @property {import("nsview/network.js").Link} [link]
 * @property {import("nsview/flows.js").Flow} [flow]
 * @property {number} [event]
 */

/** @typedef {"time" | "pace" | "selection" | "filter" | "span" | "view" | "theme"} Topic */

export class State {
  isPlaying = false;
  skipsIdle = true;
  /** Simulated seconds in each second. */
  speed = 1;
  /** @type {Selection} */
  selection = {};
  /** @type {Set<import("nsview/flows.js").Flow | undefined>} */
  hiddenFlows = new Set();
  /** @type {Set<string>} */
  hiddenTypes = new Set();
  /** If set, only packets from, to or at this node are shown. @type {import("nsview/network.js").Host | undefined} */
  onlyNode;
  showsRanges = false;
  theme = new Theme(matchMedia("(prefers-color-scheme: dark)").matches);
  /** @type {{topics: Topic[], listener: () => void}[]} */
  #listeners = [];
  /** @type {Set<() => void>} */
  #due = new Set();

  /** @param {import("nsview/run.js").Run} run */
  constructor(run) {
    this.run = run;
    this.time = run.header.from;
    /** The times that the charts show. */
    this.span = this.wholeRun;
  }

  get wholeRun() {
    const { start, end } = this.run.header;
    return { from: start, to: end > start ? end : start + 1 };
  }

  /**
   * Calls the listener before the next frame, and then before each that follows such a change.
   * @param {Topic[]} topics
   * @param {() => void} listener
   */
  on(topics, listener) {
    this.#listeners.push({ topics, listener });
    this.#schedule(listener);
  }

  /**
   * @param {Topic} topic
   * @param {Partial<State>} changes
   */
  change(topic, changes = {}) {
    Object.assign(this, changes);
    for (const { topics, listener } of this.#listeners) if (topics.includes(topic)) this.#schedule(listener);
  }

  /** @param {() => void} listener */
  #schedule(listener) {
    if (this.#due.size === 0) requestAnimationFrame(() => this.flush());
    this.#due.add(listener);
  }

  /** Calls the listeners that are due. */
  flush() {
    for (const listener of this.#due) {
      this.#due.delete(listener);
      listener();
    }
  }

  /** Goes to the nearest time that is animated. @param {number} t */
  seek(t) {
    this.change("time", { time: clamp(t, this.run.header.from, this.run.header.to) });
  }

  /** @param {Selection} selection */
  select(selection) {
    this.change("selection", { selection });
  }

  /** Whether the filters let a packet's event through. @param {number} i */
  shows(i) {
    const { events } = this.run;
    const { flow, type, src, dst } = events.streamOf(i);
    if (events.of.kind[i] === VAR) return false;
    if (this.hiddenFlows.size + this.hiddenTypes.size > 0 && (this.hiddenFlows.has(flow) || this.hiddenTypes.has(type)))
      return false;
    const id = this.onlyNode?.id;
    return id === undefined || src === id || dst === id || events.of.at[i] === id || events.of.to[i] === id;
  }
}
