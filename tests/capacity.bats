#!/usr/bin/env bats
# Links whose capacity varies: by a schedule, by a file, or by a rate that a script sets.
source "$BATS_TEST_DIRNAME/common.bash"

# varying OPTIONS SIZE PACKETS [MORE]: a burst at time 0 on a link with that capacity and no delay, for 1 s.
varying() {
    simulate <<LUA
local link = sim:link(a, b, { rate = "1Gb", delay = 0, queue = { model = "droptail", limit = 1000 } })
sim:capacity(a, b, { $1 })
local udp = sim:agent(a, { model = "udp", packet_size = $2 })
sim:connect(udp, sim:agent(b, "null"))
sim:at(0, udp, "send", $2 * $3) ${4:-}
sim:run(1)
LUA
}

arrivals() {
    of deliver '.t * 1e6 | round / 1000'
}

# figures KEY OPTION...: that figure of nsstat's rows for the trace on stdin, to six digits.
figures() {
    nsstat "${@:2}" | jq -sc "map(select(.from == 0) | .$1 | if . then . * 1e6 | round / 1e6 else . end)"
}

@test "a packet takes the rates of its time, and waits out an outage" {
    # 8000 bits take 8 ms at first. The second packet has half left at 12 ms, and sends that at 2 Mb/s.
    varying 'times = { 0, "12ms", "100ms" }, rates = { "1Mb", 0, "2Mb" }' 1000 3
    same "$(arrivals)" '[8,102,106]'
    same "$(of deq .tx)" '[0.008,0.094,0.004]'
}

@test "rates repeat with a period, and a packet that ends as an outage begins is not held" {
    varying 'times = { 0, "24ms" }, rates = { "1Mb", 0 }, period = "100ms"' 1000 7
    same "$(arrivals)" '[8,16,24,108,116,124,208]'
}

@test "an outage without end keeps its packets in flight" {
    varying 'times = { 0, "12ms" }, rates = { "1Mb", 0 }' 1000 3
    same "$(of link 'select(.from == 0) | .bits, .offered, .busy, .delivered, .in_flight')" '[12000,12000,1,1,2]'
    same "$(figures utilisation --utilisation <t)" '[1]'
}

@test "Mahimahi's opportunities are shared by bytes, repeat, and are lost when nothing waits" {
    printf '5\n5\n20\n' >trace
    # 3000 bytes at 5 ms, 1500 at 20 ms, and again at 25 and 40 ms.
    varying 'file = "trace"' 1000 8 'sim:at("40.5ms", udp, "send", 100) sim:at("60ms", udp, "send", 100)'
    same "$(arrivals)" '[5,5,5,20,25,25,25,40,45,60]'
    rm trace
    nsrun s.jsonl | cmp - t
}

@test "a Mahimahi trace of one line gives 12 Mb/s" {
    echo 1 >trace
    varying 'file = "trace"' 1500 900
    same "$(arrivals | jq -c '[.[0], .[-1], length]')" '[1,900,900]'
    same "$(of link_info .rate)" '[12000000,1000000000]'
}

@test "utilisation is against the capacity offered, from records, totals, windows and filters" {
    # 250 kbit are offered, then none, then 1 Mbit. 800 kbit are sent, and the last leave at 0.775 s.
    varying 'times = { 0, 0.25, 0.5 }, rates = { "1Mb", 0, "2Mb" }' 1000 100
    same "$(figures utilisation --utilisation <t)" '[0.64]'
    same "$(nsrun --events none s.jsonl | figures utilisation --utilisation)" '[0.64]'
    same "$(nsrun --events none s.jsonl | figures capacity --capacity)" '[1250000]'
    same "$(figures utilisation --utilisation --interval 0.25 <t 2>err)" '[1,null,1,0.1]'
    contains "$(cat err)" 'offered no capacity'
    same "$(figures capacity --capacity --interval 0.25 <t)" '[1000000,0,2000000,2000000]'
    same "$(figures throughput --throughput --by link --interval 0.25 <t)" '[1000000,0,2000000,200000]'
    same "$(figures utilisation --utilisation --from 0.4 --to 0.9 <t)" '[0.6875]'
    same "$(nsfilter 't >= 0.4 && t < 0.9' t | figures utilisation --utilisation)" '[0.6875]'
    same "$(nsfilter 'ev == deq' t | figures utilisation --utilisation 2>err)" '[null]'
    contains "$(cat err)" 'lacks its capacity_info'
    contains "$(nsstat --capacity --interval 0.25 t | nsplot --format text)" 'Capacity'
}

@test "the utilisation of opportunities counts bytes" {
    # Each 100 ms offers 3000 bytes at 50 ms and 1500 at its end. 5200 bytes are sent.
    varying 'opportunities = { 50, 50, 100 }' 1300 4
    same "$(figures utilisation --utilisation --interval 0.1 --to 0.3 <t)" '[1,0.488889,0]'
    near "$(figures utilisation --utilisation <t)[0]" '5200 / 43500' 1e-5
    near "$(nsrun --events none s.jsonl | figures utilisation --utilisation)[0]" '5200 / 43500' 1e-5
}

@test "errors and failures act on a varying link" {
    varying 'times = { 0 }, rates = { "1Mb" }' 1000 4 \
        'sim:loss(a, b, { model = "periodic", period = 2, position = "after_link" }) sim:at(0.02, link, "down")'
    same "$(of drop .why | jq -c sort)" '["error","link_failed","link_failed"]'
    same "$(of link 'select(.from == 0) | .delivered, .dropped, .in_flight')" '[1,3,0]'
}

@test "a table of times and rates is read with its units" {
    printf 'Rate (kbps);Time (ms)\r\n1000;0\r\n0;12\r\n2000,0;100\r\n' >rates.csv
    varying 'file = "rates.csv"' 1000 3
    same "$(arrivals)" '[8,102,106]'
}

@test "a wrong capacity is refused with its cause" {
    wrong() {
        printf '%b' "$1" >f
        script s.lua <<<"sim:link(a, b, { rate = '1Mb', delay = 0 }) sim:capacity(a, b, { ${3:-file = 'f'} }) sim:run(1)"
        refused 1 "$2" nsgen s.lua
    }
    wrong '1\n5\n3\n' "line 3 of f: '3': the time 3 follows 5"
    wrong '1\n2x\n3\n' 'line 2 of f'
    wrong '0.001\n0.0025\n' 'whole milliseconds'
    wrong '0\n0\n' 'cannot repeat'
    wrong '' 'holds no numbers'
    wrong 'rate (Mbps)\n1\n2\n' 'the rates have no times'
    wrong 'time (s)\n0\n2\n' 'the times have no rates'
    wrong '1,1Mb\n2,2Mb\n' 'not known before 1 s'
    wrong '0,1Mb\n0,2Mb\n' 'line 2 of f'
    wrong '0,1Mb\n1,-2Mb\n' 'the rate is negative'
    wrong '0,0\n1,0\n' 'no capacity at any time'
    wrong '' '2 times and 1 rates' 'times = { 0, 1 }, rates = { "1Mb" }'
    wrong '' 'too short' 'times = { 0, 2 }, rates = { "1Mb", 0 }, period = 1'
    wrong '' 'and also times' 'times = { 0 }, opportunities = { 1 }'
}

@test "rates without a unit, and a rate set on a varying link, get warnings" {
    printf '0 12\n1 6\n' >f
    varying 'file = "f"' 1000 1 'sim:at(0.5, link, "set", { rate = "1Mb" })' 2>err
    contains "$(cat err)" 'the highest is read as 12 bit/s'
    contains "$(cat err)" 'a new rate has no effect from node 0 to node 1'
}

# dip RATE [MORE]: packets of 8 ms, of which the second begins at that rate. It is 1 Mb/s again at 1 s.
dip() {
    simulate <<LUA
local link = sim:link(a, b, { rate = "1Mb", delay = "10ms" })
local udp = sim:agent(a, "udp")
sim:connect(udp, sim:agent(b, "null"))
sim:at(0, udp, "send", 3000) ${2:-}
sim:at(0.004, link, "set", { rate = "$1" })
sim:at(1.008, link, "set", { rate = "1Mb" })
sim:run(2)
LUA
}

@test "an outage by a rate near zero ends when the rate rises" {
    # 1000 of its 8000 bits have left by then, and the rest take 7 ms.
    for more in '' 'sim:arq(a, b)' 'sim:at(0.5, link, "set", { rate = "2kb" })'; do
        dip 1kb "$more"
        same "$(arrivals)" '[18,1025,1033]'
        same "$(figures utilisation --utilisation <t)" '[0.5115]'
    done
    same "$(nsrun --events none s.jsonl | figures utilisation --utilisation)" '[0.5115]'
    same "$(nsfilter 'ev == deq' t | figures utilisation --utilisation)" '[0.5115]'
    same "$(nsfilter 't >= 1.01' t | figures throughput --throughput --by link --to 1.02)" '[1000000]'
    same "$(figures throughput --throughput --by link --interval 1 <t)" '[8992,15008]'
}

@test "a stall ends though a failure has lost its packet" {
    dip 1kb 'sim:at(0.1, link, "down") sim:at(0.2, link, "up") sim:at(0.3, udp, "send", 1000)'
    same "$(arrivals)" '[18,1033]'
}

@test "a packet that is merely slow keeps its rate" {
    dip 1Mb 'sim:at(0.006, link, "set", { rate = "100kb" }) sim:at(0.05, link, "set", { rate = "1Mb" })'
    same "$(arrivals)" '[18,98,106]'
}

@test "nstcl keeps a stalled packet's rate, as ns-2 does" {
    cat >s.tcl <<'TCL'
set ns [new Simulator]
$ns trace-all [open out.tr w]
set a [$ns node]; set b [$ns node]
$ns duplex-link $a $b 1kb 10ms DropTail
set udp [new Agent/UDP]; set sink [new Agent/Null]
$ns attach-agent $a $udp; $ns attach-agent $b $sink; $ns connect $udp $sink
$ns at 0 "$udp send 1000"
$ns at 1 "$ns bandwidth $a $b 1Mb"
$ns at 9 "$ns flush-trace; exit 0"
$ns run
TCL
    nstcl s.tcl
    same "$(awk '$1 == "r" { print $2 }' out.tr)" 8.01
}
