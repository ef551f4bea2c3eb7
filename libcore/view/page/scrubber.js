// The bar that stands for the whole run, with its traffic, drops, failures and annotations.
import { byId, prepare } from "nsview/dom.js";
import { exactly } from "nsview/format.js";
import { GUTTER, TimeScale } from "nsview/paint_charts.js";
import { Pen } from "nsview/pen.js";
import { seekOrExplain } from "nsview/player.js";

const HEIGHT = 25;

export class Scrubber {
  element = byId("scrubber");
  /** The times at which there are marks of each kind. @type {Record<"drops" | "failures" | "annotations", number[]>} */
  marks;

  /** @param {import("nsview/state.js").State} state */
  constructor(state) {
    const { header, network } = state.run;
    this.state = state;
    this.scale = new TimeScale(state.wholeRun, 1);
    this.marks = {
      drops: this.#timesOf("drops"),
      failures: this.#timesOf("failures"),
      annotations: network.annotations.times,
    };
    Object.assign(this.element, { ariaValueMin: exactly(header.from), ariaValueMax: exactly(header.to) });
    state.on(["span", "theme"], () => this.#draw());
    state.on(["time", "span"], () => {
      /** @type {HTMLElement} */ (this.element.lastElementChild).style.transform =
        `translateX(${this.scale.x(state.time)}px)`;
      this.element.ariaValueNow = exactly(state.time);
    });
    new ResizeObserver(() => state.change("span")).observe(this.element);
    this.element.addEventListener("pointerdown", (event) => {
      if (event.clientX < GUTTER - 8) return;
      this.element.setPointerCapture(event.pointerId);
      seekOrExplain(state, this.scale.t(event.clientX));
    });
    this.element.addEventListener("pointermove", (event) => {
      if (this.element.hasPointerCapture(event.pointerId)) seekOrExplain(state, this.scale.t(event.clientX));
    });
  }

  /** @param {string} kind */
  #binsOf(kind) {
    return this.state.run.header.series.find((series) => series.kind === kind)?.bins ?? [];
  }

  /** @param {string} kind */
  #timesOf(kind) {
    const { origin, width } = this.state.run.header.bins;
    return this.#binsOf(kind).flatMap((bin, n) => (bin ? [origin + (n + 0.5) * width] : []));
  }

  /** @param {Pen} pen */
  #paintTraffic(pen) {
    const { origin, width } = this.state.run.header.bins;
    const counts = this.#binsOf("events").map((bin) => bin?.[0] ?? 0);
    const most = Math.max(...counts);
    pen.fill(
      pen.colours.link,
      () =>
        counts.forEach((count, n) => {
          const [left, height] = [this.scale.x(origin + n * width), (HEIGHT - 9) * Math.sqrt(count / most)];
          pen.context.rect(
            left,
            HEIGHT - 3 - height,
            Math.min(this.scale.x(origin + (n + 1) * width), GUTTER + this.scale.length) - left,
            height,
          );
        }),
      0.4,
    );
  }

  /**
   * @param {Pen} pen
   * @param {string} kind
   * @param {number} x
   */
  #paintMark(pen, kind, x, y = kind === "drops" ? HEIGHT - 7 : 8) {
    if (kind === "drops") pen.box(pen.colours.alarm, [x - 1, y - 4, 2, 8]);
    else if (kind === "failures") pen.fill(pen.colours.ink, () => pen.polygon({ x, y }, 6, 3, Math.PI / 2));
    else pen.fill(pen.colours.accent, () => pen.circle({ x, y }, 3));
  }

  #draw() {
    const {
      theme,
      span,
      wholeRun,
      run: { header },
    } = this.state;
    const width = this.element.clientWidth;
    const pen = new Pen(
      prepare(/** @type {HTMLCanvasElement} */ (this.element.firstElementChild), width, HEIGHT),
      theme,
    );
    const scale = (this.scale = new TimeScale(wholeRun, byId("tracks").clientWidth || width));
    const cover = (/** @type {number} */ from, /** @type {number} */ to) =>
      /** @type {[number, number, number, number]} */ ([
        scale.x(from),
        2,
        Math.max(2, scale.x(to) - scale.x(from)),
        HEIGHT - 5,
      ]);
    pen.box(pen.colours.surface, [0, 0, width, HEIGHT]);
    pen.box(pen.colours.line, cover(wholeRun.from, wholeRun.to));
    pen.box(pen.colours.paper, cover(header.from, header.to));
    this.#paintTraffic(pen);
    if (span.to - span.from < wholeRun.to - wholeRun.from) pen.box(pen.colours.accent, cover(span.from, span.to), 0.2);
    let x = 16;
    for (const [kind, times] of Object.entries(this.marks)) {
      if (times.length === 0) continue;
      for (const t of times) this.#paintMark(pen, kind, scale.x(t));
      this.#paintMark(pen, kind, x, 12);
      x +=
        24 +
        pen.text(
          kind === "annotations" ? "notes" : kind,
          { x: x + 9, y: 12 },
          { colour: pen.colours.faint, size: 12, align: "left" },
        );
    }
  }
}
