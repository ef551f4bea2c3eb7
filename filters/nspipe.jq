# Helpers for traces and results. Use them with: jq -L filters 'include "nspipe"; ...'

# Whether a record is about one packet.
def is_packet: has("uid");

# The records about packets, from all the input. For use with jq -n.
def packets: inputs | select(is_packet);

# The rows of results, from all the input. For use with jq -n.
def rows: inputs | select(has("ev") | not);

# Where a record happened: "node 3", or "2->3" for a link.
def place: if has("node") then "node \(.node)" else "\(.from)->\(.to)" end;

# The two ends of a packet's flow, as node.port: "0.0->3.1".
def ends: "\(.src).\(.sport)->\(.dst).\(.dport)";

# Counts a stream by key: one {key, count} for each, in order of key. It holds only the counts.
def count_by(stream; key):
  reduce (stream | key) as $key ({}; .[$key | tojson] += 1)
  | to_entries | map({key: (.key | fromjson), count: .value}) | sort_by(.key)[];

# A number with at most this many significant digits.
def significant($digits):
  if . == 0 then 0
  else ($digits - 1 - (fabs | log10 | floor)) as $shift
    | if $shift > 0 then (. * pow(10; $shift) | round) / pow(10; $shift)
      else (. / pow(10; -$shift) | round) * pow(10; -$shift) end
  end;

# The value of --arg NAME. Without it, prints the advice and fails.
def argument($name; $advice):
  $ARGS.named[$name] // ("this recipe needs --arg \($name)=\($advice)\n" | halt_error(2));
