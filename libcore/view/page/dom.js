// Makes and finds elements. Text goes in only as text.

/** @typedef {Node | string} Child */

/** @param {string} id */
export function byId(id) {
  const found = document.getElementById(id);
  if (!found) throw new Error(`the page has no element '${id}'`);
  return found;
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} properties
 * @param {Child[]} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function make(tag, properties, ...children) {
  const element = document.createElement(tag);
  Object.assign(element, properties);
  element.append(...children);
  return element;
}

/**
 * @param {string} text
 * @param {() => void} onclick
 */
export const linkButton = (text, onclick) => make("button", { className: "plain", onclick }, text);

/**
 * Sizes a canvas for sharp drawing, and returns its context, which counts in CSS pixels.
 * @param {HTMLCanvasElement} canvas
 * @param {number} width
 * @param {number} height
 */
export function prepare(canvas, width, height, ratio = devicePixelRatio) {
  const [across, down] = [Math.round(width * ratio), Math.round(height * ratio)];
  if (canvas.width !== across || canvas.height !== down) Object.assign(canvas, { width: across, height: down });
  const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d", { alpha: false }));
  context.setTransform(ratio, 0, 0, ratio, 0, 0);
  return context;
}

/**
 * Shows a text beside the pointer, or none if it is empty.
 * @param {string} text
 * @param {{clientX: number, clientY: number}} pointer
 */
export function showTooltip(text, pointer = { clientX: 0, clientY: 0 }) {
  const tooltip = byId("tooltip");
  tooltip.hidden = text === "";
  tooltip.textContent = text;
  tooltip.style.left = `${Math.max(0, Math.min(pointer.clientX + 14, innerWidth - 344))}px`;
  tooltip.style.top = `${Math.max(0, pointer.clientY - tooltip.offsetHeight - 8)}px`;
}

let toastTimer = 0;

/** Says something for a few seconds. @param {string} text */
export function toast(text) {
  const element = byId("toast");
  element.textContent = text;
  element.hidden = false;
  clearTimeout(toastTimer);
  toastTimer = window.setTimeout(() => (element.hidden = true), 4000);
}
