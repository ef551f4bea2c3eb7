# Each TCP segment that is sent again
include "nspipe";

foreach (packets | select(.ev == "send" and .type == "tcp")) as $packet (
  {highest: {}};
  "\($packet.run) \($packet | ends)" as $flow
  | .repeated = ($packet.seq <= (.highest[$flow] // -1))
  | if .repeated then . else .highest[$flow] = $packet.seq end;
  select(.repeated) | $packet | {run, t, flow, seq, uid}
)
