// All that the page knows of its run, and the time and the speed at which it opens.
import { AT_RADIO, DEQ, Events, RECV, TRANSMIT, VAR } from "nsview/events.js";
import { readFlows } from "nsview/flows.js";
import { clamp, niceStep, quantile } from "nsview/format.js";
import { unpack } from "nsview/payload.js";
import { readNetwork } from "nsview/records.js";

/** @typedef {Awaited<ReturnType<typeof loadRun>>} Run */

/** @param {string} base64 */
export async function loadRun(base64) {
  const { header, columns } = await unpack(base64);
  const network = readNetwork(header);
  const flows = readFlows(header, network);
  return { header, network, flows, events: new Events(header, columns, network, flows) };
}

/**
 * The first event after which the network is about as busy as it usually is.
 * @param {Run} run
 */
function firstBusyEvent({ header, events }) {
  const { t, kind } = events.of;
  const first = events.countUntil(header.from - 1e-12);
  const count = events.countUntil(header.to) - first;
  const stretch = Math.max(1, Math.min(400, count >> 4));
  const starts = Array.from({ length: Math.max(0, Math.floor(count / stretch) - 1) }, (_, n) => first + n * stretch);
  const length = (/** @type {number} */ i) => t[i + stretch] - t[i];
  const usual = quantile(starts.map(length), 0.5) ?? 0;
  let i = starts.find((start) => length(start) <= 1.5 * usual && t[start] > t[first]) ?? first;
  while (
    i < first + count - 1 &&
    !(kind[i] === DEQ || (kind[i] === events.airKind && events.of.place[i] === AT_RADIO && events.streamOf(i).flow))
  )
    i++;
  return i < first + count - 1 ? i : first;
}

/**
 * On links, the slower crossings take about a second. Among radios, each of some twenty hops does.
 * @param {Run} run
 */
function suitableSpeed({ header, events }) {
  const { t, kind, ends, place } = events.of;
  /** @type {number[]} */
  const crossings = [];
  /** @type {number[]} */
  const hops = [];
  for (let i = 0; i < events.count && crossings.length < 50000; i++) {
    if (kind[i] === VAR) continue;
    if (place[i] === AT_RADIO && kind[i] === events.airKind && events.streamOf(i).flow) hops.push(t[i]);
    else if ((kind[i] === DEQ || kind[i] === TRANSMIT) && kind[i + ends[i]] === RECV)
      crossings.push(t[i + ends[i]] - t[i]);
  }
  const length = header.to - header.from;
  const twentyHops = quantile(
    hops.slice(20).map((time, n) => time - hops[n]),
    0.5,
  );
  const speed = (hops.length > crossings.length / 4 ? twentyHops : quantile(crossings, 0.85)) || length / 30;
  return niceStep(clamp(Math.min(speed * 0.5, length / 4), 1e-9, 1000));
}

/** A moment at which packets are on their way, and a speed at which the eye can follow them. @param {Run} run */
export function opening(run) {
  const { header, events } = run;
  const speed = suitableSpeed(run);
  const i = firstBusyEvent(run);
  if (i >= events.count) return { time: header.from, speed };
  const lasts = events.until[i] > 0 ? events.until[i] - events.of.t[i] : 0.6 * speed;
  return { time: clamp(events.of.t[i] + Math.min(lasts / 2, speed), header.from, header.to), speed };
}
