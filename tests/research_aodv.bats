#!/usr/bin/env bats
# The examples that change AODV have the effect that they are for.
source "$BATS_TEST_DIRNAME/common.bash"

# figure SCRIPT STATISTIC KEY [OPTION]...
figure() {
    nsgen "$root/examples/research/$1.lua" --set replications=2 "${@:4}" | nsrun --events none |
        nsstat "$2" --by all --format jsonl | jq ".$3"
}

@test "the black hole takes at most 30 lines" {
    (($(wc -l <"$root/examples/research/black_hole.lua") <= 30))
}

@test "black holes swallow most data, and the watchdog restores most of it" {
    clean=$(figure attack --loss delivery_ratio --set seconds=60 --set routing=aodv --set holes=0)
    attacked=$(figure attack --loss delivery_ratio --set seconds=60 --set routing=aodv --set holes=2)
    watched=$(figure attack --loss delivery_ratio --set seconds=60 --set routing=watchdog --set holes=2)
    holds "$clean > 0.9 and $attacked < 0.4 and $watched - $attacked > 0.8 * ($clean - $attacked)" <<<null
}

@test "routing by energy spreads the load over the four relays of a column" {
    plain=$(figure batteries --energy emptied_at --set seconds=300 --set rate=80kb --set routing=aodv)
    spread=$(figure batteries --energy emptied_at --set seconds=300 --set rate=80kb --set routing=energy_aodv)
    # At best each relay sends a quarter of the packets, and so lasts four times as long.
    holds "$spread / $plain | . > 3 and . < 4.1" <<<null
}
