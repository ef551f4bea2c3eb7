#!/usr/bin/env bats
# IEEE 802.15.4, against times worked out on paper from the standard. A symbol is 16 us, a slot 20 symbols, and a
# frame of n bytes lasts 2n + 12 symbols. The conformance scripts compare whole traces with ns-2's.
source "$BATS_TEST_DIRNAME/common.bash"

# sensors PLACES MAC [OPTIONS]: runs the rest of a build function, on stdin, with the radios n[1]... as nodes 2...
sensors() {
    {
        echo "local n = sim:wireless({ $1 }, { mac = { model = '802.15.4', $2 }, range = 15, routing = 'direct', ${3:-} })"
        cat
    } | simulate
}

# symbols EV CONDITION: the times of those records, in symbols.
symbols() {
    of "$1" "select($2) | .t * 62500 | round"
}

pair='{ 0, 0 }, { 1, 0 }'
pan='{ 0, 0, mac = { role = "pan_coordinator", start = 0 } }, { 1, 0 }'

@test "a frame starts 1 to 8 slots after its packet, and its ACK a turnaround after its end" {
    sensors "$pair" '' 'link_delay = 0' <<'LUA'
sim:flow(n[1], n[2], { app = "cbr", packet_size = 50, interval = 0.1 })
sim:run(20)
LUA
    same "$(symbols transmit '.type == "cbr" and .t > 0.1' | jq -c 'map(. % 6250 / 20) | unique')" '[1,2,3,4,5,6,7,8]'
    same "$(of transmit 'select(.t > 0.1) | [.type, .size, .tx]' | jq -c unique)" '[["ACK",5,0.000352],["cbr",57,0.002016]]'
    # 126 symbols, the turnaround of 12; then the ACK's 22, and the long interframe space of 40.
    after() { jq -nc "[$(symbols transmit '.type == "cbr" and .t > 0.1'), $1] | transpose | map(.[1] - .[0]) | unique"; }
    same "$(after "$(symbols transmit '.type == "ACK" and .t > 0.1')")" '[138]'
    same "$(after "$(symbols deliver '.t > 0.1')")" '[200]'
}

@test "a saturated sender carries a full frame every 390 symbols on average" {
    sensors "$pair" '' <<'LUA'
sim:flow(n[1], n[2], { app = "cbr", packet_size = 120, rate = "250kb" })
sim:run(30)
LUA
    # A mean backoff of 70, the assessment and a turnaround, 266 for the frame, a turnaround and 22 for the ACK.
    near "$(of flow .delivered)[0]" '30 * 62500 / 390' 0.01
}

@test "a frame without an ACK is sent four times, 54 symbols and a new access apart" {
    sensors "$pair" 'min_exponent = 0' <<'LUA'
sim:flow(n[1], n[2], { app = "cbr", packet_size = 50, interval = 1 })
sim:at(0.5, "radio3.mac", "switch_off")
sim:at(1.5, "radio3.mac", "switch_on")
sim:run(2.5)
LUA
    same "$(symbols transmit '.t > 1 and .t < 2' | jq -c '.[0] as $first | map(. - $first)')" '[0,200,400,600]'
    same "$(of flow '[.sent, .delivered, .drops]')" '[[3,2,{"no_ack":1}]]'
}

@test "five busy assessments end an access, and hidden nodes collide" {
    script s.lua 'params = { x = 2 },' <<'LUA'
local n = sim:wireless({ { 0, 0 }, { p.x, 0 }, { -p.x, 0 } },
  { mac = { model = "802.15.4", min_exponent = 0, max_exponent = 0, max_retries = 0 }, range = 15, sense_range = 15, routing = "direct" })
for i = 2, 3 do
  sim:flow(n[i], n[1], { app = "cbr", packet_size = 100, interval = 2 - (i - 2) * 0.099, start = 0.1 * i })
end
sim:run(2.5)
LUA
    # At 2.2 s and 1 ms later. The first frame is on the air for 3.6 ms, and five assessments take 0.64 ms.
    nsgen s.lua | nsrun >t
    same "$(of drop '(.t - 2.201025) * 62500 | round')" '[40]'
    same "$(of flow .drops)" '[{},{"channel_busy":1}]'
    nsgen --set x=12 s.lua | nsrun >t
    same "$(of flow .drops)" '[{"no_ack":1},{"no_ack":1}]'
    contains "$(of discard '[.node, .why]')" '[2,"interference"]'
}

@test "a device scans three channels, asks, waits 30720 symbols, and polls for its response" {
    sensors "$pan" 'role = "device", start = 1, min_exponent = 0' <<<'sim:run(3)'
    same "$(of transmit 'select(.t > 1) | [.node, .type, .size]' | tr -d '"')" \
        '[[3,CM7,8],[2,BCN,11],[3,CM7,8],[3,CM7,8],[3,CM1,17],[2,ACK,5],[3,CM4,16],[2,ACK,5],[2,CM2,25],[3,ACK,5]]'
    # On each channel a slot, 28 symbols and a turnaround, and then 960 * (2^3 + 1), or 960 * (2^4 + 1) for a device.
    same "$(symbols pan '.event == "start"')" "[$((3 * (60 + 8640)))]"
    same "$(symbols transmit '.type == "CM1"')" "[$((62500 + 3 * (60 + 16320) + 20))]"
    same "$(symbols transmit '.type == "CM4"')" "[$((111660 + 46 + 12 + 22 + 30720))]"
    same "$(of pan '[.node, .event, .pan, .coordinator]')" '[[2,"start",2,2],[3,"join",2,2]]'
}

@test "with the role auto, a chain joins link by link; a node out of range keeps trying" {
    sensors '{ 0, 0 }, { 10, 0 }, { 20, 0 }, { 90, 0 }' 'role = "auto", join_interval = 2' <<<'sim:run(9)'
    same "$(of pan '[.node, .coordinator // .why]' | tr -d '"')" '[[2,2],[3,2],[4,3],[5,no_coordinator],[5,no_coordinator]]'
}

@test "beacons come every 960 * 2^BO symbols, and exchanges keep to the slots of the active part" {
    sensors "$pan" 'role = "device", start = 1, beacon_order = 4, superframe_order = 2, sleeps = true' <<'LUA'
sim:flow(n[2], n[1], { app = "cbr", packet_size = 50, interval = 0.05, random = true, start = 4, stop = 14 })
sim:run(15)
LUA
    first=$(symbols transmit '.type == "BCN"' | jq first)
    same "$(symbols transmit '.type == "BCN"' | jq -c "map((. - $first) % 15360) | unique")" '[0]'
    # The beacon takes 2 slots, and the assessments 2. The frame, the wait for its ACK and the gap take 220.
    symbols transmit '.type == "cbr"' | jq "map((. - $first) % 15360)" |
        holds 'length > 150 and all(. % 20 == 0) and min >= 80 and max <= 3840 - 220'
    of flow . | holds '.[0] | .delivered == .sent'
}

@test "a device that sleeps draws its idle power for a quarter of the time" {
    sensors "$pan" 'role = "device", start = 1, beacon_order = 4, superframe_order = 2, sleeps = true' \
        'initial_energy = 100, tx_draw = 1, rx_draw = 1, idle_draw = 1, sleep_draw = 0.01' <<<'sim:run(30)'
    nsstat --energy --from 5 --to 29.576 t >rows
    # 100 intervals. It wakes 12 symbols before each beacon.
    near "$(jq 'select(.node == 3).energy_used' rows)" '100 * (3852 + 0.01 * (15360 - 3852)) / 62500' 1e-5
    near "$(jq 'select(.node == 2).energy_used' rows)" 24.576 1e-5
}

@test "an assessment costs a slot of receiving" {
    sensors '{ 0, 0 }, { 99, 0 }' '' 'initial_energy = 1, tx_draw = 2, rx_draw = 1' <<'LUA'
sim:flow(n[1], n[2], { app = "cbr", packet_size = 50, interval = 1, start = 1 })
sim:run(1.5)
LUA
    same "$(of radio 'select(.node == 2) | [.frames, .energy_rx, .energy_tx]')" '[[1,0.00032,0.002624]]' # for ARP's 35 bytes
}

@test "after five missed beacons a device is an orphan, and its coordinator takes it back" {
    sensors "$pan" 'role = "device", start = 1, beacon_order = 3' <<'LUA'
sim:at(4, "radio3.mac", "ignore", n[1])
sim:at(4.65, "radio3.mac", "notice", n[1])
sim:at(6, "radio2.mac", "switch_off")
sim:run(9)
LUA
    same "$(of pan 'select(.node == 3) | .why // .event' | tr -d '"')" '[join,orphan,rejoin,orphan,no_coordinator]'
    last=$(symbols decode '.type == "BCN" and .t < 4' | jq last)
    same "$(symbols pan '.event == "orphan"' | jq first)" $((last - 36 + 6 * 7680 - 12))
    same "$(of transmit 'select(.t > 4 and .t < 6 and .type != "BCN") | .type' | tr -d '"')" '[CM6,CM8,ACK]'
}

@test "beacons can be started and stopped, and a PAN made by commands" {
    sensors "$pair" '' <<'LUA'
sim:at(0, "radio2.mac", "start_pan")
sim:at(1, "radio3.mac", "join")
sim:at(4, "radio2.mac", "start_beacons", 6, 6)
sim:at(6, "radio2.mac", "stop_beacons")
sim:run(9)
LUA
    same "$(of pan .event)" '["start","join"]'
    same "$(symbols transmit '.t > 3' | jq -c 'map((. - 250012) / 61440)')" '[0,1,2,3]'
}

@test "a broadcast in the second half of an assessment stalls a node, unless that is turned off" {
    script s.lua 'params = { stalls = true },' <<'LUA'
local n = sim:wireless({ { 0, 0 }, { 1, 0 }, { 900, 0 } },
  { mac = { model = "802.15.4", min_exponent = 0, stalls = p.stalls }, routing = "direct" })
sim:flow(n[1], n[2], { app = "cbr", packet_size = 50, interval = 1 })
-- The request of ARP starts 6 symbols into the other node's assessment, and nobody answers it.
sim:flow(n[2], n[3], { app = "cbr", packet_size = 50, interval = 9, start = 1 - 14 * 16e-6 })
sim:run(4.5)
LUA
    nsgen s.lua | nsrun >t
    same "$(of flow .delivered)" '[1,0]'
    nsgen --set stalls=false s.lua | nsrun >t
    same "$(of flow .delivered)" '[5,0]'
}

@test "every protocol finds its way over three hops" {
    script s.lua 'sweep = { routing = { "aodv", "aomdv", "dsdv", "dsr" } },' <<'LUA'
local n = sim:wireless({ { 0, 0 }, { 10, 0 }, { 20, 0 }, { 30, 0 } },
  { mac = { model = "802.15.4", stalls = false }, range = 15, routing = p.routing })
sim:flow(n[1], n[4], { app = "cbr", packet_size = 40, interval = 0.5, start = 60, stop = 70 })
sim:run(75)
LUA
    nsgen s.lua | nsrun | nsstat --loss --hops | holds '.delivery_ratio >= 0.95 and .hops == 3'
}

@test "a packet that does not fit is dropped with a warning" {
    script s.lua <<'LUA'
local n = sim:wireless({ { 0, 0 }, { 1, 0 } }, { mac = "802.15.4", routing = "direct" })
sim:flow(n[1], n[2], { app = "cbr", packet_size = 121, interval = 1 })
sim:flow(n[1], n[2], { app = "cbr", packet_size = 120, interval = 1, start = 0.5 })
sim:run(3.9)
LUA
    nsgen s.lua | nsrun >t 2>said
    same "$(of flow '[.delivered, .drops]')" '[[0,{"too_long":4}],[4,{}]]'
    contains "$(<said)" 'node 2 has a cbr packet of 121 bytes, and 802.15.4 carries only 120'
}

@test "settings that cannot work are refused" {
    while IFS='|' read -r mac more message; do
        script s.lua <<<"local n = sim:wireless({ { 0, 0 }, { 1, 0, $more } }, { mac = { model = '802.15.4', $mac } }) sim:run(1)"
        run -1 bash -o pipefail -c 'nsgen s.lua | nsrun >t'
        contains "$output" "$message"
    done <<'CASES'
beacon_order = 2, superframe_order = 3||superframe_order 3 is above beacon_order 2
sleeps = true||sleeps needs beacons
min_exponent = 6||min_exponent is above max_exponent
|mac = "802.11"|nodes 2 and 3 share a channel, and only one has 802.15.4
CASES
    for case in '"start_beacons", 3, 3|node 2 has no PAN' '"join") sim:at(0.1, "radio2.mac", "join"|node 2 is still starting or joining'; do
        script s.lua <<<"sim:wireless({ { 0, 0 } }, { mac = '802.15.4' }) sim:at(0, 'radio2.mac', ${case%|*}) sim:run(1)"
        run -1 bash -o pipefail -c 'nsgen s.lua | nsrun >t'
        contains "$output" "${case#*|}"
    done
}

# shellcheck disable=SC2016 # Tcl's variables
@test "nstcl refuses what it lacks of 802.15.4" {
    both='-macType Mac/802_15_4 -phyType Phy/WirelessPhy/802_15_4'
    while IFS='|' read -r options command message; do
        printf 'set ns [new Simulator]\ncreate-god 1\n$ns node-config -adhocRouting AODV %s\nset n [$ns node]\n%s\n' "$options" "$command" >s.tcl
        refused 1 "$message" nstcl s.tcl
    done <<CASES
-macType Mac/802_15_4||802.15.4 needs both its MAC and its radio
-phyType Phy/WirelessPhy/802_15_4||802.15.4 needs both its MAC and its radio
$both|Mac/802_15_4 wpanCmd txOption 4|wpanCmd txOption 4 is not supported
$both|Mac/802_15_4 wpanCmd callBack 2|wpanCmd callBack 2 is not supported
$both|Mac/802_15_4 wpanCmd verbos on|did you mean 'verbose'
$both|\$n sscs startDevice; \$n sscs startDevice|node 0 is still starting or joining a PAN
CASES
}

@test "nsstat finds the same deliveries in both of ns-2's layouts as in our records" {
    sensors "$pan, { 0, 9 }" 'role = "device", start = 1, beacon_order = 3, superframe_order = 2' <<'LUA'
for i = 2, 3 do sim:flow(n[i], n[1], { app = "cbr", packet_size = 60, interval = 0.02, random = true, start = 8 }) end
sim:run(12)
LUA
    nsstat --delay --loss --by all t >ours
    for format in ns2 ns2-new; do
        nsrun --format "$format" s.jsonl | nsstat --delay --loss --by all >theirs 2>/dev/null
        agree ours theirs 1e-6 sent delivered delay
    done
}

# shellcheck disable=SC2016 # jq's variables
@test "in the example, each step of the beacon order halves the energy of a sleeping device" {
    nsgen --set replications=1 --set sleeps=true "$root/examples/duty_cycle.lua" | nsrun >t
    nsstat --energy --from 50 t | jq -c 'select(.node == 1)' |
        holds "$close_to"' .params.beacon_order as $order | .energy_used | close_to(250 * 0.056 * pow(2; 2 - $order); 0.08)'
}
