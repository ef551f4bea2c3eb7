#!/usr/bin/env bats
# Reading the traces that ns-2 writes.
source "$BATS_TEST_DIRNAME/common.bash"

wired() {
    busy
    nsrun --format ns2 s.jsonl >old.tr
}

@test "gzip, zstd, CRLF, a byte-order mark, blank lines and tabs change nothing" {
    wired
    expected=$(nsstat <old.tr)
    same "$(gzip <old.tr | nsstat)" "$expected"
    same "$(zstd -q <old.tr | nsstat)" "$expected"
    same "$({ head -500 old.tr | gzip; tail -n +501 old.tr | gzip; } | nsstat)" "$expected"
    same "$({ printf '\xef\xbb\xbf'; sed 's/$/\r\n/; s/ /\t /g' old.tr; } | nsstat)" "$expected"
    same "$(sed 's/$/ 0 0x0 0 0/' old.tr | nsstat)" "$expected"
    same "$(head -c -1 old.tr | nsstat)" "$expected"
    same "$(gzip <s.jsonl | nsrun | zstd -q | nsstat)" "$(nsstat t)"
}

@test "lines of variables, links and annotations are ordinary" {
    wired
    cat >notes <<'TRACE'
0.00000  -1 -1 -1 -1 cwnd_ 1.000
0.50000  0  0  2  0  cwnd_ 4.000
Q 0.5 3
v 0.5 link-down 0 1
v 0.5 eval {set sim_annotation {hello}}
TRACE
    sed '100r notes' old.tr >mixed
    run -0 --separate-stderr nsstat --loss --name x mixed
    same "$output$stderr" "$(nsstat --loss --name x old.tr)"
    same "$(nsfilter --event var,down --fields ev,object,name,value --format csv mixed | xargs -d'\n')" \
        'ev,object,name,value var,tcp -1.-1,cwnd,1 var,tcp 0.0,cwnd,4 var,red,curq,3 down,,,'
}

@test "a line that is nothing of ns-2's is skipped with a warning; a damaged one is an error" {
    wired
    refused 0 "<stdin>:7: warning: skipped this line" nsstat --loss < <(sed '7i Simulation started' old.tr)
    refused 1 "<stdin>:7: cannot read this line of an ns-2 trace" nsstat --loss < <(sed '7s/ [0-9]*$//' old.tr)
    refused 1 "<stdin>:7: cannot read this line" nsstat --loss < <(sed '7{N;s/\n/ /}' old.tr)
    refused 1 "a carriage return alone" nsstat --loss < <(tr '\n' '\r' <old.tr)
    refused 1 "looks like a line of a nam file" nsstat < <(cat old.tr; nsrun --format nam s.jsonl)
}

@test "a trace that is cut in any column gives status 3" {
    wired
    head -999 old.tr >whole
    last=$(sed -n 1000p old.tr)
    for ((kept = 1; kept < ${#last}; kept += 4)); do
        refused 3 "<stdin>:1000: the input is cut off" nsstat --loss < <(cat whole; printf %s "${last:0:kept}")
    done
    refused 3 "cut off" nsstat --loss < <(cat whole; printf %s "${last%?}")
    refused 3 "cut off" nsstat --loss < <(gzip <old.tr | head -c 9000)
    refused 3 "cut off" nsstat --loss < <(zstd -q <old.tr | head -c -9)
}

@test "joined traces are separate runs, and --name makes files replications" {
    wired
    same "$(cat old.tr old.tr | nsstat --loss --by all --per-run | jq .run | xargs)" '0 1'
    same "$(cat old.tr old.tr <(echo 'v 6 link-down 0 1') | nsfilter --event down | jq 'select(.ev == "down").run')" 1
    cp old.tr other
    same "$(nsstat --loss --by all old.tr other | jq -r .name | xargs)" 'old.tr other'
    same "$(nsstat --loss --by all --name both old.tr other 2>/dev/null | jq .n)" 2
}

@test "utilisation needs the rate" {
    wired
    refused 1 "--link-rate" nsstat --utilisation old.tr
    near "$(nsstat --utilisation --link-rate 1Mb old.tr | jq 'select(.to == 2).utilisation')" \
        "$(nsstat --utilisation t | jq 'select(.to == 2).utilisation')" 0.001
}

@test "goodput leaves out headers and repeats, also where seq counts bytes" {
    for line in '0 40 0' '1 576 1' '2 576 537' '3 576 1609' '4 576 1073' '5 576 1073'; do
        read -r uid size seq <<<"$line"
        echo "+ $uid 0 1 tcp $size ------- 0 0.0 1.0 $seq $uid"
        echo "r $uid.5 0 1 tcp $size ------- 0 0.0 1.0 $seq $uid"
    done >old.tr
    same "$(nsfilter --event deliver old.tr | jq '.payload // empty' | xargs)" '0 536 536 0 1072 0'
}

@test "both wireless layouts give what awk finds in the agent's lines" {
    expected=$(zcat "$root/tests/data/wireless-old.tr.gz" | awk '
        $4 == "AGT" && $1 == "s" { sent++; at[$6] = $2 }
        $4 == "AGT" && $1 == "r" { got++; delay += $2 - at[$6]; bits += 8 * $8; last = $2 }
        $4 == "RTR" && $1 == "D" && $7 == "cbr" { lost++ }
        END { printf "{\"sent\":%d,\"delivered\":%d,\"dropped_CBK\":%d,\"delay\":%.12g,\"throughput\":%.12g}", sent, got, lost, delay / got, bits / (last - 1) }')
    for layout in old new; do
        nsstat --throughput --delay --loss "$root/tests/data/wireless-$layout.tr.gz" >found 2>messages
        agree found <(echo "$expected") 1e-9 sent delivered dropped_CBK delay throughput
        [ ! -s messages ]
    done
    same "$(nsstat --var energy "$root/tests/data/wireless-new.tr.gz" | jq 'select(.object == "node 1").last')" 9.921976
}

@test "a wireless packet that arrives after a node has given it up is not lost" {
    tail='7 cbr 512 [0 0 0 0] ------- [0:0 2:0 32 0] [0] 0 2'
    printf '%s\n' "s 1.0 _0_ AGT  --- $tail" "D 1.1 _0_ RTR  CBK $tail" "r 1.2 _2_ AGT  --- $tail" "r 1.3 _2_ AGT  --- $tail" >old.tr
    same "$(nsstat --loss old.tr | jq -c '[.sent, .delivered, .dropped, .in_flight]')" '[1,1,0,0]'
}

@test "conversion to JSON and back gives the same trace, and the same figures" {
    wired
    nsfilter old.tr | nsfilter --format ns2 | cmp - old.tr
    same "$(nsfilter old.tr | nsstat)" "$(nsstat old.tr)"
}
