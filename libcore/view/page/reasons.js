// Why packets are lost, in words: briefly for the picture, and as a clause for the panel.
// docs/records.md has the whole list; a reason that is not here is shown as the trace has it.

const REASONS = new Map([
  ["overflow", ["queue full", "the queue was full"]],
  ["early", ["early drop", "the queue chose it at random, to signal congestion"]],
  ["forced", ["forced drop", "the average queue was above RED's limit"]],
  ["error", ["error", "an error model hit it"]],
  ["retry_limit", ["retry limit", "every attempt to send it failed"]],
  ["link_failed", ["link failed", "the link failed, or the next hop could not be reached"]],
  ["link_down", ["link down", "the link was down when it came"]],
  ["no_route", ["no route", "the node had no route for it"]],
  ["ttl", ["TTL", "it had crossed too many links"]],
  ["arp", ["ARP", "ARP had no room to keep it"]],
  ["route_buffer", ["route buffer full", "too many packets were waiting for a route"]],
  ["send_buffer", ["send buffer full", "too many packets were waiting for a route"]],
  ["expired", ["expired", "it had waited too long for a route"]],
  ["timeout", ["timeout", "it had waited too long for a route"]],
  ["unheard", ["unheard", "no radio took it"]],
  ["loop", ["loop", "it came back to its source"]],
  ["no_energy", ["battery empty", "the battery was empty"]],
  ["collision", ["collision", "it collided with another frame"]],
  ["excessive_collisions", ["16 collisions", "its sender gave up after 16 collisions"]],
  ["duplicate", ["duplicate", "the node had received it before"]],
  ["no_members", ["no members", "no member of its group lay beyond"]],
  ["wrong_link", ["wrong link", "it came by a link that is not on the way to its source"]],
  ["handoff", ["handoff", "its next hop had left the satellite's channel"]],
  ["no_ack", ["no ACK", "no attempt to send it was acknowledged"]],
  ["channel_busy", ["channel busy", "the channel was busy at every assessment"]],
  ["too_long", ["too long", "it did not fit into a frame"]],
  ["interference", ["collision", "other frames on the air drowned it"]],
  ["queue", ["queue", "the queue turned it away"]],
  ["link", ["link", "it was lost on the link, by an error or a failure"]],
  ["", ["dropped", "the trace gives no reason"]],
  ["unknown", ["dropped", "the trace gives no reason"]],
]);

/** The codes of ns-2's wireless traces. */
const CODES = new Map(
  Object.entries({
    CBK: "link_failed",
    NRTE: "no_route",
    TTL: "ttl",
    LOOP: "loop",
    IFQ: "route_buffer",
    TOUT: "timeout",
    ARP: "arp",
    RET: "retry_limit",
    COL: "collision",
    LQI: "interference",
    DUP: "duplicate",
    END: "end of the run",
    SAL: "salvage_limit",
  }),
);

/**
 * @param {string} why
 * @param {0 | 1} length
 */
function inWords(why, length) {
  const ours = CODES.get(why) ?? why;
  return (REASONS.get(ours)?.[length] ?? ours.replaceAll("_", " ")) + (ours === why ? "" : ` (${why})`);
}

/** @param {string} why */
export const shortReason = (why) => inWords(why, 0);

/** @param {string} why */
export const longReason = (why) => inWords(why, 1);
