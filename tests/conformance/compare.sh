#!/bin/bash
# Usage: compare.sh live|record|recorded [SCRIPT]...
#   live      runs ns-2 and nsrun on each scenario, and compares their traces
#   record    runs ns-2, and writes a digest of each script's traces to digests.txt
#   recorded  runs nsrun, and compares with those digests
set -euo pipefail

here=$(cd "$(dirname "$0")" && pwd)
mode=$1
shift
scripts=("$@")
[ $# -gt 0 ] || scripts=("$here"/*.lua "$here/../../examples/textbook/first.lua")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
nsrun --list --format jsonl >models.jsonl

# Leaves each scenario of a script in a file of its own: 0000.jsonl and so on.
split_scenarios() {
    rm -f ./[0-9]*.jsonl
    nsgen "$1" 2>nsgen.log | awk '/^{"kind":"scenario"/ { close(file); file = sprintf("%04d.jsonl", n++) } { print >file }' ||
        { cat nsgen.log >&2 && return 1; }
}

trace_of_ns() {
    jq -nr --arg trace ns.tr --slurpfile models models.jsonl -f "$here/to-ns2.jq" "$1" >scenario.tcl
    ns scenario.tcl >ns.log 2>&1 || { cat ns.log >&2 && return 1; }
    cat ns.tr
}

trace_of_ours() { nsrun --format ns2 "$1" 2>nsrun.log; }

digest() {
    for scenario in [0-9]*.jsonl; do "$1" "$scenario"; done | sha256sum | cut -c1-32
}

passed=0 failed=0
count() {
    if "$@"; then passed=$((passed + 1)); else failed=$((failed + 1)); fi
}

is_identical() {
    trace_of_ns "$2" >theirs.tr && trace_of_ours "$2" >ours.tr && [ -s theirs.tr ] && cmp -s theirs.tr ours.tr && return
    echo "$1, run $((10#${2%.jsonl})): < ns-2, > nsrun"
    cat nsrun.log
    diff theirs.tr ours.tr | head -4
    return 1
}

matches_digest() {
    grep -qx "$(digest trace_of_ours) $1" "$here/digests.txt" && return
    echo "$1: the traces differ from those recorded from ns-2; make conformance shows where"
    return 1
}

for script in "${scripts[@]}"; do
    name=$(basename "$script")
    split_scenarios "$script"
    case $mode in
    live) for scenario in [0-9]*.jsonl; do count is_identical "$name" "$scenario"; done ;;
    record) echo "$(digest trace_of_ns) $name" >>digests.txt ;;
    recorded) count matches_digest "$name" ;;
    esac
done
if [ "$mode" = record ]; then
    cp digests.txt "$here/digests.txt"
else
    echo "$passed passed, $failed failed"
    [ "$failed" = 0 ]
fi
