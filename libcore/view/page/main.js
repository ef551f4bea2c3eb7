// Loads the run, and starts the parts of the page.
import { startAddress } from "nsview/address.js";
import { Charts } from "nsview/charts.js";
import { startCommands } from "nsview/commands.js";
import { byId, make } from "nsview/dom.js";
import { startFilters } from "nsview/filters.js";
import { counted, quantity, rounded } from "nsview/format.js";
import { startInspector } from "nsview/inspector.js";
import { Player } from "nsview/player.js";
import { isPlaced } from "nsview/positions.js";
import { loadRun, opening } from "nsview/run.js";
import { Scrubber } from "nsview/scrubber.js";
import { Stage } from "nsview/stage.js";
import { State } from "nsview/state.js";

/** @typedef {import("nsview/run.js").Run} Run */

/** @param {Run} run */
function showTitle({ header, network, flows }) {
  const { name, params, units } = header.begin;
  const settings = Object.entries(params ?? {}).map(
    ([key, value]) =>
      `${key} = ${typeof value === "number" ? quantity(value, String(units?.[key] ?? ""), 6) : String(value)}`,
  );
  const facts = [
    counted(network.nodes.length, "node"),
    counted(flows.length, "flow"),
    quantity(header.end - header.start, "s", 4),
  ];
  byId("title").textContent = String(name || "Simulation").replace(header.begin.source ? /^.*\// : "", "");
  byId("subtitle").textContent = [
    ...(header.runs > 1 ? [`run ${header.run}`, `replication ${header.begin.replication ?? 0}`] : []),
    ...settings,
    ...facts,
  ].join(" · ");
  document.title = `${byId("title").textContent} · nsview`;
}

/** @param {Run} run */
function showNotices({ header, network }) {
  const notices = [...header.notices];
  const unplaced = network.nodes.filter((node) => node.isRadio && !isPlaced(node)).length;
  if (header.from > header.start || header.to < header.end)
    notices.push(
      `The animation covers ${rounded(header.from, 6)} to ${rounded(header.to, 6)} s; the charts and figures cover the whole run. For another part, run nsview again with --from and --to.`,
    );
  if (header.begin.filter !== undefined)
    notices.push(
      `The trace has been filtered (${header.begin.filter}), so packets and events are missing from links, queues and figures.`,
    );
  if (unplaced > 0)
    notices.push(
      `The trace has no positions for ${counted(unplaced, "radio")}, so they are drawn dashed, at guessed places.`,
    );
  byId("notices").replaceChildren(...notices.map((text) => make("p", {}, text)));
}

/** @param {State} state */
function showSwitches(state) {
  const radios = state.run.network.nodes.filter((node) => node.range > 0).length;
  byId("ranges").hidden = radios === 0;
  state.showsRanges = radios <= 12;
  state.on(["view"], () => (byId("ranges").ariaPressed = String(state.showsRanges)));
  state.on(["theme"], () => (byId("theme").textContent = state.theme.isDark ? "Light" : "Dark"));
}

async function start() {
  const run = await loadRun(byId("payload").textContent ?? "");
  const state = Object.assign(new State(run), opening(run));
  byId("payload").remove();
  showTitle(run);
  showNotices(run);
  showSwitches(state);
  const parts = {
    state,
    charts: new Charts(state),
    scrubber: new Scrubber(state),
    player: new Player(state),
    stage: new Stage(state),
  };
  startInspector(state);
  startFilters(state);
  startCommands(parts);
  if (!startAddress(state) && !matchMedia("(prefers-reduced-motion)").matches)
    state.change("pace", { isPlaying: true });
  state.flush();
  // For the tests, and for whoever wants to look from the browser's console.
  Object.assign(window, { nsview: parts });
}

start().catch((error) => {
  byId("notices").replaceChildren(
    make("p", {}, `This page cannot be shown. It may have been cut short, or the browser is too old. (${error})`),
  );
  throw error;
});
