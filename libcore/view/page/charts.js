// The charts under the network, and what the pointer does there.
import { byId, make, prepare, showTooltip } from "nsview/dom.js";
import { clamp, clock, quantity } from "nsview/format.js";
import { GUTTER, TimeScale, paintAxis, paintTrack } from "nsview/paint_charts.js";
import { Pen } from "nsview/pen.js";
import { seekOrExplain } from "nsview/player.js";
import { Samples } from "nsview/samples.js";
import { chooseTracks } from "nsview/tracks.js";

export const [AXIS_HEIGHT, TRACK_HEIGHT] = [22, 66];

export class Charts {
  element = byId("tracks");
  axis = /** @type {HTMLCanvasElement} */ (byId("axis"));
  /** @type {HTMLCanvasElement[]} */
  canvases = [];
  /** @type {import("nsview/tracks.js").Track[]} */
  tracks = [];
  /** The x at which a drag began. @type {number | undefined} */
  #pressedAt;

  /** @param {import("nsview/state.js").State} state */
  constructor(state) {
    this.state = state;
    this.samples = new Samples(state.run);
    this.scale = new TimeScale(state.span, this.element.clientWidth);
    state.on(["selection", "filter", "span", "theme"], () => this.#draw());
    state.on(["time", "span"], () => this.#follow());
    new ResizeObserver(() => this.element.clientWidth !== this.scale.width && state.change("span")).observe(
      this.element,
    );
    this.element.addEventListener("pointerdown", (event) => this.#onPress(event));
    this.element.addEventListener("pointermove", (event) => this.#onMove(event));
    this.element.addEventListener("pointerup", (event) => this.#onRelease(event));
    this.element.addEventListener("pointercancel", () => this.#endDrag());
    this.element.addEventListener("pointerleave", () => showTooltip(""));
    this.element.addEventListener("dblclick", () => this.show(state.wholeRun));
  }

  #draw() {
    const { theme, span } = this.state;
    this.tracks = chooseTracks(this.state, this.samples);
    while (this.canvases.length < this.tracks.length)
      this.canvases.push(this.element.appendChild(make("canvas", { role: "img" })));
    for (const canvas of this.canvases.splice(this.tracks.length)) canvas.remove();
    // The height stays that of the first charts, so that the network does not jump with the selection.
    this.element.style.height ||= `${AXIS_HEIGHT + Math.max(1, this.tracks.length) * TRACK_HEIGHT}px`;
    const width = this.element.clientWidth;
    this.scale = new TimeScale(span, width);
    paintAxis(new Pen(prepare(this.axis, width, AXIS_HEIGHT), theme), this.scale, AXIS_HEIGHT);
    this.tracks.forEach((track, n) => {
      this.canvases[n].ariaLabel = `${track.title} of ${track.lines.map((line) => line.name).join(", ")}`;
      paintTrack(new Pen(prepare(this.canvases[n], width, TRACK_HEIGHT), theme), track, this.scale, TRACK_HEIGHT);
    });
    /** @type {HTMLButtonElement} */ (byId("whole-run")).disabled =
      span.to - span.from >= this.state.wholeRun.to - this.state.wholeRun.from;
  }

  /** While the run plays, zoomed charts turn the page when the time reaches their edge. */
  #follow() {
    const { time, span, isPlaying } = this.state;
    const isOutside = time < span.from || time > span.to;
    if (isOutside && isPlaying) this.show({ from: time, to: time + span.to - span.from });
    const playhead = byId("chart-playhead");
    playhead.hidden = isOutside;
    playhead.style.transform = `translateX(${this.scale.x(time)}px)`;
  }

  /** Shows a span of that length, moved into the run if need be. @param {import("nsview/samples.js").Span} span */
  show({ from, to }) {
    const whole = this.state.wholeRun;
    const length = clamp(to - from, Math.max(1e-9, whole.to * 1e-11), whole.to - whole.from);
    const start = clamp(from, whole.from, whole.to - length);
    this.state.change("span", { span: { from: start, to: Math.min(start + length, whole.to) } });
  }

  /** Zooms in on the present time, or out. @param {number} factor */
  zoom(factor) {
    const { time, span } = this.state;
    const half = (span.to - span.from) / factor / 2;
    this.show({ from: time - half, to: time + half });
  }

  /** @param {PointerEvent} event */
  #onPress(event) {
    if (event.button !== 0 || event.clientX < GUTTER || event.clientX > this.scale.width) return;
    this.element.setPointerCapture(event.pointerId);
    this.#pressedAt = event.clientX;
  }

  /** @param {PointerEvent} event */
  #onMove(event) {
    if (this.#pressedAt === undefined) return showTooltip(this.#readout(event), event);
    const band = byId("band");
    const x = Math.max(GUTTER, event.clientX);
    band.hidden = false;
    Object.assign(band.style, {
      left: `${Math.min(x, this.#pressedAt)}px`,
      width: `${Math.abs(x - this.#pressedAt)}px`,
    });
    return showTooltip("");
  }

  /** @param {PointerEvent} event */
  #onRelease(event) {
    const began = this.#pressedAt;
    this.#endDrag();
    if (began === undefined) return;
    const [from, to] = [Math.min(began, event.clientX), Math.max(began, event.clientX)].map((x) => this.scale.t(x));
    if (Math.abs(event.clientX - began) < 5) seekOrExplain(this.state, from);
    else this.show({ from, to });
  }

  #endDrag() {
    this.#pressedAt = undefined;
    byId("band").hidden = true;
  }

  /** The values of a track's lines under the pointer. @param {PointerEvent} event */
  #readout(event) {
    const track = this.tracks[this.canvases.indexOf(/** @type {HTMLCanvasElement} */ (event.target))];
    if (!track || event.clientX < GUTTER) return "";
    const t = this.scale.t(event.clientX);
    const values = track.lines.flatMap(({ name, points }) => {
      const point = points.findLast(([time]) => time <= t);
      return point ? [`${name}: ${quantity(point[1], track.unit, track.startsAtZero ? 3 : 9)}`] : [];
    });
    return [`${clock(t, this.scale.step / 100)} s`, ...values].join("\n");
  }
}
