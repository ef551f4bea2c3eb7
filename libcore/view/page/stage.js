// The canvas with the network, and what the pointer does there.
import { Camera } from "nsview/camera.js";
import { byId, prepare, showTooltip, toast } from "nsview/dom.js";
import { titleOf } from "nsview/inspector.js";
import { layOut } from "nsview/layout.js";
import { paint } from "nsview/paint.js";
import { Pen } from "nsview/pen.js";
import { pick } from "nsview/pick.js";
import { boundsOf, isPlaced } from "nsview/positions.js";
import { composeScene } from "nsview/scene.js";

/** @param {MouseEvent} event */
const pointOf = (event) => ({ x: event.offsetX, y: event.offsetY });

export class Stage {
  canvas = /** @type {HTMLCanvasElement} */ (byId("network"));
  /** @type {{last: import("nsview/network.js").Point, picked: import("nsview/state.js").Selection, hasMoved: boolean} | undefined} */
  #press;

  /** @param {import("nsview/state.js").State} state */
  constructor(state) {
    this.state = state;
    this.camera = new Camera(layOut(state.run, 2.6));
    this.#resize();
    this.scene = composeScene(state, this.camera);
    new ResizeObserver(() => this.#resize()).observe(this.canvas);
    state.on(["time", "pace", "selection", "filter", "view", "theme"], () => this.#draw());
    this.canvas.addEventListener("pointerdown", (event) => this.#onPress(event));
    this.canvas.addEventListener("pointermove", (event) => (this.#press ? this.#onDrag(event) : this.#onHover(event)));
    this.canvas.addEventListener("pointerup", () => this.#onRelease());
    this.canvas.addEventListener("pointercancel", () => (this.#press = undefined));
    this.canvas.addEventListener("pointerleave", () => showTooltip(""));
    this.canvas.addEventListener("wheel", (event) => this.#onWheel(event), { passive: false });
  }

  #resize() {
    Object.assign(this.camera, { width: this.canvas.clientWidth || 1, height: this.canvas.clientHeight || 1 });
    if (this.camera.isFitted) this.fit();
    this.state.change("view");
  }

  #draw() {
    const context = prepare(this.canvas, this.camera.width, this.camera.height);
    this.scene = composeScene(this.state, this.camera);
    paint(new Pen(context, this.state.theme), this.scene, this.state, this.camera);
  }

  fit() {
    const { network } = this.state.run;
    this.camera.fit(boundsOf(network), network.isMap || network.nodes.length > 100 ? 24 : 50);
    this.state.change("view");
  }

  /** @param {number} factor */
  zoom(factor) {
    this.camera.zoom(factor);
    this.state.change("view");
  }

  /**
   * Moves the selected node by so many pixels, or else the whole picture the other way.
   * @param {number} dx
   * @param {number} dy
   */
  nudge(dx, dy) {
    const { node } = this.state.selection;
    if (node && !isPlaced(node)) this.#move(node, dx, dy);
    else this.camera.pan(-dx, -dy);
    this.state.change("view");
  }

  /**
   * @param {import("nsview/network.js").Host} node
   * @param {number} dx
   * @param {number} dy
   */
  #move(node, dx, dy) {
    node.home = { x: node.home.x + dx / this.camera.scale, y: node.home.y - dy / this.camera.scale };
    this.camera.isFitted = false;
  }

  /** @param {PointerEvent} event */
  #onPress(event) {
    if (event.button !== 0) return;
    this.canvas.setPointerCapture(event.pointerId);
    this.#press = { last: pointOf(event), picked: pick(this.scene, pointOf(event)), hasMoved: false };
    showTooltip("");
  }

  /** @param {PointerEvent} event */
  #onDrag(event) {
    const press = this.#press;
    if (!press) return;
    const [dx, dy] = [event.offsetX - press.last.x, event.offsetY - press.last.y];
    if (!press.hasMoved && Math.hypot(dx, dy) < 4) return;
    const { node } = press.picked;
    if (node && isPlaced(node) && !press.hasMoved) toast("This node stays where the trace says that it is.");
    if (node && !isPlaced(node)) this.#move(node, dx, dy);
    else this.camera.pan(dx, dy);
    Object.assign(press, { last: pointOf(event), hasMoved: true });
    this.state.change("view");
  }

  #onRelease() {
    const press = this.#press;
    this.#press = undefined;
    if (!press || press.hasMoved) return;
    if (press.picked.event !== undefined) this.state.change("pace", { isPlaying: false });
    this.state.select(press.picked);
  }

  /** @param {PointerEvent} event */
  #onHover(event) {
    const title = titleOf(this.state.run, pick(this.scene, pointOf(event)));
    this.canvas.style.cursor = title === "" ? "grab" : "pointer";
    showTooltip(title, event);
  }

  /** @param {WheelEvent} event */
  #onWheel(event) {
    event.preventDefault();
    this.camera.zoom(
      Math.exp(-event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 0.002 : 0.05)),
      pointOf(event),
    );
    this.state.change("view");
  }
}
