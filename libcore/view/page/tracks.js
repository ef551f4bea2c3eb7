// Chooses the charts, and the lines in each, by what is selected and what the filters show.
import { quantity } from "nsview/format.js";

/** @typedef {import("nsview/state.js").State} State */
/** @typedef {import("nsview/samples.js").Samples} Samples */
/** @typedef {import("nsview/flows.js").Flow} Flow */

/** @typedef {{name: string, colour: string, look: "steps" | "dots" | "crosses", points: import("nsview/samples.js").Points}} Line */
/** @typedef {{title: string, note: string, unit: string, startsAtZero: boolean, lines: Line[]}} Track */

const MOST_LINES = 8;

/**
 * Sorts items into lists by a key.
 * @template Item, Key
 * @param {Iterable<Item>} items
 * @param {(item: Item) => Key} keyOf
 */
function grouped(items, keyOf) {
  /** @type {Map<Key, Item[]>} */
  const groups = new Map();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return groups;
}

/** The selected flow, or that of the selected packet. @param {State} state */
const chosenFlow = ({ selection: { flow, event }, run }) =>
  flow ?? (event === undefined ? undefined : run.events.streamOf(event).flow);

/**
 * @param {State} state
 * @param {string} kind
 */
const subjectsOf = (state, kind) =>
  state.run.header.series.filter((series) => series.kind === kind).map((series) => series.subject);

/**
 * The flows that the filters show: the chosen one, and then the largest.
 * @param {State} state
 */
function leadingFlows(state) {
  const { flows } = state.run;
  const largest = [...subjectsOf(state, "throughput"), ...subjectsOf(state, "sequence")].map(([index]) => flows[index]);
  const all = new Set([chosenFlow(state), ...largest, ...flows]);
  return /** @type {Flow[]} */ ([...all].filter((flow) => flow && !state.hiddenFlows.has(flow)));
}

/**
 * @param {State} state
 * @param {Samples} samples
 * @returns {Track}
 */
function throughputTrack(state, samples) {
  const all = leadingFlows(state);
  const flows = all
    .filter((flow) => samples.covers("throughput", flow.index, state.span))
    .slice(0, MOST_LINES)
    .sort((a, b) => a.rank - b.rank);
  const share = flows.length < all.length ? `; ${flows.length} of ${all.length}` : "";
  return {
    title: "Throughput",
    unit: "bit/s",
    startsAtZero: true,
    note: `per ${quantity(samples.rateStep(state.span), "s")}${share}`,
    lines: flows.map((flow) => ({
      name: flow.name,
      colour: state.theme.ofFlow(flow, Infinity),
      look: "steps",
      points: samples.throughput(flow.index, state.span),
    })),
  };
}

/**
 * @param {State} state
 * @param {Samples} samples
 * @returns {Track}
 */
function queueTrack(state, samples) {
  const { network } = state.run;
  const chosen = state.selection.link;
  const longest = subjectsOf(state, "queue")
    .slice(0, 3)
    .map(([from, to]) => network.link(from, to));
  const links =
    chosen && state.run.header.hasQueues
      ? [chosen]
      : longest.filter((link) => link.longestQueue >= longest[0].longestQueue / 10);
  const colours = [state.theme.of.ink, state.theme.nth(4), state.theme.nth(5)];
  return {
    title: "Queue",
    note: "packets",
    unit: "",
    startsAtZero: true,
    lines: links.map((link, n) => ({
      name: String(link.info.name ?? link.title),
      colour: colours[n],
      look: "steps",
      points: samples.values("queue", link.index, state.span),
    })),
  };
}

/**
 * A track for each name, such as cwnd, with a line for each object that has it.
 * @param {State} state
 * @param {Samples} samples
 * @returns {Track[]}
 */
function variableTracks(state, samples) {
  const {
    header,
    flows,
    events: { words },
  } = state.run;
  const owners = new Map(flows.flatMap((flow) => flow.objects.map((object) => [object, flow])));
  const variables = header.variables
    .map(({ object, name, unit }, index) => ({
      index,
      object: words[object],
      name: words[name],
      unit: words[unit],
      flow: owners.get(words[object]),
    }))
    .filter(
      ({ flow, index }) => !(flow && state.hiddenFlows.has(flow)) && samples.covers("variable", index, state.span),
    )
    .sort(
      (a, b) =>
        Number(b.flow !== undefined && b.flow === chosenFlow(state)) -
        Number(a.flow !== undefined && a.flow === chosenFlow(state)),
    );
  return [...grouped(variables, (variable) => variable.name)].map(([title, group]) => {
    const isScaled = group[0].unit === "s" || group[0].unit === "bit/s";
    return {
      title,
      note: isScaled ? "" : group[0].unit,
      unit: isScaled ? group[0].unit : "",
      startsAtZero: true,
      lines: group.slice(0, MOST_LINES).map(({ flow, object, index }, n) => ({
        name: flow?.name ?? object,
        colour: flow ? state.theme.ofFlow(flow, Infinity) : state.theme.nth(n),
        look: "steps",
        points: samples.values("variable", index, state.span),
      })),
    };
  });
}

/**
 * @param {State} state
 * @param {Samples} samples
 * @returns {Track[]}
 */
function sequenceTrack(state, samples) {
  const { theme, span } = state;
  const acknowledged = new Set(state.run.events.streams.filter((stream) => stream.isAck).map((stream) => stream.flow));
  const flows = leadingFlows(state);
  const flow = chosenFlow(state) ?? flows.find((each) => acknowledged.has(each)) ?? flows.at(0);
  if (!flow) return [];
  /** @type {Line[]} */
  const lines = [
    {
      name: "sent",
      colour: theme.ofFlow(flow, Infinity),
      look: "dots",
      points: samples.values("sequence", flow.index, span),
    },
    { name: "acked", colour: theme.of.faint, look: "steps", points: samples.values("ack", flow.index, span) },
    { name: "dropped", colour: theme.of.alarm, look: "crosses", points: samples.values("drop", flow.index, span) },
  ];
  for (const line of lines) if (line.look !== "steps") line.points = line.points.filter(([t]) => t >= span.from);
  return [
    {
      title: "Sequence",
      note: flow.name,
      unit: "",
      startsAtZero: false,
      lines: lines.filter(
        (line, n) => line.points.length > 0 || (n === 0 && samples.binned.has(`sequence ${flow.index} 0`)),
      ),
    },
  ];
}

/**
 * @param {State} state
 * @param {Samples} samples
 */
export function chooseTracks(state, samples) {
  const hasDeliveries = subjectsOf(state, "throughput").length > 0;
  const [sequence, variables] = [sequenceTrack(state, samples), variableTracks(state, samples)];
  const tracks = [
    ...(hasDeliveries ? [throughputTrack(state, samples)] : []),
    ...(state.selection.flow
      ? [...sequence, ...variables, queueTrack(state, samples)]
      : [queueTrack(state, samples), ...variables, ...sequence]),
  ];
  return tracks.filter((track) => track.lines.length > 0);
}
