// A packet's life, step by step.
import {
  DECODE,
  DELIVER,
  DEQ,
  DISCARD,
  DROP,
  ENQ,
  FORWARD,
  HEAR,
  RECV,
  SEND,
  TO_ALL,
  TRANSMIT,
} from "nsview/events.js";
import { counted, quantity } from "nsview/format.js";
import { longReason } from "nsview/reasons.js";

/** @typedef {import("nsview/events.js").Events} Events */
/** @typedef {{t: number, text: string, isLoss: boolean}} Step */

/**
 * @param {Events} events
 * @param {number} i
 * @returns {string} empty if an earlier step has told of it
 */
function onLink(events, i) {
  const { t, kind, ends, qlen, tx } = events.of;
  const { links } = events.network;
  const link = links[events.link[i]];
  const end = i + ends[i];
  const lasted = quantity(t[end] - t[i], "s");
  if (kind[i] === ENQ) {
    const behind = qlen[i] > 1 ? `, behind ${counted(qlen[i] - 1, "packet")}` : "";
    if (ends[i] === 0) return `Joined the queue of ${link.title}${behind}`;
    return t[end] > t[i] ? `Waited ${lasted} in the queue of ${link.title}${behind}` : "";
  }
  if (kind[i] !== DEQ && kind[i] !== TRANSMIT) return "";
  if (kind[end] === TRANSMIT && ends[i] > 0)
    return kind[i] === TRANSMIT
      ? `Sent on ${link.to.title}, and again ${lasted} later`
      : t[end] > t[i]
        ? `Waited ${lasted} for ${link.to.title}`
        : "";
  if (kind[end] !== RECV) return `Set out on ${link.title}`;
  const sending = tx[i] > 0 ? `, of which ${quantity(tx[i], "s")} to transmit` : "";
  return `Crossed ${link.from.name} → ${links[events.link[end]].to.name} in ${lasted}${sending}`;
}

/**
 * @param {Events} events
 * @param {number} i
 * @param {number} sentAt NaN if that is not in the page
 */
function describe(events, i, sentAt) {
  const { t, kind, at, to } = events.of;
  const name = (/** @type {number} */ id) => events.network.find(id)?.title ?? `node ${id}`;
  const link = events.network.links[events.link[i]];
  const place = link ? `on ${link.title}` : `at ${name(at[i])}`;
  const target = to[i] >= 0 ? ` to ${name(to[i])}` : to[i] === TO_ALL ? " to all in range" : "";
  if (kind[i] === DROP) return `Dropped ${place}: ${longReason(events.why(i))}`;
  if (kind[i] === DISCARD) return `A copy was discarded ${place}: ${longReason(events.why(i))}`;
  if (link) return onLink(events, i);
  if (kind[i] === SEND) return `Sent by ${name(at[i])}`;
  if (kind[i] === DELIVER)
    return `Delivered ${place}${Number.isNaN(sentAt) ? "" : `, ${quantity(t[i] - sentAt, "s")} after it was sent`}`;
  if (kind[i] === FORWARD) return `Routed by ${name(at[i])}${target}`;
  if (kind[i] === TRANSMIT) return `Transmitted by ${name(at[i])}${target}`;
  return kind[i] === DECODE
    ? `Received by ${name(at[i])}`
    : kind[i] === HEAR
      ? `Reached the routing of ${name(at[i])}`
      : "";
}

/**
 * @param {Events} events
 * @param {number} chosen one of the packet's events
 */
export function journeyOf(events, chosen) {
  const { t, kind, uid } = events.of;
  /** @type {Step[]} */
  const steps = [];
  let [sentAt, hasEnded] = [NaN, false];
  for (let i = uid.indexOf(uid[chosen]); i >= 0; i = uid.indexOf(uid[chosen], i + 1)) {
    if (!events.areOfOnePacket(i, chosen)) continue;
    if (kind[i] === SEND && Number.isNaN(sentAt)) sentAt = t[i];
    if (kind[i] === DISCARD && steps.at(-1)?.isLoss && steps.at(-1)?.t === t[i]) continue;
    hasEnded ||= kind[i] === DROP || kind[i] === DELIVER;
    const text = describe(events, i, sentAt);
    if (text !== "") steps.push({ t: t[i], text, isLoss: kind[i] === DROP });
  }
  return { steps, isWhole: !Number.isNaN(sentAt) && hasEnded };
}
