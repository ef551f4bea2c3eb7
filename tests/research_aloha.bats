#!/usr/bin/env bats
source "$BATS_TEST_DIRNAME/common.bash"

@test "slotted ALOHA carries G exp(-G), at most 1/e, and pure ALOHA G exp(-2G)" {
    nsgen --set load=0.5,1,2 "$root/examples/research/aloha_load.lua" | nsrun | nsstat --throughput --by all >rows
    same "$(jq -s length rows)" 6
    # shellcheck disable=SC2016 # jq's variables
    holds '.params.load as $g | (if .params.access == "slotted" then 1 else 2 end) as $k
        | (.goodput / 1e6 - $g * (-$k * $g | exp) | fabs) < 0.015' rows
}
