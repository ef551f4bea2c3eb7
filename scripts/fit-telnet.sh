#!/bin/bash
# Writes libcore/app/telnet_gaps.h: quantiles of the gaps that ns-2's Telnet leaves between packets.
set -euo pipefail
cd "$(dirname "$0")/.."

seconds=500000

# A nam trace has the unrounded time at which each packet is offered to the link.
gaps() {
    ns /dev/stdin <<TCL | awk '$1 == "+" { printf "%.9g\n", $3 - last; last = $3 }'
set ns [new Simulator]
\$ns namtrace-all stdout
set near [\$ns node]
set far [\$ns node]
\$ns duplex-link \$near \$far 1Gb 0 DropTail
set telnet [[\$ns create-connection UDP \$near Null \$far 0] attach-app Telnet]
\$telnet set interval_ 0
\$ns at 0 "\$telnet start"
\$ns at $seconds {\$ns flush-trace; exit}
\$ns run
TCL
}

{
    cat <<C
/* Written by scripts/fit-telnet.sh, from $seconds s of ns-2's Telnet. Those follow tcplib, the
 * measurements of Peter Danzig and Sugih Jamin (1991). */
#ifndef NS_APP_TELNET_GAPS_H
#define NS_APP_TELNET_GAPS_H

static const struct telnet_gap {
    double probability, seconds;
} telnet_gaps[] = {
C
    # Each hundredth, and finer steps in the tail, which holds most of the mean.
    gaps | sort -g | awk '
        { gap[NR] = $1 }
        END {
            for (part = 0; part <= 10000; part += part < 9700 ? 100 : part < 9980 ? 20 : 2)
                printf "{%g, %.4g},\n", part / 10000, gap[1 + int(part * (NR - 1) / 10000)]
        }'
    printf '};\n\n#endif\n'
} | clang-format --assume-filename=libcore/app/telnet_gaps.h >libcore/app/telnet_gaps.h
