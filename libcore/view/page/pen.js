// Short ways to draw on a canvas.

/** @typedef {import("nsview/network.js").Point} Point */

export class Pen {
  /**
   * @param {CanvasRenderingContext2D} context
   * @param {import("nsview/theme.js").Theme} theme
   */
  constructor(context, theme) {
    this.context = context;
    this.theme = theme;
    this.colours = theme.of;
  }

  /**
   * Strokes the path that `trace` makes.
   * @param {{colour: string, width?: number, alpha?: number, dashes?: number[]}} look
   * @param {() => void} trace
   */
  stroke({ colour, width = 1, alpha = 1, dashes = [] }, trace) {
    const { context } = this;
    context.beginPath();
    trace();
    Object.assign(context, { strokeStyle: colour, lineWidth: width, globalAlpha: alpha });
    context.setLineDash(dashes);
    context.stroke();
    context.globalAlpha = 1;
  }

  /**
   * Fills the path that `trace` makes.
   * @param {string} colour
   * @param {() => void} trace
   */
  fill(colour, trace, alpha = 1) {
    const { context } = this;
    context.beginPath();
    trace();
    Object.assign(context, { fillStyle: colour, globalAlpha: alpha });
    context.fill();
    context.globalAlpha = 1;
  }

  /**
   * @param {string} colour
   * @param {[number, number, number, number]} box its left, top, width and height
   */
  box(colour, box, alpha = 1) {
    Object.assign(this.context, { fillStyle: colour, globalAlpha: alpha });
    this.context.fillRect(...box);
    this.context.globalAlpha = 1;
  }

  /**
   * @param {Point} a
   * @param {Point} b
   */
  line(a, b) {
    this.context.moveTo(a.x, a.y);
    this.context.lineTo(b.x, b.y);
  }

  /**
   * @param {Point} centre
   * @param {number} radius
   */
  circle({ x, y }, radius) {
    this.context.moveTo(x + radius, y);
    this.context.arc(x, y, radius, 0, 2 * Math.PI);
  }

  /**
   * @param {Point} centre
   * @param {number} half of its width
   */
  cross({ x, y }, half) {
    for (const slope of [-half, half]) this.line({ x: x - half, y: y - slope }, { x: x + half, y: y + slope });
  }

  /**
   * A regular polygon; or a star, if every other corner has the `inner` radius.
   * @param {Point} centre
   * @param {number} radius
   * @param {number} corners
   */
  polygon({ x, y }, radius, corners, turn = 0, inner = radius) {
    for (let n = 0; n < corners; n++) {
      const [angle, reach] = [turn + (2 * Math.PI * n) / corners, n % 2 ? inner : radius];
      this.context[n === 0 ? "moveTo" : "lineTo"](x + reach * Math.cos(angle), y + reach * Math.sin(angle));
    }
    this.context.closePath();
  }

  /**
   * @param {string} text is cut short to `room` pixels
   * @param {Point} at
   * @param {{colour?: string, size?: number, weight?: number, align?: CanvasTextAlign, hasHalo?: boolean, room?: number}} look
   * @returns {number} its width
   */
  text(
    text,
    { x, y },
    { colour = this.colours.ink, size = 13, weight = 400, align = "center", hasHalo = false, room = 240 } = {},
  ) {
    const { context } = this;
    Object.assign(context, {
      font: this.theme.font(size, weight),
      textAlign: align,
      textBaseline: "middle",
      fillStyle: colour,
    });
    const whole = text.slice(0, 400).replace(/\s+/g, " ");
    const width = context.measureText(whole).width;
    const shown =
      width > room ? `${whole.slice(0, Math.max(0, Math.floor((whole.length * room) / width) - 2))}…` : whole;
    if (hasHalo) {
      Object.assign(context, { strokeStyle: this.colours.paper, lineWidth: 4, lineJoin: "round" });
      context.setLineDash([]);
      context.strokeText(shown, x, y);
    }
    context.fillText(shown, x, y);
    return Math.min(width, room);
  }
}
