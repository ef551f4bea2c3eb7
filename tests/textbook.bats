#!/usr/bin/env bats
# The results that examples/ reproduces: the textbook's, and those of queueing theory.
source "$BATS_TEST_DIRNAME/common.bash"

setup_file() {
    make --silent -C "$root/examples/textbook" OUT="$BATS_FILE_TMPDIR" >/dev/null
}

result() {
    jq -c "$2" "$BATS_FILE_TMPDIR/$1.json"
}

@test "table 1.2: mean wait 1.0, mean latency 3.5" {
    same "$(result table-1.2 '[.mean_wait, .mean_latency]')" '[1,3.5]'
}

@test "examples 15.2 and 15.3: the random numbers" {
    same "$(result example-15 .generator)" '[729236,1193744747,72520690,308637100]'
    same "$(result example-15 '.gap | map(. * 1000 | round)')" '[1048,7919,8061,4675,7201]'
    same "$(result example-15 '.size | map(round)')" '[1880,116,3635,2110,1590]'
}

@test "example 14.7: 36 window cuts, and a mean gap of 0.001703 s" {
    same "$(result example-14.7 '[.window_cuts, (.mean_gap * 1e6 | round)]')" '[36,1703]'
}

@test "example 13.3: 60110 segments for one flow, and 20052, 20051 and 20051 for three" {
    same "$(result example-13.3 '[.one_flow, .three_flows]')" '[[60110],[20052,20051,20051]]'
}

@test "examples 13.1 and 13.2: just under what stop-and-wait can carry" {
    # A segment takes 1 + 0.3 + 0.09 + 0.027 attempts, each of 1.664 ms, or of 2 ms more.
    same "$(result example-13.1 '.immediate / (100 / 1.417 / 0.001664) | . > 0.95 and . < 1')" true
    same "$(result example-13.1 '.delayed / (100 / 1.417 / 0.003664) | . > 0.95 and . < 1')" true
}

@test "the three figures are drawn" {
    for figure in 13.4 13.6 14.9; do
        same "$(head -c4 "$BATS_FILE_TMPDIR/figure-$figure.png" | tail -c3)" PNG
    done
}

@test "M/M/1, M/D/1 and M/M/1/K agree with theory within their confidence intervals" {
    nsgen "$root/examples/queueing.lua" | nsrun --events none | nsstat --delay --loss >rows
    # The service time is 1 ms. Finite: p(n) is proportional to load ^ n, and Little's law gives the delay.
    same "$(jq -sc 'map(.params.load as $load
        | ([range(6) | pow($load; .)] | add as $sum | map(. / $sum)) as $p
        | {"M/M/1": [1 / (1 - $load), 0],
           "M/D/1": [1 + $load / 2 / (1 - $load), 0],
           "M/M/1/K": [([range(6) | . * $p[.]] | add) / $load / (1 - $p[5]), $p[5]]}[.params.system] as [$ms, $loss]
        | (.delay - $ms / 1000 | fabs) <= .delay_ci95 and (.loss - $loss | fabs) <= .loss_ci95 and .delay_ci95 < .delay / 10)
        | [length, all]' rows)" '[12,true]'
}
