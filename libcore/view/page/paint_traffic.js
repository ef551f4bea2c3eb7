// Draws the packets: on links, in queues, in the air, and as they are lost.
import { clamp } from "nsview/format.js";
import { shortReason } from "nsview/reasons.js";

/** @typedef {import("nsview/scene.js").Scene} Scene */
/** @typedef {import("nsview/network.js").Point} Point */

export class TrafficPainter {
  /** @type {Map<import("nsview/flows.js").Flow | undefined, string>} */
  #colours = new Map();

  /**
   * @param {import("nsview/pen.js").Pen} pen
   * @param {Scene} scene
   * @param {import("nsview/state.js").State} state
   */
  constructor(pen, scene, state) {
    this.pen = pen;
    this.scene = scene;
    this.state = state;
    this.events = state.run.events;
    this.thickness = clamp(scene.radius * 0.56, 3, 10);
  }

  /** @param {number} event */
  #colourOf(event) {
    const { flow } = this.events.streamOf(event);
    if (!this.#colours.has(flow)) this.#colours.set(flow, this.pen.theme.ofFlow(flow, this.scene.time));
    return /** @type {string} */ (this.#colours.get(flow));
  }

  /** While a flow is selected, the others are faint. @param {number} event */
  #alphaOf(event) {
    const { flow } = this.state.selection;
    return flow && flow !== this.events.streamOf(event).flow ? 0.25 : 1;
  }

  /**
   * Puts a ring round the selected packet.
   * @param {number} event
   * @param {Point} at
   */
  #ring(event, at) {
    const chosen = this.state.selection.event;
    if (chosen !== undefined && this.events.areOfOnePacket(event, chosen))
      this.pen.stroke({ colour: this.pen.colours.ink, width: 2 }, () => this.pen.circle(at, this.thickness + 4));
  }

  /** An acknowledgement is thinner than data. @param {import("nsview/scene_traffic.js").PacketShape} packet */
  #tracePacket({ event, head, tail, direction: { x: dx, y: dy } }) {
    const { context } = this.pen;
    const half = this.thickness * (this.events.streamOf(event).isAck ? 0.32 : 0.5);
    const tip = Math.min(half, ((head.x - tail.x) * dx + (head.y - tail.y) * dy - 3) / 2);
    const [neckX, neckY] = [head.x - dx * tip, head.y - dy * tip];
    context.moveTo(tail.x + dy * half, tail.y - dx * half);
    context.lineTo(neckX + dy * half, neckY - dx * half);
    if (tip > 0.5) context.lineTo(head.x, head.y);
    context.lineTo(neckX - dy * half, neckY + dx * half);
    context.lineTo(tail.x - dy * half, tail.y + dx * half);
  }

  packets() {
    for (const packet of this.scene.packets) {
      const { event, head, tail } = packet;
      const isSpeck = this.thickness <= 3 && Math.abs(head.x - tail.x) + Math.abs(head.y - tail.y) < 6;
      // A square at whole pixels takes a fraction of a path's time, and large networks have thousands.
      if (isSpeck)
        this.pen.box(
          this.#colourOf(event),
          [Math.round(head.x) - 2, Math.round(head.y) - 2, 3, 3],
          this.#alphaOf(event),
        );
      else this.pen.fill(this.#colourOf(event), () => this.#tracePacket(packet), this.#alphaOf(event));
    }
    if (this.state.selection.event === undefined) return;
    for (const { event, head, tail } of this.scene.packets)
      this.#ring(event, { x: (head.x + tail.x) / 2, y: (head.y + tail.y) / 2 });
  }

  /** A packet that the filters hide still takes its place. @param {import("nsview/scene_traffic.js").QueueShape} queue */
  queue({ waiting, limit, base, direction, slot }) {
    const { pen } = this;
    const at = (/** @type {number} */ pixels) => ({
      x: base.x + direction.x * pixels,
      y: base.y + direction.y * pixels,
    });
    const width = 1.5 * this.thickness;
    const end = slot * Math.max(limit, waiting.length);
    if (limit > 0 && this.scene.radius >= 7)
      pen.stroke({ colour: pen.colours.line, width: width + 3, alpha: 0.7 }, () => pen.line(at(-1.5), at(end + 1.5)));
    const stride = Math.ceil(1 / slot);
    for (let n = 0; n < waiting.length; n += stride) {
      const colour = this.state.shows(waiting[n]) ? this.#colourOf(waiting[n]) : pen.colours.line;
      const top = Math.min(n + stride, waiting.length) * slot - (slot >= 3 ? 1 : 0);
      pen.stroke({ colour, width, alpha: this.#alphaOf(waiting[n]) }, () => pen.line(at(n * slot), at(top)));
    }
    if (this.state.selection.event !== undefined)
      waiting.forEach((event, n) => this.#ring(event, at((n + 0.5) * slot)));
    if (this.scene.radius < 7 || (limit === 0 && waiting.length < 3)) return;
    const colour = limit > 0 && waiting.length >= limit - 1 ? pen.colours.alarm : pen.colours.faint;
    pen.text(
      limit > 0 ? `${waiting.length} / ${limit}` : `${waiting.length}`,
      at(end + 12 + 14 * Math.abs(direction.x)),
      { colour, size: 12, weight: 600, hasHalo: true },
    );
  }

  air() {
    const { pen, scene } = this;
    for (const wave of scene.waves) {
      const alpha = (1 - wave.age) * this.#alphaOf(wave.event) * (scene.waves.length > 10 ? 0.4 : 0.9);
      const radius = scene.radius + Math.max(0, wave.reach - scene.radius) * Math.sqrt(wave.age);
      pen.stroke({ colour: this.#colourOf(wave.event), width: 1.5, alpha }, () => pen.circle(wave, radius));
    }
    for (const hop of scene.hops) {
      const [colour, alpha] = [this.#colourOf(hop.event), this.#alphaOf(hop.event)];
      const { flow, isAck } = this.events.streamOf(hop.event);
      pen.stroke({ colour, width: 2.5, alpha: 0.6 * alpha }, () => pen.line(hop.from, hop.to));
      pen.fill(
        colour,
        () => pen.circle(hop, Math.max(4.5, 0.65 * this.thickness) * (flow && !isAck ? 1 : 0.65)),
        alpha,
      );
      this.#ring(hop.event, hop);
    }
  }

  losses() {
    const { pen, scene } = this;
    const size = Math.max(5, 0.8 * this.thickness);
    for (const spot of scene.collisions)
      pen.stroke({ colour: pen.colours.alarm, width: 1.5, alpha: 0.8 * (1 - spot.age) ** 2 }, () =>
        pen.polygon(spot, scene.radius + 7, 16, 0, scene.radius + 2),
      );
    for (const drop of scene.drops) {
      const alpha = Math.min(1, 2 * (1 - drop.age)) * this.#alphaOf(drop.event);
      pen.fill(this.#colourOf(drop.event), () => pen.circle(drop, size), alpha);
      pen.stroke({ colour: pen.colours.paper, width: 2, alpha }, () => pen.cross(drop, 0.45 * size));
      this.#ring(drop.event, drop);
    }
    this.#labelDrops(size + 7);
  }

  /** A reason follows its row of discs, unless another is there already. @param {number} gap */
  #labelDrops(gap) {
    const { pen, scene } = this;
    /** @type {Point[]} */
    const taken = [];
    for (const drop of scene.drops.filter((each) => each.isLatest).slice(0, 12)) {
      const row = scene.drops.filter(
        ({ x, y }) => Math.abs(y - drop.y) < 0.01 && Math.abs(x - drop.x) < 6 * scene.radius,
      );
      const at = { x: Math.max(...row.map(({ x }) => x)) + gap, y: drop.y };
      if (taken.some(({ x, y }) => Math.abs(x - at.x) < 110 && Math.abs(y - at.y) < 16)) continue;
      taken.push(at);
      pen.text(shortReason(drop.why), at, { colour: pen.colours.alarm, weight: 600, align: "left", hasHalo: true });
    }
  }
}
