// Draws the time axis and the charts.
import { clock, niceStep, quantity } from "nsview/format.js";

/** @typedef {import("nsview/pen.js").Pen} Pen */
/** @typedef {import("nsview/tracks.js").Track} Track */
/** @typedef {import("nsview/tracks.js").Line} Line */

/** The pixels on the left for a chart's title, legend and scale, and those on the right. */
export const [GUTTER, MARGIN] = [250, 18];

/** Between times and pixels. */
export class TimeScale {
  /**
   * @param {import("nsview/samples.js").Span} span
   * @param {number} width of the canvas
   */
  constructor(span, width) {
    this.span = span;
    this.width = width;
    this.length = Math.max(1, width - GUTTER - MARGIN);
  }

  /** @param {number} t */
  x(t) {
    return GUTTER + ((t - this.span.from) / (this.span.to - this.span.from)) * this.length;
  }

  /** @param {number} x */
  t(x) {
    return this.span.from + Math.max(0, Math.min(1, (x - GUTTER) / this.length)) * (this.span.to - this.span.from);
  }

  get step() {
    return niceStep(((this.span.to - this.span.from) * 90) / this.length);
  }

  get ticks() {
    const first = Math.ceil(this.span.from / this.step - 1e-9);
    return Array.from(
      { length: Math.floor(this.span.to / this.step + 1e-9) - first + 1 },
      (_, n) => (first + n) * this.step,
    );
  }
}

/**
 * @param {Pen} pen
 * @param {TimeScale} scale
 * @param {number} height
 */
export function paintAxis(pen, scale, height) {
  const look = { colour: pen.colours.faint, size: 12 };
  pen.box(pen.colours.paper, [0, 0, scale.width, height]);
  pen.box(pen.colours.line, [0, height - 1, scale.width, 1]);
  pen.text("Time (s)", { x: 12, y: height / 2 }, { ...look, align: "left" });
  for (const t of scale.ticks) {
    pen.box(pen.colours.link, [Math.round(scale.x(t)), height - 4, 1, 4]);
    pen.text(
      clock(t, scale.step),
      { x: scale.x(t), y: height / 2 - 1 },
      { ...look, align: scale.x(t) > scale.width - 30 ? "right" : "center" },
    );
  }
}

/** @param {Track} track */
function rangeOf({ lines, startsAtZero }) {
  let [low, high] = startsAtZero ? [0, 0] : [Infinity, -Infinity];
  for (const { points } of lines)
    for (const [, value] of points) [low, high] = [Math.min(low, value), Math.max(high, value)];
  if (!(high > low)) return Number.isFinite(low) ? [low, low + 1] : [0, 1];
  const step = niceStep((high - low) / 8);
  return [Math.floor(low / step) * step, Math.ceil(high / step - 1e-9) * step];
}

/**
 * Where many points share a pixel, only their range is drawn.
 * @param {Pen} pen
 * @param {Line} line
 * @param {TimeScale} scale
 * @param {(value: number) => number} yOf
 */
function paintSteps(pen, { points, colour }, scale, yOf) {
  const { context } = pen;
  pen.stroke({ colour, width: points.length > scale.length ? 1 : 1.5 }, () => {
    let y = NaN;
    for (let n = 0; n < points.length;) {
      const x = Math.max(GUTTER, scale.x(points[n][0]));
      let [low, high] = [Infinity, -Infinity];
      for (; n < points.length && scale.x(points[n][0]) < x + 1; n++)
        [low, high] = [Math.min(low, points[n][1]), Math.max(high, points[n][1])];
      for (const next of [y, yOf(low), yOf(high), (y = yOf(points[n - 1][1]))]) context.lineTo(x, next);
    }
    context.lineTo(GUTTER + scale.length, y);
  });
}

/**
 * @param {Pen} pen
 * @param {Line} line
 * @param {TimeScale} scale
 * @param {(value: number) => number} yOf
 */
function paintMarks(pen, { points, colour, look }, scale, yOf) {
  let last = { x: -9, y: -9 };
  for (const [t, value] of points) {
    const at = { x: scale.x(t), y: yOf(value) };
    if (Math.abs(at.x - last.x) + Math.abs(at.y - last.y) < 1) continue;
    if (look === "dots") pen.box(colour, [at.x - 1.25, at.y - 1.25, 2.5, 2.5]);
    else pen.stroke({ colour, width: 1.5 }, () => pen.cross(at, 3));
    last = at;
  }
}

/**
 * @param {Pen} pen
 * @param {Track} track
 */
function paintLegend(pen, { title, note, lines }) {
  const room = GUTTER - 86;
  const used = pen.text(title, { x: 12, y: 12 }, { weight: 600, align: "left", room });
  pen.text(
    note,
    { x: 18 + used, y: 12 },
    { colour: pen.colours.faint, size: 11, align: "left", room: room - used + 8 },
  );
  const columns = lines.length > 3 ? 2 : 1;
  const shown = lines.length > 6 ? lines.slice(0, 5) : lines;
  const cell = (/** @type {number} */ n) => ({
    x: 12 + (n % columns) * (room / 2 + 4),
    y: 29 + 14 * Math.floor(n / columns),
  });
  shown.forEach(({ name, colour }, n) => {
    const { x, y } = cell(n);
    pen.box(colour, [x, y - 2, 10, 3]);
    pen.text(name, { x: x + 14, y }, { size: 11, align: "left", room: room / columns - 12 });
  });
  if (shown.length < lines.length)
    pen.text(`and ${lines.length - 5} more`, cell(5), { colour: pen.colours.faint, size: 11, align: "left" });
}

/**
 * @param {Pen} pen
 * @param {Track} track
 * @param {TimeScale} scale
 * @param {number} height
 */
export function paintTrack(pen, track, scale, height) {
  const [low, high] = rangeOf(track);
  const yOf = (/** @type {number} */ value) => height - 8 - ((value - low) / (high - low)) * (height - 16);
  pen.box(pen.colours.paper, [0, 0, scale.width, height]);
  pen.box(pen.colours.line, [0, height - 1, scale.width, 1]);
  for (const t of scale.ticks) pen.box(pen.colours.grid, [Math.round(scale.x(t)), 0, 1, height - 1]);
  for (const value of [low, high]) {
    pen.box(pen.colours.grid, [GUTTER, Math.round(yOf(value)), scale.length, 1]);
    const text = value === 0 ? "0" : quantity(value, track.unit, track.startsAtZero ? 3 : 7);
    pen.text(text, { x: GUTTER - 6, y: yOf(value) }, { colour: pen.colours.faint, size: 11, align: "right" });
  }
  for (const line of track.lines) (line.look === "steps" ? paintSteps : paintMarks)(pen, line, scale, yOf);
  paintLegend(pen, track);
}
