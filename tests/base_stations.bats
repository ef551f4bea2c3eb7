#!/usr/bin/env bats
# Hierarchical addresses, base stations, broadcasts and Mobile IP.
source "$BATS_TEST_DIRNAME/common.bash"

# Like `simulate`, but with no nodes so far. node(ADDRESS) makes one, and link(a, b) has 8 Mb/s and 10 ms.
hierarchical() {
    {
        echo "require('ns').scenario { build = function(sim)"
        echo 'local function node(address) return sim:node { address = address } end'
        echo 'local function link(a, b, cost) return sim:link(a, b, { rate = "8Mb", delay = "10ms", cost = cost }) end'
        cat
        echo 'end }'
    } >s.lua
    nsgen s.lua >s.jsonl
    nsrun s.jsonl >t
}

# cells ROUTING: the server 0 is wired to the stations 1 and 2. Node 3 is in the first one's cell.
cells() {
    {
        cat <<LUA
local server = node "0.0.0"
local home, away, host = table.unpack(sim:wireless(
  { { 0, 0, address = "1.0.0" }, { 1000, 0, address = "2.0.0" }, { 100, 0, address = "1.0.1" } }, { routing = $1 }))
link(server, home)
link(server, away)
LUA
        cat
    } | hierarchical
}

# roaming ROUTING: the same with Mobile IP. The host is abroad from 10 s to 20 s.
roaming() {
    {
        echo 'sim:mobility_agent(home) sim:mobility_agent(away)'
        echo 'local agent = sim:mobile_host(host, { home_agent = home })'
        echo 'sim:at(10, host, "set", { x = 900 }) sim:at(20, host, "set", { x = 100 })'
        cat
    } | cells "$1"
}

quick_dsdv='{ model = "dsdv", period = 1, settling_time = 0.1 }'

figures() {
    nsstat --acks --loss --delay "$@" | jq -sc 'sort_by(.src, .sport)[]'
}

# The totals and both layouts of ns-2 must give the figures of the trace t.
all_traces_agree() {
    figures t >expected
    nsrun --events none s.jsonl | figures >found 2>/dev/null
    agree expected found 1e-9 src dst sent delivered dropped in_flight delay
    for format in ns2 ns2-new; do
        nsrun --format $format s.jsonl >out.tr
        figures out.tr >found
        agree expected found 1e-4 src dst sent delivered dropped in_flight delay
        agree <(nsstat --routing-load t) <(nsstat --routing-load out.tr) 1e-9 routing_packets routing_load
    done
}

@test "all of another cluster shares one next hop, even where that is the longer way" {
    hierarchical <<'LUA'
local a, b, c, d = node "0.0.0", node "0.1.0", node "0.1.1", node "0.0.1"
link(a, b) link(b, c, 5) link(a, d) link(d, c)
sim:flow(a, c, { app = "cbr", packet_size = 1000, interval = 10 })
sim:run(1)
LUA
    # By cost, the way through d has 2 and this one 6. But a sees only that the cluster is one link away.
    same "$(of recv '[.from, .to]')" '[[0,1],[1,2]]'
    same "$(of deliver '[.src, .dst, .delay]')" '[[0,2,0.022]]'
    same "$(of node_info .address)" '["0.0.0","0.1.0","0.1.1","0.0.1"]'
    same "$(nsrun --format ns2 s.jsonl | tail -1)" 'r 0.022 1 2 cbr 1000 ------- 1 0.0.0.0 0.1.1.0 0 0'
    contains "$(nsrun --format nam s.jsonl)" '-x {0.0.0.0 0.1.1.0 0 ------- null}'
    same "$(nsrun --format ns2 s.jsonl | nsstat --delay 2>&1 | jq -c '[.src, .dst, .delay]')" '[0,2,0.022]'
}

@test "callbacks and captures know nodes that have addresses" {
    hierarchical <<'LUA'
local a, b = node "3.0.0", node "0.0.0"
link(a, b)
local flow = sim:flow(a, b, { size = 1000 })
for _, event in ipairs { "deliver", "transfer" } do
  sim:on(flow, event, function() sim:record("saw", { what = event }) end)
end
sim:run(1)
LUA
    same "$(of saw .what)" '["deliver","deliver","transfer"]'
    jq -c 'del(.address)' s.jsonl | nsrun --format pcap >flat.pcap
    [ "$(wc -c <flat.pcap)" -gt 1000 ]
    same "$(nsrun --format pcap s.jsonl | wc -c)" "$(wc -c <flat.pcap)"
}

@test "bad addresses, and networks that they cannot serve, are refused" {
    while IFS='|' read -r message code; do
        echo "require('ns').scenario { build = function(sim)
            local function node(address) return sim:node { address = address } end
            local function link(a, b) sim:link(a, b, { rate = '1Mb', delay = 0 }) end
            local function radios(a, b) return table.unpack(sim:wireless { { 0, 0, address = a }, { 9, 0, address = b } }) end
            $code sim:run(1) end }" >bad.lua
        refused 1 "$message" nsgen bad.lua
    done <<'CASES'
'1.2' is not a hierarchical address|node "1.2"
the member of the address 0.0.2048 is out of range; use 0 to 2047|node "0.0.2048"
the domain of the address 256.0.0 is out of range; use 0 to 255|node "256.0.0"
node 0 has the address 1.0.0 already|node "1.0.0" node "1.0.0"
node 1 has no address|node "1.0.0" node()
node 0 has no address|node() node "1.0.0"
does not work with hierarchical addresses|node "1.0.0" sim:routing "dv"
does not work with hierarchical addresses|node "1.0.0" sim:routing "ecmp"
must be connected in itself|local a, b, c = node "0.0.0", node "0.1.0", node "0.0.1" link(a, b) link(b, c) sim:flow(a, c)
needs a base_station in its own cluster|local w, a, b = node "0.0.0", radios("1.0.0", "2.0.0") link(w, a) sim:flow(w, b)
a base station needs hierarchical addresses|local a = radios() sim:radio(node(), { channel = sim:channel(), base_station = a })
node 0 cannot be the base station of node 1|sim:radio(node "0.0.0" and node "0.0.1", { channel = sim:channel(), base_station = 0 })
has no hierarchical address, which Mobile IP needs|sim:mobility_agent((radios()))
has no radio, which Mobile IP needs|sim:mobility_agent(node "0.0.0")
needs the ports 0 and 1 of node 0|local a, b = radios("0.0.0", "0.0.1") sim:flow(a, b) sim:mobility_agent(a)
has no home agent|local a, b = radios("0.0.0", "0.0.1") sim:mobile_host(b, { home_agent = a })
is not in the cluster of its home agent|local a, b = radios("0.0.0", "0.1.1") sim:mobility_agent(a) sim:mobile_host(b, { home_agent = a })
cannot broadcast: node 0 has no radio|sim:broadcast(node(), { node() })
it needs acknowledgements|local a, b = radios() sim:broadcast(a, { b }, { transport = "reno" })
has no list of receivers|local a, b = radios() sim:broadcast(a, b)
port 5 of node 1 is taken|local a, b = radios() sim:broadcast(a, { b, b }, { port = 5 })
CASES
}

@test "a base station relays both ways under every protocol" {
    for routing in "$quick_dsdv" '"aodv"' '"aomdv"' '"dsr"' '{ model = "olsr", hello_interval = 0.2, tc_interval = 0.5 }' '"direct"'; do
        cells "$routing" <<'LUA'
sim:flow(server, host, { app = "cbr", packet_size = 500, interval = 1, start = 5, stop = 14.5 })
sim:flow(host, server, { app = "cbr", packet_size = 500, interval = 1, start = 5.5, stop = 15 })
sim:flow(host, away, { app = "cbr", packet_size = 500, interval = 1, start = 5.7, stop = 15 })
sim:run(16)
LUA
        same "$(nsstat --loss --hops t | jq -sc 'map([.sent, .delivered, .hops])')" '[[10,10,1],[10,10,1],[10,10,1]]'
        # The link takes 10.5 ms. RTS, CTS and data take over 5 ms, and under 7 with the backoff.
        of deliver 'select(.t > 7 and .flow < 3).delay' | holds 'length > 10 and all(. > 0.0155 and . < 0.0175)'
        all_traces_agree
    done
}

@test "under DSDV, what cannot reach a base station is dropped, also by the account of an ns-2 trace" {
    cells "$quick_dsdv" <<'LUA'
sim:at(0, host, "set", { x = 500 })
sim:at(6, host, "set", { x = 100 })
sim:flow(host, server, { app = "cbr", interval = 1, start = 0.5, stop = 5 })
sim:flow(host, server, { app = "cbr", interval = 1, start = 9 })
sim:flow(server, host, { app = "cbr", interval = 1, start = 9 })
sim:run(11.5)
LUA
    nsrun --format ns2 s.jsonl >out.tr
    same "$(grep -c '^D' out.tr || true)" 0
    for trace in t out.tr; do
        same "$(figures $trace | jq -sc 'map(select(.src == 3) | [.sent, .delivered, .dropped_no_station])')" '[[5,0,5],[3,3,null]]'
    done
    grep -v RTR out.tr >agents.tr
    refused 0 "give the nodes -routerTrace ON" nsstat --loss agents.tr
    same "$(jq -sc 'map(select(.src == 3) | [.sent, .delivered, .dropped])' <<<"$output")" '[[5,0,null],[3,3,0]]'
}

@test "a broadcast reaches each radio in range once, and is lost only if it reaches none" {
    # What the routing adds to a packet
    for each in direct:0 aodv:20 aomdv:20 dsdv:20 dsr:0; do
        simulate <<LUA
local nodes = sim:wireless({ { 0, 0 }, { 100, 0 }, { 0, 200 }, { 300, 0 } }, { routing = "${each%:*}" })
sim:broadcast(nodes[1], nodes, { packet_size = 100, interval = 1, start = 0.25 })
sim:at(6, nodes[3], "set", { y = 2000 })
sim:at(8, nodes[2], "set", { y = 2000 })
sim:run(10)
LUA
        size=$((100 + ${each#*:}))
        same "$(of receiver '[.node, .delivered, .bytes]')" "[[3,8,$((8 * size))],[4,6,$((6 * size))]]"
        same "$(of deliver .hops | jq -c '[length, unique]')" '[14,[1]]'
        for events in all none; do
            same "$(nsrun --events $events s.jsonl | nsstat --loss | jq -c '[.dst, .sent, .delivered, .dropped_unheard, .in_flight]')" \
                '[-1,10,8,2,0]'
        done
        nsrun --format ns2 s.jsonl >out.tr
        agree <(nsstat --delay --throughput t) <(nsstat --delay --throughput out.tr) 1e-6 delay throughput
        refused 0 "lost without a line" nsstat --loss out.tr
        same "$(jq -c '[.sent, .delivered]' <<<"$output")" '[10,8]'
    done
}

@test "a mobile host registers, and its packets take the tunnel while it is abroad" {
    roaming '"direct"' <<'LUA'
sim:flow(server, host, { app = "cbr", packet_size = 1000, interval = 0.5, start = 2.25 })
sim:follow(agent, "handovers")
sim:run(30)
LUA
    same "$(of handover '[.node, .previous, .station]')" '[[3,null,1],[3,1,2],[3,2,1]]'
    # A station advertises once a second.
    of handover .t | holds '.[1] > 10 and .[1] < 11.1 and .[2] > 20 and .[2] < 21.1'
    same "$(of var .value | jq -c unique)" '[0,1,2]'
    same "$(of registration 'select(.t > 12 and .t < 19) | [.node, .host, .station, .lifetime]' | jq -c '[length, unique]')" \
        '[7,[[1,3,2,2]]]'
    same "$(of recv 'select(.tunnel and .flow == 1) | [.from, .to, .size, .src, .dst, .tunnel]' | jq -c unique)" \
        '[[0,2,1020,0,3,2],[1,0,1020,0,3,2]]'
    # The tunnel adds two links of 10 ms, each with 1.02 ms for the packet. A backoff takes up to 0.62 ms.
    median='map(.delay) | sort[length / 2 | floor]'
    abroad=$(of deliver 'select(.flow == 1 and .t > 12 and .t < 20)' | jq "$median")
    near "$abroad - $(of deliver 'select(.flow == 1 and .t < 10)' | jq "$median")" 0.02204 0.03
    contains "$(nsrun --format ns2 s.jsonl)" ' 1 0 cbr 1020 ------- 1 0.0.0.1 2.0.0.1 '
    same "$(nsfilter 'ev == "handover" and station == 2' --fields previous --format csv t | tail -n +2)" 1
}

@test "a binding expires, and a packet whose TTL ends at the tunnel counts as dropped" {
    roaming '"direct"' <<'LUA'
sim:at(15, host, "set", { x = 5000 })
sim:flow(server, host, { app = "cbr", interval = 1, start = 12, stop = 14.5, ttl = 2 })
sim:run(19)
LUA
    near "$(of binding_expired .t | jq '.[]') - $(of registration .t | jq last)" 2 1e-6
    same "$(nsstat --loss t | jq -c '[.sent, .dropped_tunnel_ttl]')" '[3,3]'
}

@test "the routing load counts the messages of Mobile IP, which are no flows" {
    cells '"direct"' <<'LUA'
sim:mobility_agent(home, { beacon_period = 0.5 })
sim:mobile_host(host, { home_agent = home, beacon_period = 1000 })
sim:flow(server, host, { app = "cbr", interval = 1, start = 1 })
sim:run(10)
LUA
    # Twenty advertisements, each followed by a request and a reply; and nine packets of data
    for options in '--events all' '--events none' '--format ns2'; do
        # shellcheck disable=SC2086 # two words
        nsrun $options s.jsonl >t
        same "$(nsstat --routing-load t | jq .routing_packets)" 60
        same "$(nsstat --loss t | jq -sc 'map([.type, .delivered])')" '[["cbr",9]]'
    done
}

@test "every kind of trace gives the same figures, with losses in the tunnel" {
    for routing in "$quick_dsdv" '"aodv"' '"aomdv"' '"dsr"' '{ model = "olsr", hello_interval = 0.2, tc_interval = 0.5 }'; do
        roaming "$routing" <<'LUA'
sim:loss(server, away, { model = "periodic", period = 7 })
sim:flow(server, host, { app = "cbr", interval = 0.2, start = 3, stop = 27 })
sim:flow(host, server, { app = "cbr", interval = 0.3, start = 3, stop = 27 })
sim:flow(server, host, { transport = "sack", window = 2, start = 14, size = "20kB" })
sim:run(30)
LUA
        of drop 'select(.tunnel).why' | holds 'length > 3 and all(. == "error")'
        of deliver 'select(.flow == 1 and .t > 15 and .t < 20)' | holds 'length > 15'
        all_traces_agree
    done
}

@test "hierarchical traces can be joined to flat ones, and come through a pipe" {
    roaming "$quick_dsdv" <<<'sim:flow(server, host, { start = 3 }) sim:run(15)'
    nsrun --format ns2 s.jsonl >far.tr
    delivered=$(nsstat --loss t | jq .delivered)
    burst
    nsrun --format ns2 s.jsonl >flat.tr
    same "$(cat flat.tr far.tr flat.tr far.tr | gzip | nsstat --loss --per-run | jq -sc 'map([.run, .dst, .delivered])')" \
        "[[0,1,10],[1,3,$delivered],[2,1,10],[3,3,$delivered]]"
    head -c -9 far.tr >cut.tr
    refused 3 "cut off" nsstat --loss cut.tr
}

@test "a hierarchical trace that does not show where a flow ends gives null" {
    cat >part.tr <<'LINES'
+ 1 0 1 cbr 500 ------- 1 0.0.0.0 1.0.1.0 0 0
+ 1 0 1 cbr 500 ------- 2 0.0.0.1 1.0.2.0 0 1
r 1.1 0 1 cbr 500 ------- 1 0.0.0.0 1.0.1.0 0 0
r 1.2 0 1 cbr 500 ------- 2 0.0.0.1 1.0.2.0 0 1
LINES
    refused 0 "null" nsstat --loss part.tr
    same "$(jq -sc 'map([.src, .dst, .sent, .delivered])' <<<"$output")" '[[0,4194305,1,null],[0,4194306,1,null]]'
}

# tcl ROUTING: a wired node, a plain node that is made too early, and its station. Then comes stdin.
tcl() {
    cat - >tail.tcl
    cat >s.tcl <<TCL
set ns [new Simulator]
\$ns node-config -addressType hierarchical
\$ns trace-all [open out.tr w]
set wired [\$ns node 0.0.0]
\$ns node-config -adhocRouting $1 -routerTrace ON
set mobile [\$ns node 1.0.1]
\$ns node-config -wiredRouting ON
set station [\$ns node 1.0.0]
\$mobile set X_ 100
\$mobile base-station [AddrParams addr2id 1.0.0]
\$ns duplex-link \$wired \$station 1Mb 1ms DropTail
set tcp [\$ns create-connection TCP \$wired TCPSink \$mobile 1]
\$ns at 5 "\$tcp advance 10"
\$ns at 9 {puts "acked [\$tcp set ack_]"; exit 0}
source tail.tcl
\$ns run
TCL
}

@test "nstcl runs what ns-2 cannot, and says so" {
    tcl AODV <<<''
    refused 0 "AODV works with hierarchical addresses here, but not in ns-2" nstcl s.tcl
    contains "$stderr" "is outside the counts of AddrParams"
    contains "$output" "acked 10"
    tcl DSDV <<<'AddrParams set cluster_num_ {1 1}'
    refused 0 "the lists of AddrParams have the wrong lengths" nstcl s.tcl
    contains "$output" "acked 10"
}

@test "nstcl refuses what cannot work with hierarchical addresses" {
    while IFS='|' read -r message code; do
        tcl DSDV <<<"$code"
        refused 1 "$message" nstcl s.tcl
    done <<'CASES'
the node has no address|$ns node
the domain of the address 600.0.0 is out of range|$ns node 600.0.0
a hierarchy that has not three levels|$ns set-address-format hierarchical 2 8 8
cannot change once there are nodes|$ns set-address-format hierarchical 3 8 8 8
does not work with hierarchical addresses|$ns rtproto DV
port 0 of node 1 is taken|$mobile attach [new Agent/Null] 0
that node-config -mobileIP has not made|new Agent/MIPMH
node 4 has no home agent|$ns node-config -mobileIP ON; $ns node 1.0.2; $ns node-config -wiredRouting OFF; $ns node 1.0.3
CASES
}

@test "Lua and Tcl give the same trace of Mobile IP" {
    cat >s.tcl <<TCL
source $root/tests/conformance/tcl/stations.inc
\$ns node-config -addressType hierarchical
AddrParams set domain_num_ 3
wired 0.0.0
configure 3 -adhocRouting DSDV -propType Propagation/TwoRayGround -routerTrace ON -macTrace ON -wiredRouting ON -mobileIP ON
wireless 1.0.0 10 10  2.0.0 450 10
\$ns node-config -wiredRouting OFF
wireless 1.0.1 60 10
[\$n(3) set regagent_] set home_agent_ [number 1]
links 0 1  0 2
cbr 0 3 0.25 1
\$ns at 2 {\$n(3) setdest 500 10 50}
\$ns at 30 {\$ns flush-trace; exit 0}
\$ns run
TCL
    nstcl s.tcl >/dev/null
    hierarchical <<'LUA'
local server = node "0.0.0"
local home, away, host = table.unpack(sim:wireless(
  { { 10, 10, address = "1.0.0" }, { 450, 10, address = "2.0.0" }, { 60, 10, address = "1.0.1" } },
  { routing = "dsdv", queue_limit = 10 }))
sim:mobility_agent(home)
sim:mobility_agent(away)
sim:mobile_host(host, { home_agent = home })
sim:link(server, home, { rate = "1Mb", delay = "4ms" })
sim:link(server, away, { rate = "1Mb", delay = "4ms" })
sim:flow(server, host, { app = "cbr", packet_size = 400, interval = 0.25, start = 1, flow = 0 })
sim:at(2, host, "setdest", 500, 10, 50)
sim:run(30)
LUA
    grep -q '0.0.0.1 2.0.0.1' out.tr
    nsrun --format ns2 s.jsonl | cmp - out.tr
}

@test "a packet that a failed link loses at a base station is warned of in an ns-2 trace" {
    cells '"aodv"' <<'LUA'
sim:at(3, "link0-1", "down")
sim:flow(host, server, { app = "cbr", interval = 1, start = 0.5, stop = 5 })
sim:flow(server, away, { app = "cbr", interval = 1 }) -- so that the trace lasts
sim:run(8)
LUA
    same "$(nsstat --loss t | jq -c 'select(.flow == 1) | [.sent, .delivered, .dropped_link_down]')" '[5,3,2]'
    nsrun --format ns2 s.jsonl >out.tr
    refused 0 "lost without a line" nsstat --loss out.tr
}

@test "in a script, DSR gets what comes by a link for its own node" {
    cat >s.tcl <<TCL
source $root/tests/conformance/tcl/stations.inc
wired {}
configure 2 -adhocRouting DSR -ifqType CMUPriQueue -routerTrace ON
wireless {} 100 100
links 0 1
cbr 0 1 5 1
run_until 2
TCL
    nstcl s.tcl >/dev/null 2>&1
    # As in ns-2
    same "$(awk '$3 == "_1_" { printf "%s %s %s;", $1, $4, $8 }' out.tr)" 'r RTR 400;r AGT 400;'
}
