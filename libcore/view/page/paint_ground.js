// Draws what lies under the network: a map's lines, or the radios' field, ranges and scale.
import { niceStep, quantity } from "nsview/format.js";
import { isPlaced } from "nsview/positions.js";

/** @typedef {import("nsview/pen.js").Pen} Pen */
/** @typedef {import("nsview/camera.js").Camera} Camera */
/** @typedef {import("nsview/scene.js").Scene} Scene */

const MOST_RADIOS_WITH_LINES = 300;

/**
 * @param {Pen} pen
 * @param {Camera} camera
 */
export function paintMap(pen, camera) {
  const at = (/** @type {number} */ x, /** @type {number} */ y) => camera.toScreen({ x, y });
  const look = { colour: pen.colours.faint, size: 11 };
  pen.box(pen.colours.surface, [at(-180, 90).x, at(-180, 90).y, 360 * camera.scale, 180 * camera.scale]);
  pen.stroke({ colour: pen.colours.line }, () => {
    for (let x = -180; x <= 180; x += 30) pen.line(at(x, -90), at(x, 90));
    for (let y = -90; y <= 90; y += 30) pen.line(at(-180, y), at(180, y));
  });
  const name = (/** @type {number} */ degrees, /** @type {string} */ sides) =>
    `${Math.abs(degrees)}°${degrees === 0 ? "" : sides[Number(degrees > 0)]}`;
  for (let x = -120; x <= 120; x += 60) pen.text(name(x, "WE"), { x: at(x, -90).x, y: at(x, -90).y + 11 }, look);
  for (let y = -60; y <= 60; y += 30)
    pen.text(name(y, "SN"), { x: at(-180, y).x - 6, y: at(-180, y).y }, { ...look, align: "right" });
}

/**
 * @param {Pen} pen
 * @param {Camera} camera
 */
function paintScale(pen, camera) {
  const metres = niceStep(60 / camera.scale);
  const [right, y] = [camera.width - 16, camera.height - 14];
  const left = right - metres * camera.scale;
  pen.stroke({ colour: pen.colours.faint, width: 1.5 }, () => {
    pen.line({ x: left, y }, { x: right, y });
    for (const x of [left, right]) pen.line({ x, y: y - 4 }, { x, y: y + 4 });
  });
  pen.text(
    quantity(metres, "m"),
    { x: (left + right) / 2, y: y - 10 },
    { colour: pen.colours.faint, size: 12, hasHalo: true },
  );
}

/**
 * Joins the radios that are within each other's range.
 * @param {Pen} pen
 * @param {import("nsview/scene.js").NodeShape[]} radios
 */
function paintNeighbours(pen, radios) {
  pen.stroke({ colour: pen.colours.link, alpha: radios.length > 20 ? 0.22 : 0.5 }, () =>
    radios.forEach((a, n) => {
      for (const b of radios.slice(0, n))
        if (Math.hypot(a.x - b.x, a.y - b.y) <= Math.min(a.range, b.range)) pen.line(a, b);
    }),
  );
}

/**
 * @param {Pen} pen
 * @param {Scene} scene
 * @param {import("nsview/state.js").State} state
 * @param {Camera} camera
 */
export function paintField(pen, scene, state, camera) {
  const { field, nodes } = state.run.network;
  if (!nodes.some(isPlaced)) return;
  if (field) {
    const corner = camera.toScreen({ x: 0, y: field.height });
    pen.box(pen.colours.surface, [corner.x, corner.y, field.width * camera.scale, field.height * camera.scale]);
  }
  const radios = scene.nodes.filter((shape) => shape.range > 0 && !shape.isDown);
  if (radios.length <= MOST_RADIOS_WITH_LINES) paintNeighbours(pen, radios);
  for (const radio of radios) {
    const isChosen = radio.node === state.selection.node;
    if (!isChosen && !state.showsRanges) continue;
    if (isChosen) pen.fill(pen.colours.accent, () => pen.circle(radio, radio.range), 0.07);
    pen.stroke({ colour: isChosen ? pen.colours.accent : pen.colours.link, alpha: 0.6, dashes: [4, 4] }, () =>
      pen.circle(radio, radio.range),
    );
  }
  for (const shape of scene.nodes) {
    const station = shape.node.station.at(scene.time);
    if (station)
      pen.stroke({ colour: pen.colours.accent, width: 1.5, dashes: [2, 4] }, () =>
        pen.line(shape, scene.nodes[station.index]),
      );
  }
  paintScale(pen, camera);
}
