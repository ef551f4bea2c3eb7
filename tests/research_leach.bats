#!/usr/bin/env bats
source "$BATS_TEST_DIRNAME/common.bash"

@test "LEACH outlives direct transmission, and loses no reading while all its nodes live" {
    nsgen --set replications=1 "$root/examples/research/leach_lifetime.lua" | nsrun --events drop >t
    nsstat --lifetime t >rows
    # 2000 bits over about 126 m take 3.3 mJ, so 0.25 J last for 76 readings.
    near "$(jq -s '.[0].half_dead' rows)" 152 0.08
    jq -s . rows | holds '.[1].first_dead > 2 * .[0].last_dead and .[1].half_dead > 4 * .[0].half_dead'
    jq -s 'map(select(.ev == "drop" and .run == 1).t) | min' t | holds ". >= $(jq -s '.[1].first_dead' rows)"
}
