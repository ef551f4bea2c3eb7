#!/usr/bin/env bats
# OLSR, against RFC 3626 worked out on paper, and against figures measured from ns-3.
source "$BATS_TEST_DIRNAME/common.bash"

chain='{ 0, 0 }, { 200, 0 }, { 400, 0 }, { 600, 0 }, { 800, 0 }'
diamond='{ 0, 0 }, { 200, 100 }, { 200, -100 }, { 400, 0 }'

# network PLACES [ATTRIBUTES]: the nodes have the ids from 2 on. The lines on stdin can call tables(time).
network() {
    {
        echo "local nodes = sim:wireless({ $1 }, { routing = { model = 'olsr', ${2:-} } })"
        echo 'local function tables(t) sim:at(t, function() for _, n in ipairs(nodes) do n.radio.routing:tables() end end) end'
        echo 'local function willing(i, w) sim:at(0, function() nodes[i].radio.routing.willingness = w end) end'
        cat
    } | simulate
}

@test "on a chain, inner nodes are relays, and all learn every route" {
    network "$chain" <<<'tables(30) sim:run(31)'
    same "$(of olsr .relays)" '[[3],[4],[3,5],[4],[5]]'
    same "$(of olsr .selectors)" '[[],[2,4],[3,5],[4,6],[]]'
    same "$(of olsr 'select(.node == 4).two_hops[] | [.from, .to]')" '[[3,2],[5,6]]'
    same "$(of olsr 'select(.node == 2).topology[] | [.from, .to]' | jq -c sort)" '[[3,2],[3,4],[4,3],[4,5],[5,4],[5,6]]'
    same "$(of olsr 'select(.node == 3).routes[] | [.destination, .next_hop, .hops]' | jq -c sort)" '[[2,2,1],[4,4,1],[5,4,2],[6,4,3]]'
}

@test "trace_routes writes OLSR's table" {
    network "$chain" <<<'sim:at(30, nodes[2], "trace_routes") sim:run(31)'
    same "$(of route_table '.routes[] | [.destination, .next_hop, .hops]')" '[[2,2,1],[4,4,1],[5,4,2],[6,4,3]]'
}

@test "messages have the sizes, lifetimes and intervals of the RFC" {
    network "$chain" <<<'sim:trace { headers = true } sim:run(200)'
    # IP, UDP and the packet's header have 32 bytes, a message 16, each kind of link 4, and each address 4.
    same "$(of forward 'select(.t > 30 and .header.messages == 1) | [.message, .header.origin, .size, .header.lifetime]' | jq -c unique)" \
        '[["hello",2,56,6],["hello",3,64,6],["hello",4,60,6],["hello",5,64,6],["hello",6,56,6],["tc",3,56,15],["tc",4,56,15],["tc",5,56,15]]'
    gaps='[.[1:], .[:-1]] | transpose | map(first - last)'
    of forward 'select(.message == "hello" and .node == 3).t' | holds "$gaps | min > 1.5 and min < 1.55 and max < 2 and max > 1.95"
    of forward 'select(.message == "tc" and .node == 3 and .header.origin == 3).t' | holds "$gaps | min > 4.5 and max < 5"
    # A TC that is passed on may ride with another message, and adds 24 bytes.
    same "$(of forward 'select(.t > 30 and .message == "hello" and .node == 4) | .size - 24 * .header.messages' | jq -c unique)" '[36]'
    of forward .header.messages | holds 'max > 1'
}

@test "a lifetime is rounded up to what its byte can hold" {
    network '{ 0, 0 }' 'hello_interval = 0.7' <<<'sim:trace { headers = true } sim:run(1)'
    # 2.1 s is 33.6 sixteenths, and the next number of the form (1 + a/16) 2^b is 34.
    same "$(of forward '[.size, .header.lifetime]' | jq -c unique)" '[[48,2.125]]'
}

@test "only relays pass a TC on, each once and within the jitter" {
    network "$chain" <<<'sim:run(100)'
    nsrun --format ns2 s.jsonl | awk '$1 == "s" && $2 > 30 && $2 < 95 && $4 == "RTR" && $7 == "OLSR"' >lines
    grep -o '^s [0-9.]* _[0-9]*_\|\[TC 3 [0-9 ]*' lines | tr -d _ |
        awk '$1 == "s" { t = $2; node = $3; next } { print "{\"t\":" t ",\"node\":" node ",\"hops\":" $3 ",\"id\":" $4 "}" }' |
        jq -sc 'group_by(.id)[1:-1][]' >floods
    holds 'map([.node, .hops]) == [[3, 0], [4, 1], [5, 2]] and .[1].t - .[0].t < 0.51 and .[2].t - .[1].t < 0.51' floods
}

@test "a link that works one way is never used" {
    simulate <<'LUA'
local channel = sim:channel { reach = 1000 }
sim:radio(a, { channel = channel, routing = "olsr", range = 100 })
sim:radio(b, { channel = channel, routing = "olsr", range = 250, x = 200 })
sim:flow(b, a, { app = "cbr", interval = 1, start = 10, stop = 14.5 })
sim:at(19, function() a.radio.routing:tables() b.radio.routing:tables() end)
sim:run(20)
LUA
    same "$(of olsr '[[.links[].status], .routes]')" '[[[],[]],[["asymmetric"],[]]]'
    same "$(of flow '[.sent, .drops]')" '[[5,{"no_route":5}]]'
}

@test "willingness decides among relays, and the lowest address among equals" {
    for case in ':[3]:2' 'willing(3, 6):[4]:2' 'willing(2, 7) willing(3, 7):[3,4]:2' 'willing(2, 0):[4]:2' 'willing(2, 0) willing(3, 0):[]:null'; do
        IFS=: read -r settings relays hops <<<"$case"
        network "$diamond" <<<"$settings tables(20) sim:run(21)"
        same "$(of olsr 'select(.node == 2) | .relays, (.routes | map(select(.destination == 5))[0].hops)')" "[$relays,$hops]"
    done
}

@test "of equal routes that over the newest link is taken, unless selectors are preferred" {
    # Node 3 needs node 2 to reach node 6. Node 4 comes late, and needs it for nothing: node 6 is in
    # its range, and node 5 is the more willing to reach node 3.
    for case in false:4 true:3; do
        network '{ 0, 0 }, { 200, 130 }, { 2000, 0 }, { 400, 0 }, { 0, -200 }' "prefer_selectors = ${case%:*}" \
            <<<'willing(4, 6) sim:at(10, nodes[3], "set", { x = 200, y = -130 }) tables(30) sim:run(31)'
        same "$(of olsr 'select(.node == 2).routes[] | select(.destination == 5).next_hop')" "[${case#*:}]"
    done
}

@test "a silent neighbour is lost after 6 s, or at once with heed_failures" {
    for heeds in false true; do
        network "$diamond" "heed_failures = $heeds" <<'LUA'
sim:flow(nodes[1], nodes[4], { app = "cbr", packet_size = 512, interval = 0.25, start = 10, stop = 39 })
willing(2, 6)
sim:at(20.1, nodes[2], "down")
sim:run(40)
LUA
        silent_from=$(of hear 'select(.node == 2 and .src == 3 and .message == "hello").t' | jq last)
        changes_at=$(of forward 'select(.node == 2 and .type == "cbr" and .to == 4).t' | jq first)
        same "$(of deliver '[.size, .hops]' | jq -c unique)" '[[532,2]]'
        if $heeds; then
            of flow . | holds ".[0] | .delivered == .sent and $changes_at < 20.5"
        else
            same "$changes_at" "$(jq -n "($silent_from + 6) * 4 | ceil / 4")"
            of flow . | holds ".[0] | .dropped == ($changes_at - 20.25) * 4 and .delivered + .dropped == .sent"
        fi
    done
}

@test "a relay that is no longer chosen withdraws its links with empty TCs, and then falls silent" {
    network '{ 0, 0 }, { 200, 0 }, { 400, 0 }' <<<'sim:trace { headers = true } sim:at(20, nodes[3], "set", { x = 100 }) tables(36) sim:run(80)'
    same "$(of olsr '.relays + .topology')" '[[],[],[]]'
    # They go on for 15 s, at gaps of 4.5 to 5 s.
    same "$(of forward 'select(.message == "tc" and .header.origin == 3 and .node == 3).header.listed' | jq -c '.[-4:] | map(. > 0)')" \
        '[true,false,false,false]'
}

@test "a list too long for one packet is split" {
    simulate <<'LUA'
local channel = sim:channel {}
local routing = { model = "olsr", hello_interval = 40 }
sim:radio(a, { channel = channel, routing = routing })
for i = 1, 370 do -- these hear nothing
  sim:radio(sim:node(), { channel = channel, routing = routing, x = 10 + i / 10, rx_threshold = 1, basic_rate = "100Mb" })
end
sim:trace { events = { "forward" }, headers = true }
sim:run(90)
LUA
    # 359 addresses fill 1500 bytes, if there are all four kinds of link.
    same "$(of forward 'select(.node == 0) | [.size, .header.listed]' | jq -c '.[-2:]')" '[[1488,359],[96,11]]'
}

@test "in motion every packet is accounted for, the load is counted, and looking changes nothing" {
    for look in '' 'for t = 1, 29 do sim:at(t, function() for _, n in ipairs(nodes) do n.radio.routing:tables() end end) end'; do
        simulate <<LUA
local movement = require("ns").waypoints { nodes = 20, width = 900, height = 400, seconds = 60, min_speed = 10, max_speed = 30 }
local nodes = sim:wireless(movement, { routing = { model = "olsr", heed_failures = true }, queue = "fq_codel" })
sim:random_flows(nodes, { count = 8, start = 10, within = 5, stop = 25, app = "cbr", packet_size = 512, interval = 0.25 })
$look
for _, n in ipairs(nodes) do sim:at(29.5, n, "flush") end -- what ARP still holds
sim:trace { events = { "send", "forward", "deliver", "drop" } }
sim:run(30)
LUA
        grep -v '"ev":"\(olsr\|end\)"' t | cksum >>sums
    done
    same "$(uniq sums | wc -l)" 1
    of flow . | holds 'all(.sent == .delivered + .dropped and .delivered > 0) and any(.dropped > 0)'
    packets=$(of forward 'select(.type == "OLSR")' | jq length)
    same "$(nsstat --routing-load t | jq .routing_packets)" "$packets"
    for format in ns2 ns2-new; do
        same "$(nsrun --format $format s.jsonl | nsstat --routing-load | jq .routing_packets)" "$packets"
    done
}

@test "a script for the OLSR patch sets its variables and prints its tables" {
    cat >s.tcl <<'TCL'
set ns [new Simulator]
$ns trace-all [open out.tr w]
foreach {name value} {use_mac_ true debug_ false willingness_ 5 hello_ival_ 1 tc_ival_ 3 mid_ival_ 5} {
    Agent/OLSR set $name $value
}
create-god 4
$ns node-config -adhocRouting OLSR -llType LL -macType Mac/802_11 -ifqType Queue/DropTail/PriQueue -ifqLen 50 \
    -antType Antenna/OmniAntenna -propType Propagation/TwoRayGround -phyType Phy/WirelessPhy \
    -channel [new Channel/WirelessChannel] -agentTrace ON -routerTrace ON -macTrace OFF
foreach i {0 1 2 3} { [set n($i) [$ns node]] set X_ [expr {200 * $i}] }
[$n(1) agent 255] set willingness_ 6
set udp [$ns create-connection UDP $n(0) Null $n(3) 1]
$ns at 14 "$udp send 100"
foreach table {rtable linkset nbset nb2hopset mprset mprselset topologyset} {
    $ns at 15 "[$n(0) agent 255] print_$table"
}
$ns at 16 "$ns flush-trace; exit"
$ns run
TCL
    nstcl s.tcl 2>said
    empty "$(grep -v "^\(INITIALIZE\|channel\|highest\|SORTING\)" said || true)"
    same "$(grep '^P' out.tr | cut -c3- | sed 's/^15.000000 _0_ //' | tr '\t\n' ' ;' | sed 's/;dest last;.*//')" \
        'Routing Table;dest next dist;1 1 1;2 1 2;3 1 3;Link Set;nb status;1 symmetric;Neighbor Set;nb status willingness;1 symmetric 6;Neighbor2hop Set;nb nb2hop;1 2;MPR Set;nb;1;MPR Selector Set;nb;Topology Set'
    same "$(grep '^P' out.tr | tail -4 | sort | tr '\t\n' ' ;')" 'P 0 1;P 1 2;P 2 1;P 3 2;'
    grep -q '^r .* _3_ AGT .* udp 120 ' out.tr
    grep -q '^s .* _0_ RTR .* OLSR 48 .* \[1 0 \[HELLO 0 0 0\]\]$' out.tr
    # In 16 s, at gaps of 0.75 to 1 s.
    grep -c '^s .* _0_ RTR .*HELLO' out.tr | holds '. >= 16 and . <= 22'
    same "$(nsstat --routing-load out.tr 2>/dev/null | jq .routing_packets)" "$(grep -c '^[sf] .* RTR .* OLSR' out.tr)"
}

@test "bad settings are refused" {
    script s.lua <<<'sim:wireless({ { 0, 0 } }, { routing = { model = "olsr", willingness = 8 } }) sim:run(1)'
    refused 1 "olsr willingness 8 is out of range" nsgen s.lua
    refused 1 "is not the OLSR agent of a node" nstcl - <<<'set ns [new Simulator]; [new Agent/OLSR] print_rtable'
}

@test "relays, route lengths and delivery agree with those of ns-3" {
    "$root/tests/ns3/olsr.sh" compare "$root/tests/ns3/olsr.jsonl" >rows
    same "$(jq -sc 'map([.speed, .networks])' rows)" '[[0,20],[5,20],[20,20]]'
    head -1 rows | holds '.nodes == 600 and .ours_allowed == .nodes and .untied_before_degree > 200 and
        .untied_before_degree_same == .untied_before_degree and .same_length == .routes and .ours_shortest == .routes'
    tail -2 rows | holds '(.difference | fabs) < .ns3_ci95'
    # At 20 m/s, the finer test by pairs finds the difference that docs/validation.md reports.
    sed -n 2p rows | holds '(.difference | fabs) < .difference_ci95'
}
