// Works out from a trace's records where the packets are, with none of the viewer's code, and compares.
import assert from "node:assert/strict";
import { near } from "./viewer.js";

const linkOf = ({ from, to }) => `${from}-${to}`;
const keyOf = ({ link, uid, type }) => `${link} ${type} ${uid}`;

/** Replays the records up to `t`. A packet's first bit leaves at its `deq`, and its last `tx` later. */
export function trafficAt(records, t) {
  const [delays, waiting, crossing] = [new Map(), new Map(), new Map()];
  for (const record of records) {
    if (record.t > t) break;
    if (record.ev === "link_info") delays.set(linkOf(record), record.delay);
    const packet = { ...record, link: linkOf(record) };
    if (["deq", "drop"].includes(record.ev)) waiting.delete(keyOf(packet));
    if (["recv", "drop"].includes(record.ev)) crossing.delete(keyOf(packet));
    if (record.ev === "enq") waiting.set(keyOf(packet), packet);
    if (record.ev === "deq") crossing.set(keyOf(packet), packet);
  }
  const queues = {};
  for (const { link, uid } of waiting.values()) (queues[link] ??= []).push(uid);
  const packets = [...crossing.values()].map((packet) => ({
    ...packet,
    front: Math.min(1, (t - packet.t) / delays.get(packet.link)),
    back: Math.max(0, (t - packet.t - packet.tx) / delays.get(packet.link)),
  }));
  return { packets, queues };
}

export const uidsInQueues = ({ queues }) =>
  Object.fromEntries(Object.entries(queues).map(([link, waiting]) => [link, waiting.map(({ uid }) => uid)]));

/**
 * Checks the page at each time, and gives how many packets it has seen on links and in queues.
 * @param {(link: string) => number} marginOn how far a packet may be from its place, as a share of the link
 */
export async function checkTraffic(view, records, times, marginOn = () => 1e-4) {
  const seen = { crossing: 0, waiting: 0 };
  for (const t of times) {
    const [scene, expected] = [await view.scene(t), trafficAt(records, t)];
    assert.deepEqual(scene.packets.map(keyOf).sort(), expected.packets.map(keyOf).sort(), `on links at ${t}`);
    assert.deepEqual(uidsInQueues(scene), expected.queues, `in queues at ${t}`);
    for (const packet of expected.packets) {
      const drawn = scene.packets.find((each) => keyOf(each) === keyOf(packet));
      for (const end of ["front", "back"])
        near(drawn[end], packet[end], marginOn(packet.link), `${end} of ${keyOf(packet)} at ${t}`);
    }
    seen.crossing += expected.packets.length;
    seen.waiting += Object.values(expected.queues).flat().length;
  }
  return seen;
}

/** Times spread over a span, at which it is unlikely that anything happens. */
export const timesIn = (from, to, count) =>
  Array.from({ length: count }, (_, n) => from + ((to - from) * (n + Math.SQRT1_2)) / count);
