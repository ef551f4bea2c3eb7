// Draws the links and the nodes, with the styles that the script has given them.
import { clamp } from "nsview/format.js";
import { isPlaced } from "nsview/positions.js";

/** @typedef {import("nsview/pen.js").Pen} Pen */
/** @typedef {import("nsview/scene.js").Scene} Scene */
/** @typedef {import("nsview/scene.js").NodeShape} NodeShape */
/** @typedef {import("nsview/network.js").Point} Point */

/** The radius from which a node has room for its number, and for its name. */
const [NUMBERED_FROM, NAMED_FROM] = [7, 5.5];

/** nam's black is only its default. @param {Pen} pen @param {unknown} name */
const chosenColour = (pen, name) => (name === "black" ? undefined : pen.theme.named(name));

/**
 * @param {Pen} pen
 * @param {import("nsview/scene.js").EdgeShape} shape
 * @param {number} radius
 */
function labelEdge(pen, { edge, a, b, style, isDown }, radius) {
  const middle = { x: (a.x + b.x) / 2, y: (a.y + b.y) / 2 };
  const label = String(style.label || (radius >= NUMBERED_FROM ? (edge.links[0].info.name ?? "") : ""));
  if (isDown) pen.stroke({ colour: pen.colours.alarm, width: 3 }, () => pen.cross(middle, clamp(radius / 2, 3, 7)));
  if (label === "") return;
  const isSteep = Math.abs(b.y - a.y) > Math.abs(b.x - a.x);
  const colour = pen.theme.named(style.label_color) ?? pen.colours.faint;
  const at = isSteep ? { x: middle.x + 16, y: middle.y } : { x: middle.x, y: middle.y + 22 };
  pen.text(label, at, { colour, align: isSteep ? "left" : "center", hasHalo: true });
}

/**
 * @param {Pen} pen
 * @param {Scene} scene
 * @param {import("nsview/state.js").Selection} selection
 */
export function paintEdges(pen, { edges, radius, girth }, selection) {
  const width = girth > 0 || edges.length > 300 ? 1 : clamp(radius / 8, 1, 2);
  const chosen = edges.find((shape) => shape.edge === selection.link?.edge);
  if (chosen) pen.stroke({ colour: pen.colours.accent, width: 22, alpha: 0.18 }, () => pen.line(chosen.a, chosen.b));
  for (const { a, b, style, isDown } of edges) {
    const colour = isDown ? pen.colours.alarm : (chosenColour(pen, style.color) ?? pen.colours.link);
    pen.stroke({ colour, width, alpha: width === 1 && !isDown ? 0.6 : 1, dashes: isDown ? [6, 5] : [] }, () =>
      pen.line(a, b),
    );
  }
  for (const shape of edges)
    if (shape.isDown || shape.style.label || radius >= NUMBERED_FROM) labelEdge(pen, shape, radius);
}

/**
 * @param {Pen} pen
 * @param {Point} centre
 * @param {unknown} shape
 * @param {number} radius
 */
function outline(pen, centre, shape, radius) {
  if (shape === "box" || shape === "square")
    pen.context.roundRect(centre.x - radius, centre.y - radius, 2 * radius, 2 * radius, radius / 4);
  else if (shape === "hexagon") pen.polygon(centre, 1.15 * radius, 6);
  else pen.circle(centre, radius);
}

/** A terminal on the ground is a box, and so is a base station. @param {NodeShape} shape */
const shapeOf = ({ style, node }) =>
  style.shape ?? (node.info.latitude !== undefined || (node.isRadio && node.edges.length > 0) ? "box" : "circle");

/**
 * @param {Pen} pen
 * @param {NodeShape} shape
 * @param {number} radius
 */
function paintBody(pen, shape, radius) {
  const colour = chosenColour(pen, shape.style.color);
  const trace = () => outline(pen, shape, shapeOf(shape), radius);
  const number = String(shape.node.id);
  if (radius < 4) return pen.fill(colour ?? pen.colours.faint, trace);
  pen.fill(pen.colours.paper, trace);
  if (colour) pen.fill(colour, trace, 0.22);
  const dashes = shape.node.isRadio && !isPlaced(shape.node) ? [3, 3] : [];
  pen.stroke({ colour: colour ?? pen.colours.faint, width: clamp(radius / (colour ? 5 : 8), 1, 3), dashes }, trace);
  if (radius < NUMBERED_FROM) return;
  const size = Math.min(0.9 * radius + 2, (2.4 * radius) / number.length);
  pen.text(
    number,
    { x: shape.x, y: shape.y + 0.5 },
    { size, weight: 600, colour: shape.isDown ? pen.colours.link : pen.colours.ink },
  );
}

/**
 * @param {Pen} pen
 * @param {NodeShape} shape
 * @param {number} radius
 */
function paintBattery(pen, { x, y, charge = 0 }, radius) {
  const [width, top] = [Math.max(10, 1.7 * radius), y + radius + 3];
  pen.box(pen.colours.line, [x - width / 2, top, width, 4]);
  pen.box(charge < 0.2 ? pen.colours.alarm : pen.theme.nth(charge < 0.5 ? 1 : 2), [
    x - width / 2,
    top,
    width * clamp(charge, 0, 1),
    4,
  ]);
}

/**
 * @param {Pen} pen
 * @param {NodeShape} shape
 * @param {number} radius
 */
function labelNode(pen, { node, x, y, style, marks, charge, bus }, radius) {
  const reach = radius + 4 * marks.length + 11;
  const size = clamp(radius * 0.9, 12, 20);
  if (bus)
    pen.text(
      node.title,
      { x: bus.right + 6, y: y - 12 },
      { colour: pen.colours.faint, size, align: "left", hasHalo: true },
    );
  if (!bus && node.info.name !== undefined && (radius >= NAMED_FROM || node.info.latitude !== undefined))
    pen.text(node.name, { x, y: y + reach + (charge === undefined ? 0 : 6) }, { size, hasHalo: true });
  if (!style.label) return;
  const side = String(style.label_at ?? "up");
  const across = Number(side.includes("right")) - Number(side.includes("left"));
  const down = Number(side.includes("down")) - Number(side.includes("up") || (across === 0 && !side.includes("down")));
  const colour = pen.theme.named(style.label_color) ?? pen.colours.ink;
  const align = across === 0 ? "center" : across > 0 ? "left" : "right";
  pen.text(
    String(style.label),
    { x: x + across * (reach - 5), y: y + down * reach },
    { colour, size, weight: 600, align, hasHalo: true },
  );
}

/**
 * @param {Pen} pen
 * @param {NodeShape} shape
 * @param {number} radius
 */
function decorateNode(pen, shape, radius) {
  const { bus, y, marks } = shape;
  if (bus)
    pen.stroke({ colour: pen.colours.faint, width: clamp(radius / 3, 2, 5) }, () =>
      pen.line({ x: bus.left, y }, { x: bus.right, y }),
    );
  marks.forEach((mark, n) =>
    pen.stroke({ colour: pen.theme.named(mark.color) ?? pen.colours.ink, width: 2 }, () =>
      outline(pen, shape, mark.shape, radius + 4 * (n + 1)),
    ),
  );
  if (shape.isMember)
    pen.fill(pen.colours.accent, () =>
      pen.circle({ x: shape.x + 0.8 * radius, y: y - 0.8 * radius }, clamp(radius / 3, 2, 5)),
    );
  if (shape.charge !== undefined) paintBattery(pen, shape, radius);
  if (shape.isDown) pen.stroke({ colour: pen.colours.alarm, width: 2 }, () => pen.cross(shape, 0.75 * radius));
  labelNode(pen, shape, radius);
}

/**
 * @param {Pen} pen
 * @param {Scene} scene
 * @param {import("nsview/state.js").Selection} selection
 */
export function paintNodes(pen, { nodes, radius }, selection) {
  const chosen = selection.node && nodes[selection.node.index];
  if (chosen) pen.fill(pen.colours.accent, () => pen.circle(chosen, radius + 7), 0.25);
  for (const shape of nodes) if (!shape.bus) paintBody(pen, shape, radius);
  for (const shape of nodes) decorateNode(pen, shape, radius);
}
