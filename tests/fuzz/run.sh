#!/bin/bash
# Usage: run.sh BUILD [SECONDS [TARGET]...]
# Fuzzes each target from seeds that the programs make: for SECONDS each, keeping what is learnt in
# BUILD/corpus, or else for a fixed number of seeded runs. What fails is left in BUILD/found.
set -euo pipefail

tests=$(cd "$(dirname "$0")/.." && pwd)
cd "$1"
seconds=${2:-}
targets=("${@:3}")
[ ${#targets[@]} -gt 0 ] || mapfile -t targets < <(basename -s .c "$tests"/fuzz/fuzz_*.c | sed s/^fuzz_//)

seed_scenarios() {
    {
        nsgen --set replications=$((seconds ? 120 : 32)) "$tests/properties/random.lua"
        nsgen --set replications=1 "$tests/../examples/modules/"{flooded_grid,callbacks}.lua
    } 2>/dev/null | awk '/^{"kind":"scenario"/ { close(file); file = "seeds/scenario/" ++count } { print >file }'
}

# The beginning and the end of a trace.
shorten() {
    awk 'NR <= 30 { print; next } { last[NR % 14] = $0 } END { for (i = 1; i <= 14; i++) print last[(NR + i) % 14] }'
}

seed_traces() {
    for n in $(seq 16); do
        nsrun "seeds/scenario/$n" | shorten >"seeds/trace/$n"
        nsrun --events none "seeds/scenario/$n" | tee >(shorten >"seeds/trace/totals$n") |
            nsstat --throughput --delay --per-run >"seeds/trace/rows$n"
        nsrun --format ns2 "seeds/scenario/$n" | shorten >"seeds/ns2_trace/$n"
    done 2>/dev/null
    nsgen "$tests/../examples/red.lua" | nsrun --events none --shard 0/1000 | shorten >seeds/trace/variables
    for layout in old new; do
        gzip -dc "$tests/data/wireless-$layout.tr.gz" | shorten >"seeds/ns2_trace/$layout"
    done
    for file in "$tests"/data/nam/*.nam.gz; do
        gzip -dc "$file" | awk '++count[$1] <= 8' >"seeds/nam/$(basename "$file" .nam.gz)"
    done
    gzip <seeds/trace/1 >seeds/trace/gzip
}

# seed TARGET TEXT...
seed() {
    for ((n = 2; n <= $#; n++)); do
        printf '%b' "${!n}" >"seeds/$1/text$n"
    done
}

rm -rf seeds
mkdir -p found seeds/{scenario,trace,ns2_trace,nam,expression,units,movement,traffic,graph,xgraph}
seed_scenarios
seed_traces
seed expression 'ev == drop && flow == 2 && t > 1.5' '!(type in (tcp, "ack")) || params.rate <= 1Mb' 'why ~ ear and .more != null'
seed xgraph 'TitleText: "T"\nLogY: on\nXLowLimit: 1\n"a\n1 2\nmove 3 4\ndraw 5 6e3\n\n# b\n1 nan\n2 1 0\n' \
    'BarGraph: on\nLogX: on\n0.Name: a\n1 2\n10 -1\n' 'NoLines: true\nMarkers: 1\nYHighLimit: 9\n-1 2\n'
seed nam 'n -t * -s 0 -x 1 -y 2 -v box\nl -t * -s 0 -d 1 -r 1MB -D 2ms -o 1.5\nh -t 1 -e 9 -s 0 -d 1 -i 5\nd -t 2 -e 9 -s 0 -d 1 -i 5\nn -t 0 -s 0 -S DOWN\nV -t *\n'
seed units 1.5Mb '20 ms' 64KiB 1e-3s 10MB/s -0.25
seed traffic 'gap,size\n0.01,1000\n2ms,500\n' '10 2\n5 1 # lost\n' '40 1 0.5\n1500 2 1\n' '\0\0\x27\x10\0\0\x03\xe8'
seed traffic 'Sizes\nSize (kB);CDF\n1.000,5;15%\n2 000;100%\nTotal;1\n' '5.5\n1\t\t0\n"1,000"\t1\n'
seed graph 'sep=;\nNet;;\n;from;to;bandwidth\n;;;Mbps\n;1.0;"a;""b""";2,5\n' '\xff\xfea\0,\0b\0'
# shellcheck disable=SC2016 # Tcl's variables
seed movement '$car(0) set X_ 1; $rsu(0) set \\\nY_ 2\n$ns at 1 {$bs setdest 1 2 3}\n'
cp "$tests/data/flows.tcl" seeds/traffic
cp "$tests/data/setdest.tcl" seeds/movement
cp "$tests"/data/triangle.* seeds/graph

fuzz() {
    # A zstd frame may reserve a window of 2 GiB.
    local options=(-timeout=20 -malloc_limit_mb=2100 -max_len=8192 "-artifact_prefix=found/$1-")
    if [ -n "$seconds" ]; then
        mkdir -p "corpus/$1"
        options+=("-max_total_time=$seconds" "corpus/$1")
    else
        options+=(-seed=1 -runs=500)
    fi
    if [ -z "$(find "seeds/$1" -type f -size +0)" ]; then
        echo "not ok $1: it has no seeds"
    elif "tests/fuzz/fuzz_$1" "${options[@]}" "seeds/$1" >"$1.log" 2>&1; then
        echo "ok $1: $(tail -n 1 "$1.log")"
    else
        echo "not ok $1" && tail -n 60 "$1.log"
    fi
}

export -f fuzz
export seconds ASAN_OPTIONS=handle_sigill=1 # which is how undefined behaviour shows
# shellcheck disable=SC2016 # for the inner shell
printf '%s\n' "${targets[@]}" | xargs -P "${JOBS:-$(nproc)}" -n 1 bash -c 'fuzz "$0"' |
    awk '{ print; fflush() } /^ok / { passed++ } /^not ok / { failed++ } END { printf "%d passed, %d failed\n", passed, failed; exit failed > 0 || !passed }'
