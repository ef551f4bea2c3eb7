// The points of the charts. Within the animated part they come from the events themselves, and
// elsewhere from the bins of libcore/view/series.c.
import { DELIVER, DROP, SEND, VAR } from "nsview/events.js";
import { clamp, niceStep } from "nsview/format.js";

/** @typedef {{from: number, to: number}} Span */
/** Pairs of a time and a value, in order of time. @typedef {[number, number][]} Points */

const RATE_STEPS = 120;

export class Samples {
  /** @type {Map<string, number[]> | undefined} */
  #lists;

  /** @param {import("nsview/run.js").Run} run */
  constructor({ header, events }) {
    this.header = header;
    this.events = events;
    this.binned = new Map(header.series.map(({ kind, subject, bins }) => [`${kind} ${subject.join(" ")}`, bins]));
  }

  /** @param {Span} span */
  isAnimated({ from, to }) {
    return from >= this.header.from && Math.min(to, this.header.end) <= this.header.to;
  }

  /** Sorts the events by the series that they belong to, once. */
  #index() {
    const { events } = this;
    const { kind, at, qlen } = events.of;
    /** @type {Record<string, number[][]>} */
    const of = { variable: [], queue: [], throughput: [], sequence: [], ack: [], drop: [] };
    for (let i = 0; i < events.count; i++) {
      if (kind[i] === VAR) (of.variable[at[i]] ??= []).push(i);
      else if (qlen[i] >= 0 && events.link[i] >= 0) (of.queue[events.link[i]] ??= []).push(i);
      if (kind[i] !== SEND && kind[i] !== DELIVER && kind[i] !== DROP) continue;
      const { flow, isAck } = events.streamOf(i);
      const series =
        kind[i] === DELIVER
          ? isAck
            ? of.ack
            : of.throughput
          : isAck
            ? undefined
            : kind[i] === SEND
              ? of.sequence
              : of.drop;
      if (flow && series) (series[flow.index] ??= []).push(i);
    }
    /** @type {Map<string, number[]>} */
    const lists = new Map();
    for (const [name, each] of Object.entries(of))
      each.forEach((list, subject) => lists.set(`${name} ${subject}`, list));
    return lists;
  }

  /**
   * @param {string} kind
   * @param {number} subject the index of a flow, a link or a variable
   */
  #eventsOf(kind, subject) {
    return (this.#lists ??= this.#index()).get(`${kind} ${subject}`) ?? [];
  }

  /**
   * @param {string} kind
   * @param {number} subject
   */
  #binsOf(kind, subject) {
    const link = kind === "queue" ? this.events.network.links[subject] : undefined;
    return this.binned.get(link ? `queue ${link.from.id} ${link.to.id}` : `${kind} ${subject} 0`);
  }

  /**
   * Whether a series can be drawn over the whole of a span.
   * @param {string} kind
   * @param {number} subject
   * @param {Span} span
   */
  covers(kind, subject, span) {
    return this.isAnimated(span) || this.#binsOf(kind, subject) !== undefined;
  }

  /** The time over which a rate is taken: long enough for several packets. @param {Span} span */
  rateStep(span) {
    const length = span.to - span.from;
    const { width } = this.header.bins;
    if (!this.isAnimated(span)) return Math.ceil(length / RATE_STEPS / width) * width;
    const { t } = this.events.of;
    const [largest] = this.header.series.find((series) => series.kind === "throughput")?.subject ?? [];
    const packets = this.#eventsOf("throughput", largest).filter((i) => t[i] >= span.from && t[i] <= span.to).length;
    return niceStep(length / (packets === 0 ? RATE_STEPS : clamp(packets / 4, 10, RATE_STEPS)));
  }

  /**
   * The bits that a flow delivers in a second, in each step.
   * @param {number} flow
   * @param {Span} span
   * @returns {Points}
   */
  throughput(flow, span) {
    const { header } = this;
    const isExact = this.isAnimated(span);
    const known = isExact ? header : { from: header.start, to: header.end };
    const step = this.rateStep(span);
    const origin = header.bins.origin + Math.floor((span.from - header.bins.origin) / step) * step;
    const bytes = new Float64Array(Math.ceil((Math.min(span.to, known.to) - origin) / step - 1e-9));
    const count = (/** @type {number} */ t, /** @type {number} */ size) =>
      (bytes[Math.floor((t - origin) / step + 1e-9)] += size);
    if (isExact) for (const i of this.#eventsOf("throughput", flow)) count(this.events.of.t[i], this.events.of.size[i]);
    else
      this.#binsOf("throughput", flow)?.forEach(
        (bin, n) => bin && count(header.bins.origin + (n + 0.5) * header.bins.width, bin[0]),
      );
    return Array.from(bytes, (sum, n) => {
      const start = origin + n * step;
      return [start, (8 * sum) / (Math.min(start + step, known.to) - Math.max(start, known.from))];
    });
  }

  /**
   * A queue's length, a variable's value, or a flow's sequence numbers. The first point may be the
   * last before the span.
   * @param {"queue" | "variable" | "sequence" | "ack" | "drop"} kind
   * @param {number} subject
   * @param {Span} span
   */
  values(kind, subject, span) {
    /** @type {Points} */
    const points = [];
    const add = (/** @type {number} */ t, /** @type {number} */ value) => {
      if (t < span.from) points.length = 0;
      if (t <= span.to) points.push([t, value]);
    };
    const { t, qlen, value } = this.events.of;
    const { origin, width } = this.header.bins;
    if (kind === "queue" && this.header.begin.t_from === undefined) add(origin, 0);
    if (!this.isAnimated(span)) {
      this.#binsOf(kind, subject)?.forEach(
        (bin, n) => bin && [1, 2, 0].forEach((part) => add(origin + (n + 0.5) * width, bin[part])),
      );
    } else if (kind === "queue") {
      // A packet that passes straight through makes no queue.
      this.#eventsOf(kind, subject).forEach((i, n, all) => t[all[n + 1]] !== t[i] && add(t[i], qlen[i]));
    } else {
      for (const i of this.#eventsOf(kind, subject)) if (kind === "variable" || value[i] >= 0) add(t[i], value[i]);
    }
    return points;
  }
}
