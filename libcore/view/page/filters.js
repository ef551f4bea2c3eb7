// The legend of flows, and the filters by flow, type and node.
import { byId, linkButton, make } from "nsview/dom.js";

/** @typedef {import("nsview/state.js").State} State */

const MOST_FLOWS = 200;
const MOST_NODES = 5000;

/**
 * A box that takes an item out of a set of hidden ones, or puts it in.
 * @template T
 * @param {State} state
 * @param {Set<T>} hidden
 * @param {T} item
 * @param {string} name
 */
function checkbox(state, hidden, item, name) {
  const box = make("input", { type: "checkbox", ariaLabel: `Show ${name}` });
  box.onchange = () => {
    hidden[box.checked ? "delete" : "add"](item);
    state.change("filter");
  };
  state.on(["filter"], () => (box.checked = !hidden.has(item)));
  return box;
}

/**
 * @param {State} state
 * @param {import("nsview/flows.js").Flow | undefined} flow none for the control packets
 */
function flowChoice(state, flow) {
  const name = flow?.name ?? "control packets";
  const swatch = make("span", { className: "swatch" });
  const text = flow && flow.detail !== name ? `${name} · ${flow.detail}` : name;
  const label = flow
    ? Object.assign(
        linkButton(text, () => state.select({ flow })),
        { title: text },
      )
    : text;
  const isRestyled = flow !== undefined && flow.style.times.some((t) => t > 0);
  state.on(
    isRestyled ? ["theme", "time"] : ["theme"],
    () => (swatch.style.background = state.theme.ofFlow(flow, state.time)),
  );
  return make("div", { className: "choice" }, checkbox(state, state.hiddenFlows, flow, name), swatch, label);
}

/** @param {State} state */
function flowChoices(state) {
  const { flows, events } = state.run;
  const hasControl = events.streams.some((stream) => !stream.flow && stream.type !== "");
  const listed = [
    ...[...flows].sort((a, b) => a.rank - b.rank).slice(0, MOST_FLOWS),
    ...(hasControl ? [undefined] : []),
  ];
  const hideAll = () => {
    for (const flow of [...flows, undefined]) state.hiddenFlows.add(flow);
    state.change("filter");
  };
  const showAll = () => {
    state.hiddenFlows.clear();
    state.change("filter");
  };
  return [
    make(
      "h3",
      { className: "heading" },
      "Flows",
      make("span", {}, linkButton("All", showAll), " · ", linkButton("None", hideAll)),
    ),
    make("div", { id: "flows" }, ...listed.map((flow) => flowChoice(state, flow))),
    make(
      "p",
      { className: "hint" },
      flows.length > MOST_FLOWS ? `These are the first ${MOST_FLOWS}. Click a packet to reach any other.` : "",
    ),
  ];
}

/** @param {State} state */
function typeChoices(state) {
  const types = [...new Set(state.run.events.streams.map((stream) => stream.type))].filter(Boolean);
  const choices = types.map((type) =>
    make("label", { className: "choice" }, checkbox(state, state.hiddenTypes, type, `${type} packets`), type),
  );
  return [make("h3", {}, "Types"), make("div", { className: "types" }, ...choices)];
}

/** @param {State} state */
function nodeChoice(state) {
  const { network } = state.run;
  const nodes = [...network.nodes].sort((a, b) => a.id - b.id).slice(0, MOST_NODES);
  const options = nodes.map((node) => make("option", { value: String(node.id) }, `From, to or at ${node.title}`));
  const select = make(
    "select",
    { id: "only-node", ariaLabel: "Show the packets of one node" },
    make("option", { value: "" }, "All nodes"),
    ...options,
  );
  select.onchange = () =>
    state.change("filter", { onlyNode: select.value === "" ? undefined : network.find(Number(select.value)) });
  state.on(["filter"], () => (select.value = String(state.onlyNode?.id ?? "")));
  return [make("h3", {}, "Node"), select];
}

/** A long list of flows comes last, where it hides nothing. @param {State} state */
export function startFilters(state) {
  const [flows, others] = [flowChoices(state), [...typeChoices(state), ...nodeChoice(state)]];
  byId("filters").append(...(state.run.flows.length > 8 ? [...others, ...flows] : [...flows, ...others]));
}
