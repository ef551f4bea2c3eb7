// Draws a scene, from the ground up.
import { paintField, paintMap } from "nsview/paint_ground.js";
import { paintEdges, paintNodes } from "nsview/paint_network.js";
import { TrafficPainter } from "nsview/paint_traffic.js";

/**
 * On a map, what leaves by one side comes in by the other.
 * @param {CanvasRenderingContext2D} context
 * @param {import("nsview/camera.js").Camera} camera
 * @param {() => void} draw
 */
function drawRoundTheWorld(context, camera, draw) {
  const corner = camera.toScreen({ x: -180, y: 90 });
  const girth = 360 * camera.scale;
  for (const shift of [-girth, girth, 0]) {
    context.save();
    context.beginPath();
    context.rect(corner.x, 0, girth, camera.height);
    context.clip();
    context.translate(shift, 0);
    draw();
    context.restore();
  }
}

/**
 * @param {import("nsview/pen.js").Pen} pen
 * @param {import("nsview/scene.js").Scene} scene
 * @param {import("nsview/state.js").State} state
 * @param {import("nsview/camera.js").Camera} camera
 */
export function paint(pen, scene, state, camera) {
  const traffic = new TrafficPainter(pen, scene, state);
  const paintLinks = () => {
    paintEdges(pen, scene, state.selection);
    traffic.packets();
  };
  pen.box(pen.colours.paper, [0, 0, camera.width, camera.height]);
  if (scene.girth > 0) {
    paintMap(pen, camera);
    drawRoundTheWorld(pen.context, camera, paintLinks);
  } else {
    paintField(pen, scene, state, camera);
    paintLinks();
  }
  traffic.air();
  for (const queue of scene.queues) traffic.queue(queue);
  paintNodes(pen, scene, state.selection);
  traffic.losses();
  pen.text(
    scene.annotation,
    { x: 14, y: 22 },
    { size: 16, weight: 600, align: "left", hasHalo: true, room: camera.width - 230 },
  );
}
