#!/usr/bin/env bats
# Reading nam files. Those in data/nam were written by ns-2.35, with their traces, from the scripts beside them.
source "$BATS_TEST_DIRNAME/common.bash"

# unpack NAME: leaves out.nam, out.tr, and the records of the first in t.
unpack() {
    gzip -dc "$root/tests/data/nam/$1.nam.gz" >out.nam
    gzip -dc "$root/tests/data/nam/$1.tr.gz" >out.tr
    nsfilter out.nam >t 2>warnings
    empty "$(cat warnings)"
}

# Reads a nam file from stdin, and leaves its records in t.
nam() {
    cat >out.nam
    nsfilter out.nam >t
}

# The trace rounds its times to microseconds, and has no rates.
same_packets() {
    local file
    for file in out.nam out.tr; do
        nsfilter --event send,enq,deq,recv,drop,deliver,forward,discard "$file" | jq -c 'select(.uid)' >"$file.packets"
    done
    diff <(jq -c 'del(.t, .tx, .wait, .delay)' out.nam.packets) <(jq -c 'del(.t, .wait, .delay)' out.tr.packets)
    jq -s '.[:length / 2] as $nam | [$nam, .[length / 2:]] | transpose[] | .[0].t - .[1].t | fabs' out.{nam,tr}.packets |
        holds '. < 1e-6'
}

# same_figures 'OPTIONS' KEY...
same_figures() {
    local options
    read -ra options <<<"$1"
    nsstat "${options[@]}" out.nam >from_nam
    nsstat "${options[@]}" out.tr >from_trace
    agree from_nam from_trace 1e-4 "${@:2}"
}

@test "a nam file gives the packets and the figures of its run's trace" {
    for name in wired lan failures hierarchy; do
        unpack "$name"
        same_packets
        same_figures '--throughput --delay --loss' src dst throughput goodput delay jitter sent delivered dropped
        same_figures '--queue --loss --by link --to 0.3' from to qlen_max sent dropped
    done
}

@test "the header gives the network and its looks" {
    unpack wired
    same "$(of node_info .node)" '[0,1,2,3]'
    same "$(of link_info '[.from, .to, .rate, .delay]')" \
        '[[0,2,2000000,0.005],[2,0,2000000,0.005],[1,2,2000000,0.005],[2,1,2000000,0.005],[2,3,400000,0.02],[3,2,400000,0.02]]'
    same "$(of style 'select(.flow) | [.flow, .color]')" '[[1,"SteelBlue"],[2,"#ff8000"]]'
    same "$(of style 'select(.shape) | [.node, .shape, .color]')" '[[2,"box",null],[3,"hexagon","red"]]'
    same "$(of style 'select(.orient) | [.from, .to, .orient, .color]')" '[[0,2,-45,null],[1,2,30,null],[2,3,0,"green"]]'
    same "$(of style 'select(.queue_at) | [.from, .queue_at]')" '[[3,90],[2,90]]'
    same "$(of style 'select(.label and .t == 0) | [.node // .from, .label]')" '[[0,"the {first} -s 7 one"],[2,"slow link"],[3,"slow link"]]'
}

@test "colours, labels, marks, annotations and variables come at their times" {
    unpack wired
    same "$(of style 'select(.t == 0.2 and .node == 2)' | jq -c 'add | [.color, .label_color, .label_at, .label]')" '["blue","red","down","a router"]'
    same "$(of style 'select(.t == 0.6) | del(.ev, .run, .t)')" '[{"from":0,"to":2,"color":"purple"},{"node":0,"label":""}]'
    same "$(of mark '[.t, .node, .name, .color, .shape, .removed]')" '[[0.3,1,"watch","orange","hexagon",null],[0.4,1,"watch","orange","hexagon",true]]'
    same "$(of annotation '[.t, .text]')" '[[0.5,"The queue is \"full\" -t 9"]]'
    same "$(of var '[.object, .name, .value]' | jq -c '.[:2]')" '[["upload","cwnd",2],["upload","cwnd",3]]'
    same "$(nsfilter out.tr | grep -c 'annotation\|style' || true)" 0
}

@test "utilisation takes the rates from the header, also after nsfilter" {
    unpack wired
    # By 0.1 s only the SYN has crossed the slow link: 40 bytes at 400 kb/s take 0.8 ms.
    near "$(nsstat --utilisation --to 0.1 out.nam | jq 'select(.to == 3).utilisation')" 0.008 1e-9
    near "$(nsstat --utilisation --to 0.1 t | jq 'select(.to == 3).utilisation')" 0.008 1e-9
}

@test "a link whose packets belie the header's rate has no utilisation" {
    unpack wired
    sed -i 's/-r 400000/-r 800000/' out.nam
    refused 0 'do not arrive when its rates and delays say' nsstat --utilisation out.nam
    same "$(jq -sc 'map(select(.utilisation == null) | [.from, .to])' <<<"$output")" '[[2,3],[3,2]]'
}

@test "a LAN is a node with a link to and from each member" {
    unpack lan
    same "$(of node_info 'select(.mac).node')" '[4]'
    same "$(of link_info 'select(.from == 4 or .to == 4) | [.from, .to]')" '[[4,0],[0,4],[4,1],[1,4],[4,2],[2,4]]'
    same "$(of link_info 'select(.to == 4) | [.rate, .delay]' | jq -c unique)" '[[2000000,0.0001]]'
    nsstat --lan out.nam >from_nam
    nsstat --lan --link-rate 2Mb out.tr >from_trace
    agree from_nam from_trace 1e-6 frames utilisation
}

@test "multicast has its joins and leaves, and the figures of each receiver" {
    unpack multicast
    same_packets
    same "$(of join '[.t, .node]')$(of leave '[.t, .node]')" '[[0.05,2],[0.3,3]][[0.5,3]]'
    same_figures --multicast node throughput delay join_delay sent delivered
}

@test "each direction of a link fails once" {
    unpack failures
    same "$(of down '[.t, .from, .to]')" '[[0.41,1,0],[0.41,0,1],[0.7,0,3],[0.7,3,0],[0.7,2,3],[0.7,3,2]]'
    same "$(of up .t)" '[0.61,0.61,0.8,0.8,0.8,0.8]'
}

@test "the header says which node has a hierarchical address" {
    unpack hierarchy
    same "$(of node_info .address)" '["1.0.0","0.0.0","0.0.1"]'
    same "$(of send '[.src, .dst]' | jq -c unique)" '[[0,2],[2,0]]'
}

@test "radios have the events of the trace, their places and legs, and no addresses" {
    unpack wireless
    # A nam file leaves out most receptions of the routing.
    events='select(.layer and .ev != "hear") | [.ev, .t, .node, .layer, .type, .size, .uid, .delay]'
    same "$(jq -c "$events" t)" "$(nsfilter out.tr | jq -c "$events")"
    same "$(jq -sc 'map(select(.layer) | .src, .dst, .flow, .why) | unique' t)" '[null]'
    same "$(of transmit 'select(.type == "cbr") | [.node, .to]' | jq -c unique)" '[[0,1],[1,2]]'
    same "$(of place '[.node, .x, .y]')" '[[0,50,100],[1,250,100],[2,450,100]]'
    same "$(of move '[.t, .node, .x, .y, .to_x, .to_y, .speed]')" '[[1.5,2,450,100,850,100,40]]'
    same "$(of style 'select(.width) | [.width, .height]')" '[[900,300]]'
}

@test "the figures of radios' flows are null, with a warning" {
    unpack wireless
    for file in out.nam t; do
        refused 0 'does not say to which flow' nsstat --throughput --loss --routing-load --by all "$file"
        holds '[.throughput, .sent, .loss, .routing_packets] == [null, null, null, null]' <<<"$output"
    done
    same "$(nsstat --delay out.nam | jq -c '[.type, .src, .dst, .delay]')" '["cbr",null,null,null]'
    refused 1 'a nam file has only their colours' nsstat --energy out.nam
    refused 1 'a nam file has none' nsstat --hops out.nam
    refused 0 'there are no results' nsstat --multicast out.nam
}

@test "options come in any order, header lines late, and a packet's flow is its -a" {
    nam <<'NAM'
# by hand
n -s 0 -t * -v square -x 1 -y 2.5
l -D 2ms -r 1MB -d 1 -s 0 -o 1.5 -c light blue -t *
h -t 1 -e 100 -s 0 -d 1 -c 7 -i 5 -a 3
T -t 1.0005
r -i 5 -a 3 -c 7 -d 1 -s 0 -e 100 -t 1.0021
n -t * -s 9 -x 5 -y 6 -w
n -t 2 -s 9 -S COLOR -c yellow -o green
n -t 2.5 -s 9 -S COLOR -c yellow -o green
n -t 3 -S DLABEL -l "say "hi" {" -s 0 -L ""
n -t 4 -s 0 -S DOWN
v -t 5 -e sim_annotation 5 1 "quoted text"
NAM
    same "$(of link_info '[.rate, .delay]')" '[[8000000,0.002],[8000000,0.002]]'
    same "$(of style 'del(.ev, .run)' | jq -c '.[]')" '{"t":0,"node":0,"shape":"box","x":1,"y":2.5}
{"t":0,"from":0,"to":1,"color":"light blue","orient":270}
{"t":2,"node":9,"color":"yellow"}
{"t":3,"node":0,"label":"say \"hi\" {"}'
    same "$(of deq '[.flow, .tx, .src]')$(of recv .flow)" '[[3,0.0001,null]][3]'
    same "$(of place '[.t, .node, .x]')$(of node_down .node)$(of annotation .text)" '[[1.0021,9,5]][0]["quoted text"]'
}

@test "joined nam files are separate runs, each with the lines before its header" {
    unpack wireless
    mv out.nam first.nam
    unpack wired
    cat first.nam out.nam first.nam | nsfilter >t
    same "$(of place .run)" '[0,0,0,2,2,2]'
    same "$(of style 'select(.label == "slow link").run')" '[1,1]'
    same "$(cat out.nam <(nsfilter out.tr) | nsfilter --event drop | jq -r '.source // empty' | xargs)" 'nam ns2'
}

@test "nsrun's nam file gives the figures of its records" {
    busy
    nsrun --format nam s.jsonl >out.nam
    nsstat --throughput --delay t >ours
    nsstat --throughput --delay out.nam >from_nam
    agree ours from_nam 1e-6 throughput delay delay_max
    refused 1 'the input reports a failure: nsrun' nsstat < <(nsrun --format nam --limit packets=3 s.jsonl 2>/dev/null || true)
}

@test "a damaged packet line is an error, and any other is skipped with a warning" {
    unpack wired
    for damage in 's/ -x .*//' 's/ null}//' 's/-e 40/-e forty/' 's/-t [0-9.]*/-t -1/' 's/ -i [0-9]*//' '{N;s/\n/ /}'; do
        refused 1 '<stdin>:24: cannot read this line of a nam file' nsstat --loss < <(sed "24$damage" out.nam)
    done
    for line in 'Simulation started' 'm -t 1 -s x -n a' 'n -t 1 -s 0 -S DLABEL -l "open' 'r 0.1 0 1 tcp 40 ------- 1 0.0 3.0 0 0'; do
        refused 0 '<stdin>:24: warning: skipped this line' nsstat --loss < <(sed "24i $line" out.nam)
    done
}

@test "a nam file that is cut within a line gives status 3" {
    for name in wired wireless; do
        unpack "$name"
        for number in 2 100; do
            last=$(sed -n "${number}s/ *\$//p" out.nam)
            for kept in 1 9 30 $((${#last} - 1)); do
                refused 3 "<stdin>:$number: the input is cut off" nsfilter < <(head -n $((number - 1)) out.nam; printf %s "${last:0:kept}")
            done
        done
    done
    same "$(head -n 100 out.nam | head -c -1 | nsfilter)" "$(head -n 100 out.nam | nsfilter)"
    refused 3 'cut off' nsfilter < <(head -c 2000 "$root/tests/data/nam/wired.nam.gz")
}

@test "packets that cross a base station have the records and figures of the trace" {
    unpack stations
    packets='select(.uid) | [.ev, .node, .from, .type, .size, .src, .sport, .dst, .dport, .seq, .uid, .payload]'
    same "$(nsfilter --event send,drop,deliver out.nam | jq -c "$packets")" "$(nsfilter --event send,drop,deliver out.tr | jq -c "$packets")"
    same "$(of drop '[.flow, .dst, .why]' | jq -c 'unique + [length]')" "[[1,2,\"radio\"],$(grep -c '^D.* CBK ' out.tr)]"
    for file in out.nam out.tr; do
        nsstat --throughput --delay --loss --acks "$file" | jq -sc 'sort_by(.src, .dst)[]' >"$file.rows"
    done
    agree out.nam.rows out.tr.rows 1e-4 src dst throughput goodput delay sent delivered dropped
    same "$(cat out.nam out.nam | nsfilter --event drop | jq -sc 'map(select(.dst == 2).run) | group_by(.) | map(length)')" '[18,18]'
}

@test "a radio's packet that reaches no wire makes the loss of its sender's flows null" {
    unpack stations
    echo 'h -t 9 -s 3 -d -1 -p tcp -e 1040 -c 2 -a 0 -i 900 -k AGT' >>out.nam
    refused 0 'never reached a wire' nsstat --loss out.nam
    same "$(jq -sc 'map([.src, .sent, .delivered, .dropped])' <<<"$output")" '[[null,null,null,null],[0,33,15,18],[3,null,6,null]]'
}

@test "a packet that goes on from the end of a tunnel leaves its flow no figures" {
    unpack stations
    cat >>out.nam <<'NAM'
+ -t 9 -s 0 -d 1 -p cbr -e 100 -c 7 -i 900 -a 7 -x {0.0.0.1 1.0.0.1 0 ------- null}
r -t 9.1 -s 0 -d 1 -p cbr -e 100 -c 7 -i 900 -a 7 -x {0.0.0.1 1.0.0.1 0 ------- null}
h -t 9.1 -s 1 -d 3 -p cbr -e 80 -c 2 -a 0 -i 900 -k RTR
NAM
    refused 0 'only by radio or tunnel' nsstat --throughput out.nam
    same "$(jq -c 'select(.flow == 7) | [.throughput]' <<<"$output")" '[null]'
}

@test "nstcl writes the nam file of ns-2 for base stations" {
    nstcl "$root/tests/data/nam/stations.tcl"
    gzip -dc "$root/tests/data/nam/stations.nam.gz" | cmp - out.nam
}

@test "what a link holds when it fails is lost to the failure, and not to its queue" {
    unpack failures
    for file in out.nam out.tr; do
        same "$(nsfilter --event drop "$file" | jq -c 'select(.uid == 26).why')" '"link_failed"'
    done
    # Packet 0 is on the wire, 1 and 2 wait, and each later one finds the queue full: the last as the link fails.
    simulate <<'LUA'
local link = sim:link(a, b, { rate = "1Mb", delay = "10ms", queue = { model = "droptail", limit = 3 } })
local udp = sim:agent(a, "udp")
sim:connect(udp, sim:agent(b, "null"))
sim:at(0, udp, "send", "4kB")
sim:at(0.004, udp, "send", "1kB")
sim:at(0.004, link, "down")
sim:run(1)
LUA
    for format in ns2 nam; do
        nsrun --format "$format" s.jsonl | nsfilter >t
        same "$(of drop '[.uid, .why]')" '[[3,"queue"],[4,"queue"],[1,"link_failed"],[2,"link_failed"],[0,"link_failed"]]'
    done
}
