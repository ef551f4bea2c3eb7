#!/usr/bin/env bats
# Wireless networks, against values worked out on paper and figures measured from ns-2.35.
source "$BATS_TEST_DIRNAME/common.bash"
source "$BATS_TEST_DIRNAME/ns2-figures/figures.bash"

# pair METRES OPTIONS: a sends b one 512-byte packet each second, directly. Further lines come from stdin.
pair() {
    {
        echo "local channel = sim:channel { propagation = ${3:-nil} }"
        echo "sim:radio(a, { channel = channel, routing = 'direct', ${2:-} })"
        echo "sim:radio(b, { channel = channel, routing = 'direct', x = $1, ${2:-} })"
        echo 'local flow = sim:flow(a, b, { app = "cbr", packet_size = 512, interval = 1 })'
        cat
    } | simulate
}

delivered() {
    of flow .delivered | jq add
}

# saturated FIELDS: for each point of the build function on stdin, writes its name and its mean goodput,
# in kb/s, into the file found.
saturated() {
    script s.lua "replications = 5, sweep = { a_rts = { 0, 3000 }, $1 },"
    nsgen s.lua | nsrun --events deliver | nsstat --throughput --by all --from 10 --to 60 |
        jq -r '"rts_\(.params.a_rts).\(.params | del(.a_rts)[]) \(.goodput / 1000)"' >found
}

@test "one hop carries what it does in ns-2, with and without RTS, for 1, 5 and 20 senders" {
    saturated 'senders = { 1, 5, 20 }' <<'LUA'
local places = { { 0, 0 } }
for i = 1, p.senders do
  places[i + 1] = { 10 * math.cos(2 * math.pi * i / p.senders), 10 * math.sin(2 * math.pi * i / p.senders) }
end
local nodes = sim:wireless(places, { routing = "direct", rts_threshold = p.a_rts })
for i = 1, p.senders do
  local flow = sim:flow(nodes[i + 1], nodes[1], { app = "cbr", packet_size = 512, interval = 0.004, start = 2 + i / 20 })
  sim:at(0.5 + i / 20, flow.source, "send", 512)
end
sim:run(60)
LUA
    same "$(wc -l <found)" 6
    while read -r point goodput; do
        near "$goodput" "$(figure "cell.$point" | cut -d' ' -f1)" 0.02
    done <found
}

@test "chains of 1 to 7 hops carry what they do in ns-2, within 3% or two deviations" {
    saturated 'hops = { 1, 2, 3, 4, 5, 6, 7 }' <<'LUA'
local places = {}
for i = 0, p.hops do places[i + 1] = { 200 * i, 0 } end
local nodes = sim:wireless(places, { rts_threshold = p.a_rts })
local flow = sim:flow(nodes[1], nodes[#nodes], { app = "cbr", packet_size = 512, interval = 0.004, start = 2 })
sim:at(0.5, flow.source, "send", 512)
sim:run(60)
LUA
    same "$(wc -l <found)" 14
    while read -r point goodput; do
        read -r mean deviation < <(figure "chain.$point")
        near "$goodput" "$mean" "[0.03, 2 * $deviation / $mean] | max"
    done <found
}

@test "mobile networks deliver what they do in ns-2, at the same cost" {
    nsgen "$root/tests/bench/manet.lua" --set routing=aodv,dsdv --set replications=10 | nsrun --events none |
        nsstat --loss --delay --routing-load >found
    # Measured from ns-2 on the same twenty scenarios.
    for routing in aodv dsdv; do
        read -r ratio _ load _ < <(figure "mobile.$routing")
        near "$(jq "select(.params.routing == \"$routing\").delivery_ratio" found)" "$ratio" 1e-4
        near "$(jq "select(.params.routing == \"$routing\").routing_load" found)" "$load" 1e-4
    done
}

@test "each model of propagation has its range, and a range can be set" {
    for case in '250||nil|3' '250.1||nil|0' '99.9|range = 100|nil|3' '100.1|range = 100|nil|0' \
        "590||'free_space'|3" "610||'free_space'|0" '499|tx_gain = 4, rx_gain = 4|nil|3'; do
        IFS='|' read -r metres options model count <<<"$case"
        pair "$metres" "$options" "$model" <<<'sim:run(2.5)'
        same "$case $(delivered)" "$case $count"
    done
    pair 700 '' "'free_space'" <<<'sim:run(0.5)'
    near "$(of place .range | jq first)" 725.6 0.0001
}

@test "under shadowing, half the frames are decoded at the median's range" {
    pair 100 'range = 100, sense_range = 900, rts_threshold = 3000' "'shadowing'" <<<'sim:at(0, flow.app, "set", { interval = 0.01 }) sim:run(100)'
    near "($(of decode 'select(.node == 1)' | jq length) + $(of discard 'select(.node == 1)' | jq length)) /
        $(of transmit 'select(.node == 0)' | jq length)" 0.5 0.05
}

@test "an exchange has the gaps and the airtimes of 802.11" {
    pair 150 <<<'sim:run(1.5)'
    # RTS, CTS, data and ACK take 352, 304, 4560 and 304 us, and then 0.5 us to arrive and a SIFS.
    same "$(of transmit 'select(.t > 1)' | jq -c '[map(.type), map(.size), [range(3) as $i | (.[$i + 1].t - .[$i].t) * 1e7 | round]]')" \
        '[["RTS","CTS","cbr","ACK"],[44,38,570,38],[3625,3145,45705]]'
}

@test "hidden senders collide, unless the earlier is ten times as strong" {
    for case in 200,true 100,false; do
        simulate <<LUA
local nodes = sim:wireless({ { -${case%,*}, 0 }, { 0, 0 }, { 200, 0 } },
  { routing = "direct", rts_threshold = 3000, range = 250, sense_range = 250 })
sim:flow(nodes[1], nodes[2], { app = "cbr", packet_size = 1000, interval = 1, start = 0.001 })
local late = sim:flow(nodes[3], nodes[2], { app = "cbr", packet_size = 100, interval = 1, start = 1.003 })
sim:at(0.5, late.source, "send", 1)
sim:run(1.0105)
LUA
        same "$(of discard 'select(.why == "collision" and .flow == 1)' | jq 'length > 0')" "${case#*,}"
    done
}

@test "a packet is lost once, for a reason, and the totals agree with the records" {
    for routing in aodv aomdv dsdv '{ model = "dsdv", heed_failures = true }' olsr direct; do
        simulate <<LUA
local routing = [[$routing]]
local nodes = sim:wireless(require("ns").waypoints { nodes = 15, width = 900, height = 300, seconds = 60, max_speed = 30 },
  { routing = routing:find "{" and load("return " .. routing)() or routing, queue_limit = 5 })
sim:random_flows(nodes, { count = 8, within = 20, app = "cbr", packet_size = 300, interval = 0.05 })
sim:random_flows(nodes, { count = 2, within = 20 })
sim:failure(nodes[3], { model = "exponential", up_time = 5, down_time = 2 })
sim:trace { events = { "send", "drop", "deliver" } }
sim:run(60)
LUA
        agree <(nsstat --loss --hops --by all t) <(nsrun --events none s.jsonl | nsstat --loss --hops --by all) 1e-9 \
            sent delivered dropped in_flight hops
        same "$(of deliver .uid | jq 'length == (unique | length)')" true
        same "$(nsstat --loss t | jq -s 'all(.in_flight >= 0 and .in_flight < 150) and any(.dropped > 0)')" true
    done
}

@test "both TCPs, real bytes and a capture work over several hops" {
    seq 20000 >sent
    simulate <<'LUA'
local nodes = sim:wireless { { 0, 0 }, { 200, 0 }, { 400, 0 }, { 600, 0 } }
sim:flow(nodes[1], nodes[4], { app = "data", file = "sent" })
sim:flow(nodes[4], nodes[1], { transport = "sack", size = "50kB" })
sim:run(200)
LUA
    jq -r 'select(.ev == "data").base64' t | base64 -d | cmp - sent
    same "$(nsstat --completion --hops t | jq -sc 'map([.unfinished, .hops])')" '[[0,3],[0,3]]'
    nsrun --format pcap s.jsonl >c
    tshark -r c -o tcp.check_checksum:TRUE -Y tcp -T fields -e tcp.checksum.status -e tcp.len >segments
    same "$(cut -f1 segments | sort -u) $(cut -f2 segments | sort -n | tail -1)" '1 1000' # 1 is a good checksum
    (($(awk '{ bytes += $2 } END { print bytes }' segments) >= $(wc -c <sent) + 50000))
}

@test "a battery pays for each frame and for idling, and an empty one is silent" {
    pair 100 'initial_energy = 1, tx_draw = 2, rx_draw = 1, rts_threshold = 3000' <<<'sim:run(2.5)'
    # ARP's request and reply take 688 us each, an ACK 304 and data 4560.
    near "$(nsstat --energy t | jq 'select(.node == 0).energy_used')" '(2 * (688 + 304 + 3 * 4560) + 688 + 3 * 304) / 1e6' 1e-6
    near "$(nsrun --format ns2 s.jsonl | nsstat --energy | jq 'select(.node == 0).energy_left')" 0.969056 1e-6
    pair 100 'initial_energy = 1, idle_draw = 0.4, tx_draw = 0.4, rx_draw = 0.4' <<<'sim:run(5.5)'
    same "$(nsstat --energy --by all t | jq -c '[.energy_used, .emptied, .emptied_at]')" '[2,2,2.5]'
    same "$(nsstat --loss t | jq -c '[.delivered, .dropped_no_energy]')" '[3,2]'
}

@test "our trace and ns-2's two layouts give the same figures" {
    nsgen "$root/tests/bench/manet.lua" --set nodes=20 --set seconds=20 >s.jsonl
    for format in ns2 ns2-new; do
        agree <(nsrun --events none s.jsonl | nsstat --loss --delay --hops --routing-load) \
            <(nsrun --format $format s.jsonl | nsstat --loss --delay --hops --routing-load) 1e-6 \
            sent delivered delay hops routing_load
    done
    busy
    refused 1 "delivered by radio" nsstat --hops t
    refused 1 "needs nodes with batteries" nsstat --energy t
    refused 2 "of the whole network" nsstat --routing-load --by flow t
}

@test "a node moves along its leg, rests, and is as many hops away as the ranges say" {
    simulate <<'LUA'
local nodes = sim:wireless({ { 0, 0 }, { 200, 0 }, { 100, 0 } }, { optimal_hops = true })
sim:at(1, nodes[3], "setdest", 500, 300, 100)
sim:at(4, nodes[3], "setdest", 0, 0, 0)
sim:at(5, nodes[3], "set", { x = 5000 })
for _, t in ipairs { 0.5, 3.9, 6 } do sim:at(t, nodes[1], "hops", nodes[3]) end
sim:flow(nodes[1], nodes[3], { app = "cbr", interval = 10, start = 4.5 })
sim:run(7)
LUA
    same "$(of var .value)" '[1,2,0]'
    same "$(of deliver '[.x, .y, .hops, .optimal_hops]')" '[[340,180,2,2]]'
    contains "$(nsplot --at 2 --script t)" $'180 60 4\n'
    contains "$(nsrun --format nam s.jsonl)" 'n -t 1.000000 -s 4 -x 100.000000 -y 0.000000 -U 80.000000 -V 60.000000 -T 5.000000'
}

@test "waypoints stay in their field, and the second version starts in its steady state" {
    simulate <<'LUA'
local ns = require "ns"
sim:wireless(ns.waypoints { nodes = 2000, width = 100, height = 50, seconds = 1e-3, min_speed = 1, max_speed = 19, seed = 4 })
sim:run(1)
LUA
    same "$(of move '[.to_x, .to_y]' | jq -c 'transpose | map([min, max] | map(round))')" '[[0,100],[0,50]]'
    # With a density in proportion to 1 / v, the mean is 18 / ln 19.
    near "$(of move .speed | jq 'add / length')" 6.113 0.04
    simulate <<'LUA'
sim:wireless(require("ns").waypoints { nodes = 500, width = 100, height = 50, seconds = 3, pause = 2, max_speed = 10 })
sim:run(3)
LUA
    same "$(of move .t | jq -c unique)" '[2]'
    near "$(of move .speed | jq 'add / length')" 5 0.08
}

@test "a wandering node takes a new leg every 30 s" {
    simulate <<<'sim:at(0, sim:wireless(1, { width = 90, height = 9 })[1], "wander") sim:run(100)'
    same "$(of move 'select(.speed < 5 and .to_x < 90 and .to_y < 9).t')" '[0,30,60,90]'
}

@test "the files of setdest, SUMO and cbrgen are read" {
    simulate <<LUA
sim:traffic(sim:wireless(require("ns").movement "$root/tests/data/setdest.tcl"), "$root/tests/data/flows.tcl")
sim:run(20)
LUA
    same "$(of place .x)" '[113.380703,102.393493,2.251302]'
    same "$(of move .t | jq length)" "$(grep -c ' setdest ' "$root/tests/data/setdest.tcl")"
    same "$(of send '[.type, .src, .dst, .size]' | jq -c unique)" '[["ack",4,3,40],["cbr",2,3,512],["tcp",3,4,40],["tcp",3,4,552]]'
    same "$(of flow 'select(.type == "cbr").sent')" '[12]'
    # shellcheck disable=SC2016 # Tcl's variables
    printf '%s\r\n' '$node_(1) set X_ -4.5' '$node_(1) set Y_ 2' '$ns_ at 3.0 "$node_(1) setdest -4.5 12 5.00"' >sumo.tcl
    simulate <<<'sim:wireless(require("ns").movement "sumo.tcl") sim:run(9)'
    same "$(of move '[.t, .node, .x, .to_y]')" '[[3,3,-4.5,12]]'
    head -c -9 sumo.tcl >cut.tcl
    script s.lua <<<'sim:wireless(require("ns").movement "cut.tcl") sim:run(9)'
    refused 1 "s.lua:3: cannot read line 3 of cut.tcl" nsgen s.lua
    script s.lua <<<"sim:traffic(sim:wireless { { 0, 0 }, { 1, 1 } }, '$root/tests/data/flows.tcl') sim:run(9)"
    refused 1 "with nodes 0 to 1" nsgen s.lua
}

@test "a wireless scenario that cannot work is refused" {
    for case in "sim:wireless(5)|no field to scatter" "sim:wireless({ { 0, 0 } }, { rnage = 9 })|did you mean 'range'" \
        "sim:wireless({ { 0, 0 } }, { range = 9, rx_threshold = 1 })|conflict" \
        "sim:wireless({ { 0, 0 } }, { routing = 'tora' })|unknown adhoc model 'tora'" \
        "sim:flow(a, sim:wireless({ { 0, 0 } })[1])|both ends need a radio on the same channel" \
        "require('ns').waypoints { nodes = 2, width = 9, height = 9, seconds = 9 }|max_speed cannot be nil"; do
        script s.lua <<<"${case%|*} sim:run(1)"
        refused 1 "${case#*|}" nsgen s.lua
    done
}

@test "an error model at a radio spoils frames there, or everywhere" {
    # The only frame is ARP's request. The third node has the id 4.
    for case in "b, {|[4]" "a.radio, { direction = 'outgoing',|[]"; do
        simulate <<LUA
local nodes = sim:wireless({ { 0, 0 }, { 100, 0 }, { 50, 50 } }, { routing = "direct", rts_threshold = 3000 })
local a, b = nodes[1], nodes[2]
sim:loss(${case%%|*} model = "list", packets = { 0 } })
sim:flow(a, b, { app = "cbr", packet_size = 100, interval = 1 })
sim:run(0.5)
LUA
        same "$(of decode .node)" "${case#*|}"
    done
    # With half of its frames lost, a node takes a packet in one of 7 attempts: 1 - 2^-7 of them.
    pair 100 'rts_threshold = 3000' <<<'sim:loss(b, { model = "uniform", rate = 0.5 }) sim:at(0, flow.app, "set", { interval = 0.2 }) sim:run(2000)'
    near "$(nsstat --loss t | jq '.dropped_retry_limit / .sent')" '1 / 128' 0.3
    for case in "sim:loss(a, { model = 'uniform' })|one node, and no radio" "sim:loss(a, b, { model = 'uniform', direction = 'outgoing' })|are for a link" \
        "sim:loss(sim:wireless({ { 0, 0 } })[1], { model = 'uniform', mark = true })|cannot mark frames" \
        "sim:loss(sim:wireless({ { 0, 0 } })[1], { model = 'uniform', hides_frames = true, direction = 'outgoing' })|cannot hide"; do
        script s.lua <<<"${case%|*} sim:run(1)"
        refused 1 "${case#*|}" nsgen s.lua
    done
}

@test "frames go no further than the first sender's sense range, unless the channel has a reach" {
    for case in '|0' 'reach = 2000|3'; do
        script s.lua <<LUA
local nodes = sim:wireless({ { 0, 0 }, { 590, 0 } }, { routing = "direct", tx_gain = 8, rx_gain = 8, ${case%|*} })
sim:flow(nodes[1], nodes[2], { app = "cbr", interval = 1 })
sim:run(2.5)
LUA
        nsgen s.lua | nsrun >t 2>said
        same "$(delivered) $(grep -c 'decoded 707.1 m away, but go only about 550 m' said || true)" "${case#*|} $((${case#*|} == 0))"
    done
}

@test "flush drops what waits in the queue and for ARP" {
    # The MAC has one of the ten packets, and the others wait. Nobody answers the second flow's ARP.
    simulate <<'LUA'
local nodes = sim:wireless({ { 0, 0 }, { 100, 0 }, { 5000, 0 } }, { routing = "direct" })
local near = sim:flow(nodes[1], nodes[2], { app = "cbr", interval = 9 })
sim:flow(nodes[1], nodes[3], { app = "cbr", interval = 9, start = 0.5 })
for _ = 1, 10 do sim:at(1, near.source, "send", 100) end
sim:at(1.0001, nodes[1].radio, "flush")
sim:run(2)
LUA
    same "$(nsstat --loss t | jq -sc 'map([.delivered, .dropped_flushed // 0, .dropped_arp_flushed // 0, .in_flight])')" '[[2,9,0,0],[0,0,1,0]]'
}

@test "no choice of events or format changes a run" {
    nsgen "$root/tests/bench/manet.lua" --set nodes=15 --set seconds=20 |
        jq -c 'if .kind == "radio" then .initial_energy = 0.4 else . end' >s.jsonl
    same "$(for events in none all send,drop; do nsrun --events $events s.jsonl | jq 'select(.ev == "end").fingerprint'; done | sort -u | wc -l)" 1
    cmp <(nsrun --format ns2 s.jsonl | awk '/^[srfD] / { print $2 }') <(nsrun --format ns2-new s.jsonl | awk '/^[srfd] / { print $3 }')
}

@test "an ns-2 trace cannot show what a source sends once its battery is empty, and nsstat says so" {
    pair 100 'initial_energy = 1, idle_draw = 0.4, tx_draw = 0.4, rx_draw = 0.4' <<<'sim:run(5.5)'
    nsrun --format ns2 s.jsonl | nsstat --loss >found 2>said
    # It sends at 0, 1, 2 and 3 s, and the last of those frames is charged for the idle time.
    same "$(jq .sent found) $(nsstat --loss t | jq .sent)" "4 6"
    contains "$(<said)" "have emptied their batteries"
}

@test "flows that never start, and waypoints that end early, are warned of" {
    script s.lua <<'LUA'
local nodes = sim:wireless(require("ns").waypoints { nodes = 3, width = 99, height = 99, seconds = 2, max_speed = 5 })
sim:random_flows(nodes, { count = 2, start = 10, within = 1 })
sim:follow(nodes[1], "x")
sim:run("9s")
LUA
    nsgen s.lua >s.jsonl 2>said
    contains "$(<said)" "2 of the random flows start only after the run"
    contains "$(<said)" "the waypoints cover only 2 s of the run's 9 s"
}
