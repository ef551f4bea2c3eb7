// Everything that a button or a key does, in one table, which also fills the list of keys.
import { byId, make } from "nsview/dom.js";
import { saveCharts, saveNetwork } from "nsview/picture.js";
import { Theme } from "nsview/theme.js";

/**
 * @typedef {object} Parts
 * @property {import("nsview/state.js").State} state
 * @property {import("nsview/stage.js").Stage} stage
 * @property {import("nsview/charts.js").Charts} charts
 * @property {import("nsview/player.js").Player} player
 */

/** A key, the id of a button or "", and the action. @typedef {[string, string, () => void]} Binding */
/** @typedef {{keys: string, help: string, bindings: Binding[]}} Command */

const NUDGE = 30;

/** @param {string} keys @param {string} help @param {Binding[]} bindings @returns {Command} */
const command = (keys, help, ...bindings) => ({ keys, help, bindings });

/**
 * @param {string} button
 * @param {string[]} parts
 */
function toggle(button, ...parts) {
  const isShown = byId(button).ariaPressed !== "true";
  byId(button).ariaPressed = String(isShown);
  for (const part of parts) byId(part).hidden = !isShown;
}

/**
 * @param {import("nsview/state.js").State} state
 * @param {1 | -1} direction
 */
function selectNextNode(state, direction) {
  const { nodes } = state.run.network;
  const index = state.selection.node?.index ?? Math.min(0, -direction);
  state.select({ node: nodes.at((index + direction) % nodes.length) });
}

/** @param {Parts} parts */
function timeCommands({ state, player, charts }) {
  return [
    command("Space", "Play or pause", [" ", "play", () => player.toggle()]),
    command(
      "← →",
      "Go back or on by half a second of play",
      ["ArrowLeft", "", () => player.skip(-0.5)],
      ["ArrowRight", "", () => player.skip(0.5)],
    ),
    command(
      "↓ ↑",
      "Play slower or faster",
      ["ArrowDown", "", () => player.changeSpeed(-1)],
      ["ArrowUp", "", () => player.changeSpeed(1)],
    ),
    command(
      ", .",
      "Step to the previous or next event",
      [",", "previous-event", () => player.stepToEvent(-1)],
      [".", "next-event", () => player.stepToEvent(1)],
    ),
    command(
      "Shift+D, D",
      "Step to the previous or next drop",
      ["D", "previous-drop", () => player.stepToDrop(-1)],
      ["d", "next-drop", () => player.stepToDrop(1)],
    ),
    command("H", "Hurry through idle times, or not", [
      "h",
      "skip-idle",
      () => state.change("pace", { skipsIdle: !state.skipsIdle }),
    ]),
    command(
      "Home, End",
      "Go to the start or the end",
      ["Home", "restart", () => state.seek(0)],
      ["End", "", () => state.seek(Infinity)],
    ),
    command(
      "[ ] W",
      "Zoom the charts out, in, or to the whole run",
      ["[", "", () => charts.zoom(0.25)],
      ["]", "", () => charts.zoom(4)],
      ["w", "whole-run", () => charts.show(state.wholeRun)],
    ),
  ];
}

/** @param {Parts} parts */
function viewCommands({ state, stage, charts }) {
  const arrows = Object.entries({ Left: [-1, 0], Right: [1, 0], Up: [0, -1], Down: [0, 1] });
  return [
    command(
      "− + 0",
      "Zoom the network out, in, or to fit",
      ["-", "zoom-out", () => stage.zoom(1 / 1.4)],
      ["+", "zoom-in", () => stage.zoom(1.4)],
      ["=", "", () => stage.zoom(1.4)],
      ["0", "fit", () => stage.fit()],
    ),
    command(
      "Shift+arrows",
      "Pan, or move the selected node",
      ...arrows.map(
        ([name, [dx, dy]]) =>
          /** @type {Binding} */ ([`Shift+Arrow${name}`, "", () => stage.nudge(dx * NUDGE, dy * NUDGE)]),
      ),
    ),
    command(
      "Shift+N, N",
      "Select the previous or next node",
      ["N", "", () => selectNextNode(state, -1)],
      ["n", "", () => selectNextNode(state, 1)],
    ),
    command("Esc", "Select nothing", ["Escape", "", () => state.select({})]),
    command("R", "Show or hide the radios' ranges", [
      "r",
      "ranges",
      () => state.change("view", { showsRanges: !state.showsRanges }),
    ]),
    command(
      "C, I",
      "Show or hide the charts, or the side panel",
      ["c", "toggle-charts", () => toggle("toggle-charts", "charts", "chart-tools")],
      ["i", "toggle-panel", () => toggle("toggle-panel", "panel")],
    ),
    command("T", "Change between light and dark", [
      "t",
      "theme",
      () => state.change("theme", { theme: new Theme(!state.theme.isDark) }),
    ]),
    command(
      "S, Shift+S",
      "Save the network, or the charts, as a picture",
      ["s", "save", () => saveNetwork(state, stage)],
      ["S", "save-charts", () => saveCharts(state, charts)],
    ),
    command("?", "List these keys", ["?", "help", () => /** @type {HTMLDialogElement} */ (byId("keys")).showModal()]),
  ];
}

/** Whether the key belongs to the browser, or to the control that has the focus. @param {KeyboardEvent} event */
function isTaken({ target, key, ctrlKey, metaKey, altKey }) {
  const owners =
    key === " " ? "input, select, dialog, button:focus-visible" : "input:not([type=checkbox]), select, dialog";
  return ctrlKey || metaKey || altKey || (target instanceof Element && target.closest(owners) !== null);
}

/** @param {Parts} parts */
export function startCommands(parts) {
  const commands = [...timeCommands(parts), ...viewCommands(parts)];
  const bindings = commands.flatMap((each) => each.bindings);
  const actions = new Map(bindings.map(([key, , action]) => [key, action]));
  for (const [, button, action] of bindings) if (button !== "") byId(button).onclick = action;
  byId("keys")
    .querySelector("dl")
    ?.append(...commands.flatMap(({ keys, help }) => [make("dt", {}, keys), make("dd", {}, help)]));
  // After a click the keys are the page's again, and Space does not press the same button.
  addEventListener(
    "click",
    ({ target, detail }) =>
      detail > 0 &&
      target instanceof Element &&
      /** @type {HTMLElement | null} */ (target.closest("button, [type=checkbox]"))?.blur(),
  );
  addEventListener("keydown", (event) => {
    const action = actions.get(event.shiftKey && event.key.startsWith("Arrow") ? `Shift+${event.key}` : event.key);
    if (!action || isTaken(event)) return;
    event.preventDefault();
    action();
  });
}
