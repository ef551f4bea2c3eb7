// Moves the time on: by playing, and by steps.
import { byId, make, toast } from "nsview/dom.js";
import { DROP } from "nsview/events.js";
import { clamp, clock, quantity, rounded } from "nsview/format.js";

/** @typedef {import("nsview/state.js").State} State */

/** Simulated seconds in each second. */
const SPEEDS = Array.from({ length: 37 }, (_, n) => Number(`${[1, 2, 5][n % 3]}e${Math.floor(n / 3) - 9}`));

/**
 * Seeks; or says how to animate a time that the page has only charts of.
 * @param {State} state
 * @param {number} t
 */
export function seekOrExplain(state, t) {
  const { from, to, start, end } = state.run.header;
  state.seek(t);
  if ((t < from || t > to) && t >= start && t <= end)
    toast(`This page does not animate that time. Make one that does with nsview --from ${rounded(t, 4)}`);
}

export class Player {
  #lastFrame = 0;
  #isRunning = false;

  /** @param {State} state */
  constructor(state) {
    const time = /** @type {HTMLInputElement} */ (byId("time"));
    const speed = /** @type {HTMLSelectElement} */ (byId("speed"));
    this.state = state;
    speed.append(
      ...SPEEDS.map((each) =>
        make("option", { value: String(each) }, each === 1 ? "real time" : `${quantity(each, "s")} per second`),
      ),
    );
    speed.onchange = () => state.change("pace", { speed: Number(speed.value) });
    time.onfocus = () => state.change("pace", { isPlaying: false });
    time.onchange = () => {
      const t = time.value.trim() === "" ? NaN : Number(time.value.replace(",", "."));
      if (Number.isFinite(t)) seekOrExplain(state, t);
      else toast("Give the time in seconds, such as 1.25.");
      state.change("time");
      time.blur();
    };
    state.on(["time", "pace"], () => {
      if (document.activeElement !== time) time.value = clock(state.time, Math.min(state.speed / 1000, 1e-3));
    });
    state.on(["pace"], () => {
      speed.value = String(state.speed);
      byId("skip-idle").ariaPressed = String(state.skipsIdle);
      byId("play").textContent = state.isPlaying ? "Pause" : "Play";
      if (state.isPlaying && !this.#isRunning) this.#advance((this.#lastFrame = performance.now()));
    });
  }

  /**
   * An idle time is crossed in about a second, and smoothly, as nodes may move meanwhile.
   * @param {number} seconds of the viewer's time
   */
  #timeAfter(seconds) {
    const {
      time,
      speed,
      skipsIdle,
      run: { events, header },
    } = this.state;
    const count = events.countUntil(time);
    const last = count > 0 ? events.of.t[count - 1] : header.from - speed;
    const next = Math.min(events.of.t[count] ?? Infinity, header.to);
    let isIdle = skipsIdle && events.count > 0 && time - last >= 0.6 * speed && next - time > speed / 4;
    if (isIdle) events.eachOpen(time, (i) => (isIdle &&= events.until[i] === Infinity));
    return isIdle ? Math.min(time + seconds * Math.max(speed, next - last), next - speed / 5) : time + seconds * speed;
  }

  /** @param {number} now in milliseconds */
  #advance(now) {
    const { state } = this;
    this.#isRunning = state.isPlaying;
    if (!state.isPlaying) return;
    state.seek(this.#timeAfter(clamp((now - this.#lastFrame) / 1000, 0, 0.25)));
    this.#lastFrame = now;
    if (state.time >= state.run.header.to) state.change("pace", { isPlaying: false });
    requestAnimationFrame((next) => {
      this.#advance(next);
      state.flush();
    });
  }

  toggle() {
    const { state } = this;
    if (!state.isPlaying && state.time >= state.run.header.to) state.seek(0);
    state.change("pace", { isPlaying: !state.isPlaying });
  }

  /** @param {number} steps up or down the list of speeds */
  changeSpeed(steps) {
    const index = SPEEDS.findIndex((speed) => speed >= this.state.speed);
    this.state.change("pace", { speed: SPEEDS[clamp(index + steps, 0, SPEEDS.length - 1)] });
  }

  /** @param {number} seconds of the viewer's time */
  skip(seconds) {
    this.state.seek(this.state.time + seconds * this.state.speed);
  }

  /**
   * The nearest event that the filters show, or -1. It is at another time, unless the search goes on
   * from an event of the present time.
   * @param {1 | -1} direction
   * @param {(event: number) => boolean} isWanted
   * @param {number} [after]
   */
  #find(direction, isWanted, after) {
    const { time } = this.state;
    const { events, header } = this.state.run;
    const { t } = events.of;
    const goesOn = after !== undefined && t[after] === time;
    const first = goesOn ? after + direction : events.countUntil(time) + Math.min(direction, 0);
    for (let i = first; t[i] >= header.from && t[i] <= header.to; i += direction)
      if ((goesOn || t[i] !== time) && isWanted(i) && this.state.shows(i)) return i;
    return -1;
  }

  /**
   * @param {number} event
   * @param {string} otherwise what to say if there is none
   */
  #stopAt(event, otherwise) {
    this.state.change("pace", { isPlaying: false });
    if (event < 0) toast(otherwise);
    else this.state.seek(this.state.run.events.of.t[event]);
  }

  /** While a packet is selected, its own events are the steps. @param {1 | -1} direction */
  stepToEvent(direction) {
    const {
      selection: { event },
      run: { events },
    } = this.state;
    const found = this.#find(direction, (i) => event === undefined || events.areOfOnePacket(i, event));
    this.#stopAt(
      found,
      `${event === undefined ? "There is" : "The selected packet has"} no ${direction > 0 ? "later" : "earlier"} event.`,
    );
  }

  /** Selects the packet that is dropped. @param {1 | -1} direction */
  stepToDrop(direction) {
    const event = this.#find(direction, (i) => this.state.run.events.of.kind[i] === DROP, this.state.selection.event);
    this.#stopAt(event, `There is no ${direction > 0 ? "later" : "earlier"} drop.`);
    if (event >= 0) this.state.select({ event });
  }
}
