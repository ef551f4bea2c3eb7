# The figures of each flow of one run, computed the slow and plain way, to set beside nsstat's.

def mean: add / length;
def rank($fraction): sort | .[(length * $fraction | ceil) - 1];

[inputs | select(.uid != null and .type != "ack")]
| group_by(.flow)[]
| map(select(.ev == "send")) as $sent
| map(select(.ev == "deliver")) as $delivered
| (map(select(.ev == "drop")) | length) as $dropped
| INDEX($sent[]; .uid) as $sending
| ($delivered | map(.t - $sending["\(.uid)"].t)) as $delays
| ($delivered[-1].t - $sending["\($delivered[0].uid)"].t) as $seconds
| {
    throughput: (($delivered | map(.size) | add) * 8 / $seconds),
    goodput: (($delivered | map(.payload) | add) * 8 / $seconds),
    delay: ($delays | mean),
    delay_p50: ($delays | rank(0.5)),
    delay_p99: ($delays | rank(0.99)),
    delay_max: ($delays | max),
    jitter: ([range(1; $delays | length) | $delays[.] - $delays[. - 1] | fabs] | mean),
    sent: ($sent | length),
    delivered: ($delivered | length),
    dropped: $dropped,
    in_flight: (($sent | length) - ($delivered | length) - $dropped),
    loss: ($dropped / ($sent | length)),
    retransmissions: (($sent | length) - ($sent | map(.seq) | unique | length)),
  }
