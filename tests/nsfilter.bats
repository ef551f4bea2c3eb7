#!/usr/bin/env bats
source "$BATS_TEST_DIRNAME/common.bash"

setup_file() {
    cd "$BATS_FILE_TMPDIR" && busy
}

trace=$BATS_FILE_TMPDIR/t

# like JQ ARGUMENT...: nsfilter keeps the packet records that this condition of jq's does.
like() {
    jq -c "select(.uid != null and ($1)) | [.ev, .t, .uid]" "$trace" >expected
    nsfilter "${@:2}" "$trace" | jq -c 'select(.uid != null) | [.ev, .t, .uid]' | cmp - expected
    [ -s expected ]
}

@test "the flags choose by event, flow, node, link, type and time" {
    like '(.ev == "drop" or .ev == "send") and .flow != 2' --event drop,send --flow 1,3
    like '.node == 2 or .from == 2 or .to == 2' --node 2
    like '.from == 1 and .to == 2' --link 1-2
    like '.from + .to == 3' --link 1,2,2,1
    like '.type == "ack" and .t >= 1 and .t < 1.5' --type ack --from 1 --to 1500ms
}

@test "expressions" {
    like '.ev == "drop" and .flow == 2 and .t > 1.5' 'ev == drop && flow == 2 && t > 1.5'
    like '.flow == 1 or (.flow == 3 and .qlen > 6)' 'flow==1||flow==3&&qlen>6'
    like '.ev == "recv" and (.to == .dst | not)' 'ev == recv and not (to == dst)'
    like '.wait > 0.02 and .size >= 1000' 'wait > 20ms && size >= 1kB'
    like '.flags == "A" or .why == "error"' "flags ~ A || why in ('error', ttl)"
    like '.why != null and .why != "error"' -e 'why != error'
}

@test "a bad expression is refused, with its place" {
    refused 2 "unknown key 'flw'" nsfilter 'flw == 2' "$trace"
    refused 2 "unknown event 'dorp'; did you mean 'drop'?" nsfilter 'ev == dorp' "$trace"
    refused 2 "expected a comparison at column 6" nsfilter 'flow = 2' "$trace"
    refused 2 "flow is a number, and 'two' is not" nsfilter --flow two "$trace"
    refused 2 "expected ) at the end" nsfilter '(t > 1' "$trace"
    refused 2 "expected less nesting" nsfilter "$(printf '(%.0s' {1..99})" "$trace"
    refused 2 "'1' is not a link" nsfilter --link 1 "$trace"
    refused 0 "no record matches type == tpc" nsfilter 'type == tpc' "$trace"
}

@test "begin notes the filter, and untrue totals are left out" {
    nsfilter --link 1-2 "$trace" >t
    same "$(of begin '[.events, .filter]')" '[[["enq","deq","recv","drop"],"from == 1 && to == 2"]]'
    same "$(tail -2 t | jq -r .ev | xargs)" 'link end'
    same "$(nsfilter --flow 3 "$trace" | jq -r 'select(.uid == null).ev' | xargs)" 'begin flow_info flow end'
    same "$(nsfilter --from 1 "$trace" | jq -r 'select(.uid == null).ev' | uniq | xargs)" \
        'begin node_info link_info flow_info end'
    same "$(nsfilter 'ev == link && dropped > 0' "$trace" | jq -c 'select(.from)|[.from, .to]')" '[1,2]'
}

@test "nsstat gives the right figure from a filtered trace, or refuses" {
    same "$(nsfilter --flow 2 "$trace" | nsstat --throughput --loss)" "$(nsstat --throughput --loss "$trace" | nsfilter 'flow == 2')"
    same "$(nsfilter --link 1-2 "$trace" | nsstat --queue)" "$(nsstat --queue "$trace" | nsfilter 'from == 1 && to == 2')"
    same "$(nsfilter --from 2 "$trace" | nsstat --loss | jq .loss)" "$(nsstat --loss --from 2 "$trace" | jq .loss)"
    refused 1 "the filter 'ev in (drop)' has taken some out" nsstat --throughput < <(nsfilter --event drop "$trace")
    refused 1 "--queue needs all" nsstat --queue < <(nsfilter --flow 1 "$trace")
    refused 1 "--loss needs all" nsstat --loss < <(nsfilter --node 2 "$trace")
    refused 1 "--loss needs all" nsstat --loss < <(nsfilter 'ev != drop || flow == 1' "$trace")
}

@test "a run that a filter leaves out does not count as a replication" {
    busy 'sweep = { x = { 1, 2 } }, replications = 2,'
    same "$(nsfilter 'params.x == 2 && run != 3' t | nsstat --loss --by all | jq -c '[.params.x, .n]')" '[2,1]'
}

@test "fields, CSV and TSV" {
    burst
    same "$(nsfilter --event deliver --fields seq,t --format csv t | head -2)" $'seq,t\n0,0.018'
    same "$(nsfilter 'ev == deq && seq == 1' --fields ev,wait,why --format tsv t)" $'ev\twait\twhy\ndeq\t0.008\t'
    same "$(nsfilter 'ev == send && seq == 9' --fields uid,why t | sed -n 2p)" '{"uid":9}'
    same "$(nsfilter --format csv t | awk -F, '{ print NF }' | uniq -c | xargs)" '51 32'
    contains "$(nsfilter --event flow --format csv t)" 'sent,resent,delivered'
}

@test "our trace converts to ns-2's" {
    burst
    nsfilter --format ns2 t | cmp - <(nsrun --format ns2 s.jsonl)
}

@test "the recipes" {
    burst
    same "$(nsfilter --jq journey --arg uid=1 t | cut -f2-4 | xargs -d'\n')" \
        $'0\tsend\tnode 0 0\tenq\t0->1 0.008\tdeq\t0->1 0.026\trecv\t0->1 0.026\tdeliver\tnode 1'
    same "$(nsfilter --jq drops "$trace" | jq -c '{(.why): .drops}' | jq -scS add)" "$(jq -cS 'select(.ev == "link" and .dropped > 0).drops' "$trace")"
    same "$(nsfilter --jq retransmissions "$trace" | wc -l)" "$(nsstat --retransmissions --by all "$trace" | jq .retransmissions)"
    same "$(echo '{"name":"a|b","params":{"x":1},"n":2,"delay":0.123456,"delay_ci95":0.0123}' | nsfilter --jq markdown)" \
        $'| x | name | n | delay |\n| ---: | --- | ---: | ---: |\n| 1 | a\\|b | 2 | 0.1235 ± 0.012 |'
}

@test "the recipes also run under jq itself, and the module's helpers work" {
    same "$(jq -nc -L "$root/filters" -f "$root/filters/drops.jq" "$trace")" "$(nsfilter --jq drops "$trace")"
    same "$(jq -nc -L "$root/filters" 'include "nspipe"; [12345, 0.012345, -1.5, 0 | significant(3)], [count_by(1, 2, 1; .)]')" \
        $'[12300,0.0123,-1.5,0]\n[{"key":1,"count":2},{"key":2,"count":1}]'
}

@test "a recipe's failures are told" {
    contains "$(nsfilter --jq list)" "retransmissions  Each TCP segment"
    refused 2 "did you mean 'drops'?" nsfilter --jq drop "$trace"
    refused 1 "needs --arg uid=" nsfilter --jq journey "$trace"
    refused 1 "cannot run jq" env PATH=/none "$(command -v nsfilter)" --jq drops "$trace"
}

@test "after a filter by place, what needs the other end of a flow is null" {
    refused 0 "a filter has taken out one end of a flow" nsstat --throughput --retransmissions < <(nsfilter --node 2 "$trace")
    same "$(jq -sc 'map([.throughput > 0, .retransmissions]) | unique' <<<"$output")" '[[true,null]]'
    refused 0 "a filter has taken out one end of a flow" nsstat --throughput --retransmissions < <(nsfilter --node 0 "$trace")
    same "$(jq -sc 'map([.throughput, .retransmissions > 0]) | unique' <<<"$output")" '[[null,true]]'
    refused 1 "--routing-load needs all" nsstat --routing-load < <(nsfilter --node 2 "$trace")
}

@test "a filter that keeps some packets of a flow leaves no jitter and no retransmissions" {
    burst
    # Packets 0 and 9 take 18 and 90 ms, but were not neighbours.
    for condition in 'seq == 0 || seq == 9' 'delay < 20ms || delay > 85ms'; do
        refused 0 "jitter is null" nsstat --delay < <(nsfilter "$condition" t)
        same "$(jq -c '[.delay, .jitter]' <<<"$output")" '[0.054,null]'
    done
    same "$(nsfilter 'src == 0 && t > 20ms' t | nsstat --delay | jq .jitter)" 0.008
    # The first sending of a segment may be among those taken out.
    refused 1 "--retransmissions needs all the send records" nsstat --retransmissions < <(nsfilter 'uid > 4' t)
}

# A run whose network changes, with one packet of each of two flows.
changes() {
    jq -c '{ev, run: 0} + .' >t <<'JSON'
{"ev":"begin","t":0,"format":1,"name":"changes","params":{}}
{"ev":"node_info","t":0,"node":0,"name":"alice"}
{"ev":"link_info","t":0,"from":0,"to":1,"rate":1000,"delay":1}
{"ev":"place","t":0,"node":0,"x":1,"y":2,"energy":5}
{"ev":"isl_info","t":0,"from":5,"to":6}
{"ev":"down","t":1,"from":0,"to":1}
{"ev":"down","t":1,"from":1,"to":0}
{"ev":"up","t":2,"from":1,"to":0}
{"ev":"node_down","t":2,"node":3}
{"ev":"join","t":2,"node":0,"port":0,"group":1073741824}
{"ev":"join","t":2,"node":0,"port":0,"group":1073741825}
{"ev":"leave","t":3,"node":0,"port":0,"group":1073741824}
{"ev":"annotation","t":3,"text":"first"}
{"ev":"associate","t":3,"node":2,"access_point":0}
{"ev":"annotation","t":4,"text":"second"}
{"ev":"handoff","t":4,"node":2,"access_point":1,"previous":0}
{"ev":"sat_handoff","t":4,"node":4,"satellite":5}
{"ev":"isl_down","t":4,"from":5,"to":6}
{"ev":"send","t":5,"node":0,"type":"cbr","size":1,"flow":1,"src":0,"sport":0,"dst":1,"dport":0,"seq":0,"uid":0}
{"ev":"send","t":5,"node":0,"type":"cbr","size":1,"flow":2,"src":0,"sport":1,"dst":1,"dport":1,"seq":0,"uid":1}
{"ev":"up","t":6,"from":0,"to":1}
{"ev":"end","t":9}
JSON
}

@test "a window keeps the last state of each part of the network from before it" {
    changes
    expected='place@0 isl_info@0 down@1 up@2 node_down@2 join@2 leave@3 annotation@4 handoff@4 sat_handoff@4 isl_down@4'
    same "$(nsfilter --from 4.5 --to 5.5 t | jq -r '.before[]? | "\(.ev)@\(.t)"' | xargs)" "$expected"
    same "$(nsfilter --from 2.5 t | nsfilter --from 4.5 | jq -r '.before[]? | "\(.ev)@\(.t)"' | xargs)" "$expected"
}

@test "a filter by flow keeps the network as context, and not as records" {
    changes
    nsfilter --flow 2 t >kept
    same "$(jq -r .ev kept | xargs)" 'begin send end'
    same "$(jq -c '.after[]?' kept)" "$(jq -c 'select(.ev | IN("begin", "send", "end") | not) | del(.energy)' t)"
    same "$(nsfilter kept)" "$(cat kept)"
    same "$(nsfilter --flow 2 --from 4.5 --to 5.5 t | jq -r '.before[]?.ev, .after[]?.ev' | head -n 5 | xargs)" 'node_info link_info place isl_info down'
    same "$(nsfilter --flow 2 --event send t | jq -c 'select(.ev == "end").after')" null
    same "$(nsfilter --node 1 t | jq -c 'select(.ev == "end").after')" null
}
