#!/usr/bin/env bats
# The simple MAC, TDMA, message passing, and MACs in Lua, against values worked out on paper.
source "$BATS_TEST_DIRNAME/common.bash"

# with_mac HOOKS: a and b are 30 m apart, and have a MAC of 1 Mb/s with these hooks, from line 4 on.
# The rest of the build function is on stdin. 30 m take 0.1 us.
with_mac() {
    printf 'local mac = { kind = "mac", name = "mine" }\nlocal held\n\n%s\nreturn mac\n' "$1" >mine.lua
    {
        echo 'local channel = sim:channel {}'
        echo 'for i, node in ipairs { a, b } do'
        echo "sim:radio(node, { channel = channel, x = 30 * i, routing = 'direct', arp = false, link_delay = 0,"
        echo "  mac = { model = 'mine', rate = '1Mb', ${2:-} } }) end"
        echo 'local udp, back = sim:agent(a, "udp"), sim:agent(b, "udp") sim:connect(udp, back)'
        cat
        echo 'sim:run(1)'
    } | script s.lua
    sed -i "1s/^/require('ns').module 'mine.lua' /" s.lua
    nsgen s.lua | nsrun --events all >t
}

at_once='function mac:send(packet) self.packet_ = packet self:transmit(packet) end
function mac:sent() self:done(self.packet_) end'

# Each frame is acknowledged by one of 10 bytes, or else sent again 20 ms later, three times in all.
acknowledged='local function try(self)
  self.tries = self.tries + 1
  if self.tries > 3 then return self:drop(self.current) end
  self:transmit(self.current)
  self.wait:start(0.02)
end
function mac:init() self.wait = self:timer(try) end
function mac:send(packet) self.current, self.tries = packet, 0 try(self) end
function mac:receive(frame, from, to)
  if to ~= self.id then return end
  if frame.type ~= "mine" then self:transmit(self:packet(10), from) return end
  self.wait:cancel()
  self:done(self.current)
end'

@test "TDMA sends one packet in a round, in the sender's slot, and a Tcl script gives the same trace" {
    simulate <<'LUA'
local channel = sim:channel {}
for i, node in ipairs { a, b } do
  sim:radio(node, { channel = channel, x = 30 * i, routing = "direct", mac = "tdma", initial_energy = 9,
    tx_draw = 2, rx_draw = 1, idle_draw = 0.5, sleep_draw = 0.01, transition_draw = 1, transition_time = 0.001 })
end
local udp = sim:agent(a, "udp")
sim:connect(udp, sim:agent(b, "null"))
sim:at(0.001, udp, "send", 448)
sim:at(0.1, udp, "send", 2000)
sim:run(1.1)
LUA
    # A round has three slots of 6 ms. ARP asks in the second round and is answered in the third.
    nsrun --events transmit s.jsonl >t
    same "$(of transmit '[.t, .node, .size]')" \
        '[[0.024,0,80],[0.048,1,80],[0.06,0,500],[0.114,0,1052],[0.132,0,1052]]'
    cat >s.tcl <<'TCL'
set ns [new Simulator]
$ns trace-all [open out.tr w]
$ns node-config -adhocRouting DumbAgent -macType Mac/Tdma -macTrace ON -routerTrace ON -energyModel EnergyModel \
    -initialEnergy 9 -txPower 2 -rxPower 1 -idlePower 0.5 -sleepPower 0.01 -transitionPower 1 -transitionTime 0.001
foreach i {1 2} { [set n($i) [$ns node]] set X_ [expr {30 * $i}] }
set udp [$ns create-connection UDP $n(1) Null $n(2) 0]
$ns at 0.001 "$udp send 448"
$ns at 0.1 "$udp send 2000"
$ns at 1.1 "exit 0"
$ns run
TCL
    nstcl s.tcl
    nsrun --format ns2 --events all s.jsonl | grep -v '^#' | diff - out.tr
}

@test "TDMA refuses slots of different lengths, and reports frames that outlast theirs" {
    script s.lua <<'LUA'
local channel = sim:channel {}
sim:radio(a, { channel = channel, routing = "direct", arp = false, mac = { model = "tdma", slot_size = 100 } })
sim:radio(b, { channel = channel, routing = "direct", arp = false, mac = { model = "tdma", slot_size = 101 } })
sim:flow(a, b, { app = "cbr", interval = 0.01 })
sim:flow(b, a, { app = "cbr", interval = 0.01 })
sim:run(0.1)
LUA
    refused 1 'the tdma MACs differ in their slot_size or rate' nsgen s.lua
    sed s/101/100/ s.lua >same.lua
    nsgen same.lua | nsrun >t
    contains "$(of slot_overrun .why)" cannot_send
}

@test "the simple MAC waits up to 39 times 100 bits, counts hops, and loses both of two frames that meet" {
    simulate <<'LUA'
local nodes = sim:wireless({ { 0, 0 }, { 100, 0 }, { 200, 0 } }, { routing = "direct", arp = false, mac = "simple" })
sim:flow(nodes[1], nodes[2], { app = "cbr", packet_size = 1000, interval = 0.01 })
sim:flow(nodes[3], nodes[2], { app = "cbr", packet_size = 1000, interval = 0.01, start = 5 })
sim:run(9.999)
LUA
    # 4 ms on the air, 25 us in each link layer, and a third of a microsecond on the way.
    same "$(of deliver '(.delay - 0.00405033) / 0.00005 | round' | jq -c '[min, max]')" '[0,39]'
    same "$(of flow '[.sent, .delivered, .drops.unheard]')" '[[1000,500,500],[500,0,500]]'
    same "$(of deliver .hops | jq -c unique)" '[1]'
}

@test "a message agent sends to any port and to all, and refuses too large a message" {
    script s.lua <<'LUA'
local agents = {}
for i, node in ipairs(sim:wireless({ { 0, 0 }, { 100, 0 }, { 200, 0 } }, { routing = "direct" })) do
  agents[i] = sim:agent(node, { model = "message_passing", fixed_port = 7 })
end
sim:at(0.1, agents[1], "send_to", 100, 4, 7)
sim:at(0.2, agents[1], "broadcast", 1500, 7)
sim:run(1)
LUA
    nsgen s.lua | nsrun >t
    same "$(of deliver '[.node, .type, .size]')" '[[4,"msg",100],[3,"msg",1500],[4,"msg",1500]]'
    sed -i s/1500/1501/ s.lua
    nsgen s.lua >s.jsonl
    refused 1 'a message of 1501 bytes is too large' nsrun s.jsonl
}

@test "a Lua MAC gets one packet at a time, and its header takes time" {
    with_mac "$at_once" 'header = 250' <<<'sim:at(0, udp, "send", 3000)'
    same "$(of deliver .t)" '[0.0100001,0.0200001,0.0300001]'
    same "$(of transmit .size)" '[1250,1250,1250]'
}

@test "a radio that sends hears nothing, and its MAC knows of the carrier" {
    with_mac "$at_once
function mac:carrier(busy) self:record('sensed', { node = self.id, busy = busy and self.busy }) end" <<'LUA'
sim:at(0, udp, "send", 1000)
sim:at(0.004, back, "send", 1000)
LUA
    same "$(of flow '[.delivered, .drops.unheard]')" '[[0,1],[0,1]]'
    same "$(of sensed '[.t, .node, .busy]')" '[[1e-07,1,true],[0.0040001,0,true],[0.0080001,1,false],[0.0120001,0,false]]'
}

@test "a Lua MAC can acknowledge and retry: a repeat goes up once, and a packet that it gives up is lost" {
    # The first acknowledgement is lost, so the first packet goes twice. The third finds nobody.
    with_mac "$acknowledged" <<'LUA'
sim:at(0.007, a.radio, "set", "rx_threshold", 1)
sim:at(0.01, a.radio, "set", "rx_threshold", 1e-10)
sim:at(0, udp, "send", 2000)
sim:at(0.5, b.radio, "sleep")
sim:at(0.6, udp, "send", 1000)
LUA
    same "$(of transmit '[.node, .type]' | jq -c 'map(.[0])')" '[0,1,0,1,0,1,0,0,0]'
    same "$(of flow '[.sent, .delivered, .drops]')" '[[3,2,{"retry_limit":1}]]'
    same "$(of discard .why)" '["duplicate"]'
}

@test "AODV and TCP work over a Lua MAC, and a jammer in Lua stops 802.11" {
    printf 'local mac = { kind = "mac", name = "mine" }\n%s\nreturn mac\n' 'local function try(self)
  if self.busy or self.sending then return self:after(math.random() * 0.005, try) end
  self:transmit(self.current)
end
function mac:send(packet) self.current = packet self:after(math.random() * 0.002, try) end
function mac:sent() self:done(self.current) end' >mine.lua
    cat >jam.lua <<'LUA'
local jam = { kind = "mac", name = "jam" }
function jam:send(packet) self:drop(packet, "jammer") end
function jam:sent() self:transmit(self:packet(5000)) end
function jam:init() self:after(2, jam.sent) end
return jam
LUA
    script s.lua <<'LUA'
local line = sim:wireless({ { 0, 0 }, { 200, 0 }, { 400, 0 } }, { mac = "mine" })
sim:flow(line[1], line[3], { size = "50kB" })
local channel = sim:channel {}
sim:radio(a, { channel = channel, routing = "direct" })
sim:radio(b, { channel = channel, x = 100, routing = "direct" })
sim:radio(sim:node(), { channel = channel, x = 50, routing = "direct", mac = "jam" })
sim:flow(a, b, { app = "cbr", interval = 0.1, start = 0.05 })
sim:run(20)
LUA
    sed -i "1s/^/require('ns').module 'mine.lua' require('ns').module 'jam.lua' /" s.lua
    nsgen s.lua | nsrun >t
    same "$(of transfer .bytes)" '[50000]'
    same "$(of flow 'select(.type == "cbr") | .delivered')" '[20]'
}

@test "a MAC can take more packets, and make one frame of them" {
    with_mac 'function mac:send(packet)
  for other in self.take, self do packet:absorb(other, 100) end
  self.current = packet
  self:transmit(packet)
end
function mac:sent() self:done(self.current) end' <<<'sim:at(0, udp, "send", 3000) sim:at(0.5, udp, "send", 1000)'
    same "$(of transmit .size)" '[1200,1000]'
    same "$(of deliver '[.t, .seq]')" '[[0.0096001,0],[0.0096001,1],[0.0096001,2],[0.5080001,3]]'
    # The 200 bytes that were added are not delivered a second time.
    same "$(of deliver .size)" '[1000,1000,1000,1000]'
}

@test "a frame that is on the air does not carry what its packet absorbs afterwards" {
    with_mac 'function mac:send(packet)
  packet:absorb(self:take(), 0)
  self:transmit(packet)
  packet:absorb(self:take(), 0)
  self:done(packet)
end' <<<'sim:at(0, udp, "send", 3000)'
    same "$(of deliver .seq) $(of drop '[.seq, .why]')" '[0,1] [[2,"unheard"]]'
}

@test "a MAC sleeps and wakes at once, and a radio that was told to sleep wakes only for a frame" {
    with_mac 'function mac:send(packet) self:sleep() self:after(0.1, function() self:transmit(packet) self:done(packet) end) end
function mac:init() self:after(0.5, function() if self.id == 0 then self:transmit(self:packet(125)) end end) end' <<'LUA'
sim:follow(a.radio, "asleep")
sim:at(0.1, udp, "send", 1000)
sim:at(0.3, a.radio, "sleep")
LUA
    same "$(of var 'select(.t > 0) | [.t, .value]' | tr -d '[]' | sed 's/true/1/g; s/false/0/g')" 0.1,1,0.2,0,0.3,1,0.5,0,0.501,1
    same "$(of deliver .t)" '[0.2080001]'
}

@test "a wrong MAC gets an error with its line" {
    wrong() {
        run -1 --separate-stderr with_mac "$1" <<<'sim:at(0, udp, "send", 2000)'
        contains "$stderr" 'mine.lua:4: '
        contains "$stderr" "$2"
    }
    wrong 'function mac:send(p) self:transmit(p) self:transmit(p) end' 'still sending'
    wrong 'function mac:send(p) self:done(p) self:transmit(p) end' 'the packet is gone'
    wrong 'function mac:send(p) self:transmit(p, 1) end' 'has its receiver already'
    wrong 'function mac:send(p) self:transmit(7) end' 'a packet is wanted, not number'
    wrong 'function mac:send(p) self:transmit(self:packet(1), 99) end' 'node'
    wrong 'function mac:send(p) self:done(p:copy()) end' 'was not given that packet'
    wrong 'function mac:send(p) if held then self:done(held) end held = p self:transmit(self:packet(0)) end function mac:receive(f) self:done(held) end' \
        'was not given that packet'
    wrong 'function mac:send(p) self:transmit(p) end function mac:receive(f) self:after(0, function() return f.size end) end' 'the packet is gone'
    wrong 'function mac:send(p) self.transmit(p) end' 'call it with a colon'
    wrong 'function mac:init() self:transmit(self:packet(1)) end function mac:send() end' 'transmit'
    wrong 'function mac:send(p) p:absorb(p) end' 'cannot absorb itself'
    wrong 'function mac:send(p) while true do end end' 'instructions'
    wrong 'function mac:send(p) local function again() self:after(0, again) end again() end' 'calls'
    run -1 --separate-stderr with_mac '' </dev/null
    contains "$stderr" "mine lacks the function 'send'"
}

@test "a Tcl script can name a Lua MAC, which takes the bandwidth of the class Mac" {
    cat >s.tcl <<'TCL'
set ns [new Simulator]
$ns trace-all [open out.tr w]
Mac set bandwidth_ 100kb
Mac/aloha set slot_ 0.25
$ns node-config -adhocRouting DumbAgent -macType Mac/aloha -macTrace OFF -routerTrace OFF
set udp [$ns create-connection UDP [$ns node] Null [$ns node] 0]
$ns at 0.1 "$udp send 1000"
$ns at 1 "exit 0"
$ns run
TCL
    nstcl --module "$root/examples/research/aloha.lua" s.tcl
    # Two slots for ARP, then 80 ms on the air and 25 us in the link layer.
    same "$(awk '$1 == "r" { print $2 }' out.tr)" 0.830025000
}
