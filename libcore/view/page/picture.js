// Saves the network, or the charts, as a picture for a report.
import { AXIS_HEIGHT, TRACK_HEIGHT } from "nsview/charts.js";
import { make, prepare } from "nsview/dom.js";
import { clock } from "nsview/format.js";
import { paint } from "nsview/paint.js";
import { paintAxis, paintTrack } from "nsview/paint_charts.js";
import { Pen } from "nsview/pen.js";

/** @typedef {import("nsview/state.js").State} State */

/** Pixels of the picture for each on the screen. */
const SHARPNESS = 3;
const CAPTION_HEIGHT = 30;

/**
 * @param {State} state
 * @param {string} ending of the file's name
 * @param {{width: number, height: number}} size
 * @param {(pen: Pen) => void} draw
 */
function save(state, ending, { width, height }, draw) {
  const canvas = make("canvas", {});
  const name =
    String(state.run.header.begin.name ?? "")
      .replace(/^.*\/|\.\w+$/g, "")
      .replace(/[^\p{L}\p{N}_-]+/gu, "_") || "nsview";
  draw(new Pen(prepare(canvas, width, height, SHARPNESS), state.theme));
  make("a", { href: canvas.toDataURL("image/png"), download: `${name}-${ending}.png` }).click();
}

/**
 * The time, and the flows that fit beside it.
 * @param {Pen} pen
 * @param {State} state
 * @param {string} time
 * @param {{width: number, height: number}} above the size of the picture above it
 */
function paintCaption(pen, state, time, { width, height }) {
  const y = height + CAPTION_HEIGHT / 2;
  pen.box(pen.colours.paper, [0, height, width, CAPTION_HEIGHT]);
  let x = 38 + pen.text(`t = ${time} s`, { x: 14, y }, { weight: 600, align: "left" });
  const hasControl = state.run.events.streams.some((stream) => !stream.flow && stream.type !== "");
  for (const flow of [...[...state.run.flows].sort((a, b) => a.rank - b.rank), ...(hasControl ? [undefined] : [])]) {
    if (state.hiddenFlows.has(flow) || x > width - 140) continue;
    pen.box(state.theme.ofFlow(flow, state.time), [x, y - 6, 12, 12]);
    x += 36 + pen.text(flow?.name ?? "control packets", { x: x + 17, y }, { align: "left", room: 120 });
  }
}

/**
 * @param {State} state
 * @param {import("nsview/stage.js").Stage} stage
 */
export function saveNetwork(state, { camera, scene }) {
  const time = clock(state.time, Math.min(state.speed / 100, 1e-3));
  save(state, `${time}s`, { width: camera.width, height: camera.height + CAPTION_HEIGHT }, (pen) => {
    paint(pen, scene, state, camera);
    paintCaption(pen, state, time, camera);
  });
}

/**
 * @param {State} state
 * @param {import("nsview/charts.js").Charts} charts
 */
export function saveCharts(state, { tracks, scale }) {
  const height = 2 * TRACK_HEIGHT;
  save(state, "charts", { width: scale.width, height: AXIS_HEIGHT + tracks.length * height }, (pen) => {
    paintAxis(pen, scale, AXIS_HEIGHT);
    pen.context.translate(0, AXIS_HEIGHT);
    for (const track of tracks) {
      paintTrack(pen, track, scale, height);
      pen.context.translate(0, height);
    }
  });
}
