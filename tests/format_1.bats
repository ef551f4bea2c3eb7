#!/usr/bin/env bats
# Files of format 1, which every later version must read. Never write them anew.
#
# In each of two runs, ten packets of 1000 bytes meet a limit of five on 1 Mb/s and 10 ms. Five arrive,
# at 18, 26, 34, 42 and 50 ms. Later a transfer of 5 kB follows.

source "$BATS_TEST_DIRNAME/common.bash"

kept=$root/tests/data/format-1

# The figures of the burst, from rows on stdin.
burst_figures() {
    jq -c 'select(.flow == 1) | [.n, .sent, .delivered, .dropped, (.delay * 1000 | round), (.throughput | round)]'
}

@test "a scenario gives its old trace, with any later keys besides" {
    nsrun "$kept/scenario.jsonl" >t
    jq -en --slurpfile old "$kept/trace.jsonl" --slurpfile new t '
        ($old | map(.ev) | unique) as $kinds
        | [$old, ($new | map(select(.ev | IN($kinds[]))))] | transpose
        | all(.[0] as $was | .[1] as $is | all($was | del(.version, .format) | to_entries[]; $is[.key] == .value))'
}

@test "scenarios with every model run" {
    same "$(nsrun --events none "$kept/every-model.jsonl.gz" | grep -c '"ev":"end"')" 120
}

@test "a trace gives its figures, passes the filter whole, and is drawn" {
    same "$(nsstat --throughput --delay --loss "$kept/trace.jsonl" | burst_figures)" "[2,10,5,5,34,800000]"
    nsfilter "$kept/trace.jsonl" | cmp - "$kept/trace.jsonl"
    contains "$(nsplot --run 0 "$kept/trace.jsonl")" cwnd
}

@test "rows are read, merged and drawn" {
    for rows in "$kept"/rows{,-per-run}.jsonl; do
        same "$(nsstat "$rows" | burst_figures)" "[2,10,5,5,34,800000]"
        contains "$(nsplot --y delay "$rows")" Delay
    done
}
