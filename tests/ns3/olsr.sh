#!/bin/bash
# Usage: olsr.sh measure PEER   runs the networks of olsr.lua in ns-3, whose program is PEER
#        olsr.sh compare FILE   sets ours beside such figures, as those kept in olsr.jsonl
set -euo pipefail

here=$(dirname "$0")

# Our trace tells ns-3 of every position, leg and packet.
measure() {
    local speed network
    for speed in 0 5 20; do
        for network in {1..20}; do
            nsgen "$here/olsr.lua" --set "speed=$speed" --set "network=$network" | nsrun --events send | jq -r '
                if .ev == "place" then "place \(.node) \(.x) \(.y)"
                elif .ev == "move" then "move \(.t) \(.node) \(.x) \(.y) \(.to_x) \(.to_y) \(.speed)"
                elif .ev == "send" then "send \(.t) \(.node) \(.dst)"
                else empty end' | "$1" --until=120 "--RngRun=$network" |
                jq -c "{speed: $speed, network: $network} + if $speed == 0 then {relays, hops} else {sent, delivered} end"
        done
    done
}

compare() {
    nsgen "$here/olsr.lua" | nsrun --events none | grep -E '^\{"ev":"(begin|place|olsr|flow)"' |
        jq -sc --slurpfile theirs "$1" -f "$here/olsr.jq"
}

case $1 in
measure) measure "$2" ;;
compare) compare "$2" ;;
*) exit 2 ;;
esac
