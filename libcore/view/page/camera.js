// Which part of the network the canvas shows. The network's y goes up, and the canvas's down.
import { clamp } from "nsview/format.js";

/** @typedef {import("nsview/network.js").Point} Point */

export class Camera {
  width = 1;
  height = 1;
  centre = { x: 0, y: 0 };
  /** Pixels for each unit of the network. */
  scale = 1;
  /** Whether it shows everything, and so follows the size of the canvas. */
  isFitted = true;
  #fittingScale = 1;

  /** @param {number} spacing of the nodes */
  constructor(spacing) {
    this.spacing = spacing;
  }

  /** In pixels. */
  get nodeRadius() {
    return clamp(0.36 * this.spacing * this.scale, 2, Math.max(15, this.height / 42));
  }

  /**
   * @param {{left: number, right: number, bottom: number, top: number}} box
   * @param {number} margin in pixels
   */
  fit({ left, right, bottom, top }, margin) {
    const across = Math.max(this.width - 3 * margin, this.width / 2) / (right - left);
    const down = Math.max(this.height - 2 * margin, this.height / 2) / (top - bottom);
    const scale = Math.min(across, down);
    this.scale = this.#fittingScale = Number.isFinite(scale) ? scale : 1;
    this.centre = { x: (left + right) / 2, y: (bottom + top) / 2 };
    this.isFitted = true;
  }

  /** @param {Point} point */
  toScreen({ x, y }) {
    return {
      x: this.width / 2 + (x - this.centre.x) * this.scale,
      y: this.height / 2 - (y - this.centre.y) * this.scale,
    };
  }

  /** @param {Point} point */
  toNetwork({ x, y }) {
    return {
      x: this.centre.x + (x - this.width / 2) / this.scale,
      y: this.centre.y - (y - this.height / 2) / this.scale,
    };
  }

  /**
   * Moves the picture by so many pixels.
   * @param {number} dx
   * @param {number} dy
   */
  pan(dx, dy) {
    this.centre = { x: this.centre.x - dx / this.scale, y: this.centre.y + dy / this.scale };
    this.isFitted = false;
  }

  /**
   * @param {number} factor
   * @param {Point} still the pixel that stays where it is
   */
  zoom(factor, still = { x: this.width / 2, y: this.height / 2 }) {
    const point = this.toNetwork(still);
    this.scale = clamp(this.scale * factor, this.#fittingScale / 8, this.#fittingScale * 500);
    const moved = this.toScreen(point);
    this.pan(still.x - moved.x, still.y - moved.y);
  }
}
