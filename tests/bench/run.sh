#!/bin/bash
# Usage: run.sh [NAME]...
# Times each of our commands and its peer in turns, and prints the best of ROUNDS (3) for both.
set -euo pipefail

here=$(cd "$(dirname "$0")" && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
nsrun --list --format jsonl >models.jsonl

# Throughput for each flow, as people compute it.
# shellcheck disable=SC2016 # these are awk's and jq's variables
{
    echo '$1 == "r" && $5 == "tcp" && $4 == int($10) { bytes[$8] += $6 } END { for (f in bytes) print f, bytes[f] }' >sum.awk
    echo 'reduce (inputs | select(.ev == "deliver" and .type == "tcp")) as $r ({}; .["\($r.flow)"] += $r.size)' >sum.jq
}

# prepare SCRIPT [NSGEN OPTION]...: writes s.jsonl, and for ns-2 quiet.tcl and traced.tcl. Without its
# unused packet headers ns-2 is about twice as fast.
prepare() {
    local translate=(jq -nr --slurpfile models models.jsonl -f "$here/../conformance/to-ns2.jq"
        --arg before "remove-all-packet-headers; add-packet-header Flags IP TCP RTP ${headers:-}")
    nsgen "$here/$1.lua" "${@:2}" >s.jsonl
    "${translate[@]}" s.jsonl >quiet.tcl
    "${translate[@]}" --arg trace /dev/stdout s.jsonl >traced.tcl
}

# Prints the seconds and the peak kilobytes of a command.
measure() {
    local began=$EPOCHREALTIME
    /usr/bin/time -f %M -o peak bash -o pipefail -c "$1" >/dev/null
    echo "$began $EPOCHREALTIME $(cat peak)" | awk '{ print $2 - $1, $3 }'
}

# race NAME OURS PEER
race() {
    for _ in $(seq "${ROUNDS:-3}"); do
        echo "$(measure "$2") $(measure "$3")"
    done | awk -v name="$1" '
        NR == 1 || $1 < ours { ours = $1 }
        NR == 1 || $3 < peer { peer = $3 }
        END { printf "%-12s %8.3f s %5.0f MB  against %8.3f s %5.0f MB  %7.1fx\n", name, ours, $2 / 1024, peer, $4 / 1024, peer / ours }'
}

# alone NAME COMMAND
alone() {
    measure "$2" | awk -v name="$1" '{ printf "%-12s %8.3f s %5.0f MB\n", name, $1, $2 / 1024 }'
}

engine() {
    prepare "$1"
    race "$1" 'nsrun --events none s.jsonl' 'ns quiet.tcl'
}

lan() {
    headers='Mac LL' prepare lan
    race lan 'nsrun --events none s.jsonl' 'ns quiet.tcl 2>&1'
}

module() {
    prepare dumbbell
    nsgen "$here/dumbbell.lua" --set queue=lua_droptail >s.jsonl
    race module 'nsrun --events none s.jsonl' 'ns quiet.tcl'
}

# Both write a line for each response.
web() {
    prepare web
    # shellcheck disable=SC2016 # Tcl's variables
    sed -i 's|^$ns run|$o(web1) set-outfile /dev/null; &|' quiet.tcl
    race web 'nsrun --events none s.jsonl' 'ns quiet.tcl'
    for seconds in 100 5000; do
        nsgen "$here/web.lua" --set seconds=$seconds >s.jsonl
        alone "web-${seconds}s" 'nsrun --events none s.jsonl | nsstat --http'
    done
}

# Both write the lines of agents and routers to a file.
wireless() {
    local write='nsrun --format ns2 --events send,deliver,drop,forward,hear s.jsonl >trace'
    for case in aodv,50,100 dsdv,50,100 dsr,50,100 aomdv,50,100 aodv,500,20 dsdv,500,20; do
        IFS=, read -r routing nodes seconds <<<"$case"
        nsgen "$here/manet.lua" --set "routing=$routing" --set "nodes=$nodes" --set "seconds=$seconds" >s.jsonl
        jq -nr --slurpfile models models.jsonl -f "$here/../conformance/to-ns2.jq" --arg trace trace --arg mac OFF s.jsonl >s.tcl
        race "$routing-$nodes" "$write" 'ns s.tcl 2>&1'
    done
    nsgen "$here/manet.lua" --set nodes=5000 --set seconds=20 >s.jsonl
    alone aodv-5000 'nsrun --events none s.jsonl'
    nsgen "$here/crowd.lua" --set side=23 >small.jsonl
    nsgen "$here/crowd.lua" --set side=71 >large.jsonl
    race crowd 'nsrun --events none small.jsonl' 'nsrun --events none large.jsonl'
}

# The first case of those, with a hook in Lua on every node.
hooked() {
    nsgen "$here/manet.lua" >s.jsonl
    jq -nr --slurpfile models models.jsonl -f "$here/../conformance/to-ns2.jq" --arg trace trace --arg mac OFF s.jsonl >s.tcl
    nsgen "$here/manet.lua" --set routing=hooked >s.jsonl
    race hooked 'nsrun --format ns2 --events send,deliver,drop,forward,hear s.jsonl >trace' 'ns s.tcl 2>&1'
}

# Both run one script, which traces every link into /dev/null.
satellite() {
    race satellite "nstcl '$here/satellite.tcl' constellation" "ns '$here/satellite.tcl' constellation 2>&1"
    race aloha "nstcl '$here/satellite.tcl' aloha" "ns '$here/satellite.tcl' aloha 2>&1"
}

multicast() {
    nsgen "$here/multicast.lua" >s.jsonl
    race multicast 'nsrun --events none s.jsonl' "ns '$here/multicast.tcl'"
    nsgen "$here/multicast.lua" --set receivers=10000 --set seconds=1 >s.jsonl
    alone group-10000 'nsrun --events none s.jsonl'
}

pipeline() {
    prepare dumbbell --set seconds=3
    race pipeline 'nsrun s.jsonl | nsstat --throughput' 'ns traced.tcl | mawk -f sum.awk'
}

tcl() {
    prepare dumbbell --set seconds=3
    sed 's|/dev/stdout|trace|' traced.tcl >s.tcl
    race tcl 'nstcl s.tcl' 'ns s.tcl'
}

reading() {
    nsgen "$here/dumbbell.lua" --set seconds=3 | nsrun --format ns2 >trace
    race ns2-trace 'nsstat --throughput trace' 'mawk -f sum.awk trace'
    nsgen "$here/dumbbell.lua" --set seconds=0.6 | nsrun >trace
    race our-trace 'nsstat --throughput trace' 'jq -n -f sum.jq trace'
    sed '/"uid"/s/}$/,"colour":7}/' trace >tagged
    race unknown-key "nsfilter 'size > 1kB' tagged" "nsfilter 'size > 1kB' trace"
}

cores() {
    nsgen "$here/dumbbell.lua" --set seconds=2 --set replications=40 >s.jsonl
    race two-cores 'nsrun -j 2 --events none s.jsonl' 'nsrun -j 1 --events none s.jsonl'
}

growth() {
    nsgen "$here/internet.lua" --set nodes=10000 >small.jsonl
    nsgen "$here/internet.lua" --set nodes=100000 >large.jsonl
    race growth 'nsrun --events none small.jsonl' 'nsrun --events none large.jsonl'
}

# Each peer is the same work in nsrun: reading a large scenario; a sweep with more than start-up; and ten
# times the simulated time.
scaling() {
    local large="nsgen '$here/internet.lua' --set nodes=100000"
    bash -c "$large" | sed 's/"until":1/"until":0/' >s.jsonl
    race generating "$large" 'nsrun --events none s.jsonl'
    for seconds in 0 10; do
        nsgen "$here/small.lua" --set seconds=$seconds >$seconds.jsonl
    done
    race start-up 'nsrun -j 1 --events none 0.jsonl' 'nsrun -j 1 --events none 10.jsonl'
    for seconds in 10 100; do
        nsgen "$here/dumbbell.lua" --set seconds=$seconds >$seconds.jsonl
    done
    race longer 'nsrun --events none 10.jsonl' 'nsrun --events none 100.jsonl'
}

# Two seconds of the dumbbell, in a program that the Makefile builds where ns-3 is installed.
ns3() {
    [ -n "${NS3_DUMBBELL:-}" ] || { echo "ns3          is not installed" && return; }
    nsgen "$here/dumbbell.lua" --set seconds=2 >s.jsonl
    ROUNDS=1 race ns3 'nsrun --events none s.jsonl' "'$NS3_DUMBBELL' --tcp=NewReno --sack=0 --flows=100 --limit=1000 \
        --rate=1Gbps --delay=0.01 --spread=0.001 --gap=0.001 --segment=1000 --from=0 --until=2"
}

# About 110 million records, none of which is stored.
memory() {
    nsgen "$here/dumbbell.lua" --set seconds=42 >s.jsonl
    alone memory 'nsrun s.jsonl | nsstat'
}

[ $# -gt 0 ] || set -- dumbbell mesh internet link_state lan module web wireless hooked satellite multicast pipeline tcl reading cores growth scaling ns3 memory
for name; do
    case $name in
    dumbbell | mesh | internet | link_state) engine "$name" ;;
    lan | module | web | wireless | hooked | satellite | multicast | pipeline | tcl | reading | cores | growth | scaling | ns3 | memory) "$name" ;;
    *) echo "run.sh: unknown benchmark '$name'" >&2 && exit 2 ;;
    esac
done
