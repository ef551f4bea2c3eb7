#!/usr/bin/env bats
# Sleep, transmit power, charges, aggregation and lifetime, against values worked out on paper.
source "$BATS_TEST_DIRNAME/common.bash"

# line OPTIONS [MODULE]: n[1] to n[3] are radios 100 m apart, with the ids 2 to 4. More is on stdin.
line() {
    {
        echo "local n = sim:wireless({ { 0, 0 }, { 100, 0 }, { 200, 0 } }, { routing = 'direct', arp = false, $1 })"
        cat
    } | script s.lua "${fields:-}"
    [ -z "${2:-}" ] || sed -i "1s/^/require('ns').module '$2' /" s.lua
    nsgen s.lua >s.jsonl
    nsrun --events all s.jsonl >t
}

battery='initial_energy = 100, idle_draw = 1, sleep_draw = 0.1, transition_draw = 5, transition_time = 0.1'

@test "sleep, its transitions and a charge are paid for, and each window of nsstat has its share" {
    line "$battery" <<'LUA'
sim:at(1.5, n[1].radio, "sleep")
sim:at(2.5, n[1].radio, "charge", 7)
sim:at(2.6, n[1].radio, "sleep")
sim:at(4.5, n[1].radio, "wake")
sim:run(6)
LUA
    same "$(of radio '[.energy, .energy_idle, .energy_sleep, .energy_transitions, .energy_work]' | jq -c '.[0]')" '[88.7,3,0.3,1,7]'
    same "$(nsstat --energy --interval 1 t | jq -sc 'map(select(.node == 2) | .energy_used)')" '[1,1.05,7.1,0.1,1.05,1]'
    same "$(nsstat --energy --from 2 --to 5 t | jq -sc '.[0] | [.energy_used, .energy_left]')" '[8.25,89.7]'
    same "$(nsrun --events none s.jsonl | nsstat --energy | jq -sc 'map(.energy_used)')" '[11.3,6,6]'
    same "$(nsrun s.jsonl | nsstat --energy --interval 1)" "$(nsstat --energy --interval 1 t)"
    same "$(nsfilter --from 3 t | nsstat --energy | jq -s '.[0].energy_used')" 2.15
}

@test "the windows of a TDMA radio's energy add up, and are those of shorter runs" {
    line "$battery, mac = 'tdma'" <<<'sim:flow(n[1], n[2], { app = "cbr", interval = 0.05 }) sim:run(1.25)'
    nsstat --energy --to 1.009 t >window
    sed s/1.25/1.009/ s.lua >short.lua
    nsgen short.lua | nsrun --events none | nsstat --energy >short
    agree window short 1e-8 energy_used energy_left
}

@test "a sleeping radio hears nothing, and its packets wait; it first finishes the one that its MAC has" {
    line '' <<'LUA'
local udp = sim:agent(n[1], "udp")
sim:connect(udp, sim:agent(n[2], "null"))
sim:follow(n[1].radio, "asleep")
sim:at(1, udp, "send", 3000)
sim:at(1.001, n[1].radio, "sleep")
sim:at(2, n[1].radio, "wake")
sim:at(3, n[2].radio, "sleep")
sim:at(3.5, udp, "send", 1000)
sim:run(5)
LUA
    same "$(of deliver '.t | floor')" '[1,2,2]'
    same "$(of flow .drops)" '[{"retry_limit":1}]'
    # RTS, CTS, data and ACK take 9.5 ms, and the backoff less than 1 ms.
    near "$(of var 'select(.t > 0) | .t' | jq '.[0]')" 1.01 0.001
}

@test "a radio reaches as far as its power, also beyond the first sender's reach, and pays the draw given" {
    line 'mac = "simple", initial_energy = 10, rx_draw = 0, range = 20' <<'LUA'
local udp = sim:agent(n[1], { model = "udp", broadcast_port = 5 })
sim:agent(n[2], { model = "null", fixed_port = 5 })
sim:agent(n[3], { model = "null", fixed_port = 5 })
local radio = n[1].radio
for i, metres in ipairs { 99, 100, 200, 199 } do
  sim:at(i, function()
    radio:set_power(radio:power_for(metres), i)
    udp:send(250)
  end)
end
sim:run(5)
LUA
    same "$(of deliver '[(.t | floor), .node]')" '[[2,3],[3,3],[3,4],[4,3]]'
    same "$(of radio .energy_tx)" '[0.01,0,0]'
}

@test "a hook, an agent and an app can each charge their radio and put it to sleep" {
    cat >m.lua <<'LUA'
local ns = require "ns"
ns.module { kind = "hook", name = "toll", ingress = function(self) self.node.radio:charge(1) end }
ns.module { kind = "agent", name = "dozer", receive = function(self) self.node.radio:sleep() end }
ns.module { kind = "app", name = "sensor", init = function(self)
  self:every(1, function() self.agent.node.radio:charge(0.5) self:send(100) end)
end }
LUA
    script s.lua <<'LUA'
local n = sim:wireless({ { 0, 0 }, { 100, 0 } }, { routing = "direct", arp = false, initial_energy = 9 })
local udp = sim:agent(n[1], "udp")
sim:connect(udp, sim:agent(n[2], "dozer"))
sim:app(udp, "sensor")
sim:hook(n[2], "toll")
sim:run(3.5)
LUA
    cat m.lua s.lua >both.lua
    nsgen both.lua | nsrun >t
    same "$(of radio .energy_work)" '[1.5,1]'
    same "$(of flow '[.sent, .delivered]')" '[[3,1]]'
}

# Node 3 makes one packet of every three that it relays to node 4, its own among them.
relay() {
    cat >relay.lua <<'LUA'
local relay = { kind = "adhoc", name = "relay" }
function relay:route(packet, _, target)
  if target == self.id then return self:deliver(packet) end
  if self.id ~= 3 then return self:forward(packet, 3) end
  self.count = (self.count or 0) + 1
  if self.first then self.first:absorb(packet, 10) else self.first = packet end
  if self.count % 3 == 0 then
    self:forward(self.first, 4)
    self.first = nil
  end
end
return relay
LUA
    line 'routing = "relay"' relay.lua <<LUA
sim:flow(n[1], n[3], { app = "cbr", packet_size = 100, interval = 1 })
sim:flow(n[2], n[3], { app = "cbr", packet_size = 100, interval = 2, start = 0.5 })
$1
sim:run(6.9)
LUA
}

@test "absorbed packets are delivered with their aggregate, each with its own delay and hops" {
    relay ''
    same "$(of forward 'select(.node == 3) | .size')" '[120,120,120]'
    same "$(of deliver '[.src, .hops, (.delay * 10 | floor)]' | jq -c '.[:3]')" '[[2,2,10],[3,1,5],[2,2,0]]'
    same "$(of absorb '[.uid, .into]' | jq -c '.[:2]')" '[[1,0],[2,0]]'
    same "$(nsstat --loss t | jq -sc 'map([.sent, .delivered, .dropped, .in_flight])')" '[[7,6,0,1],[4,3,0,1]]'
    nsstat --loss --delay --hops --throughput t >records
    nsrun --events none s.jsonl | nsstat --loss --delay --hops --throughput >totals
    agree records totals 1e-6 sent delivered dropped in_flight delay hops goodput
}

@test "absorbed packets are lost with their aggregate, for its reason" {
    relay 'sim:at(2, n[3].radio, "sleep")'
    same "$(of flow '[.sent, .delivered, .drops]')" '[[7,2,{"retry_limit":4}],[4,1,{"retry_limit":2}]]'
    nsstat --loss t >records
    nsrun --events none s.jsonl | nsstat --loss >totals
    agree records totals 0 sent delivered dropped dropped_retry_limit in_flight
}

@test "a hook can aggregate under AODV, and across a gateway" {
    cat >pair.lua <<'LUA'
local pair = { kind = "hook", name = "pair" }
function pair:forward(packet)
  if packet.type ~= "cbr" then return end
  if not self.first then
    self.first = packet
    return self:hold(packet)
  end
  self.first:absorb(packet)
  self:release(self.first)
  self.first = nil
end
return pair
LUA
    line 'routing = "aodv", range = 120' pair.lua <<'LUA'
sim:link(n[3], a, { rate = "1Mb", delay = "1ms" })
sim:hook(n[2], "pair")
sim:flow(n[1], a, { app = "cbr", interval = 1 })
sim:run(5.5)
LUA
    same "$(of recv .seq)" '[0,2,4]'
    same "$(of deliver '[.seq, .hops]')" '[[0,2],[1,2],[2,2],[3,2],[4,2],[5,2]]'
}

@test "what cannot be aggregated is refused, with its line" {
    wrong() {
        printf 'return { kind = "adhoc", name = "m", route = function(self, p)\n%s\nend }' \
            "if not self.p then self.p = p else $1 end" >m.lua
        run -1 --separate-stderr line 'routing = "m"' m.lua <<LUA
sim:flow(n[1], n[2], { app = "cbr" }) sim:flow(n[1], n[${3:-2}], { app = "cbr" }) sim:run(1)
LUA
        contains "$stderr" 'm.lua:2: '
        contains "$stderr" "$2"
    }
    wrong 'p:absorb(self.p)' 'for different nodes' 3
    wrong 'p:absorb(p:copy())' 'itself or its copy'
    wrong 'p:absorb(self:packet(1))' 'cannot be aggregated'
    wrong 'p:absorb(self.p) self:drop(self.p)' 'the packet is gone'
    wrong 'p:absorb(self.p, -1)' 'the bytes'
    wrong 'p:append(5) self.p:absorb(p)' 'not as its agent sent it'
    wrong 'self.radio:charge(-1)' 'joules'
    wrong 'self.radio:set_power(0, 1)' 'watts'
}

# Three batteries of 6 J last 6, 3 and 2 s.
dying() {
    line 'initial_energy = 6' <<LUA
for i, node in ipairs(n) do sim:at(0, node.radio, "set", "idle_draw", i) end
$2
sim:run($1)
LUA
}

@test "--lifetime gives the first, the middle and the last death, whatever is traced" {
    dying 10 'sim:wireless({ { 0, 0 } })'
    for events in all none; do
        same "$(nsrun --events $events s.jsonl | nsstat --lifetime | jq -c '[.first_dead, .half_dead, .last_dead, .alive]')" '[2,3,6,0]'
    done
    same "$(nsstat --lifetime --interval 2.5 t | jq -sc 'map(.alive)')" '[2,1,0,0]'
    same "$(nsstat --lifetime --energy --by node t | jq -sc 'map([.last_dead, .emptied_at])')" '[[6,6],[3,3],[2,2]]'
}

@test "--lifetime is null, with a warning, where the run has ended before" {
    dying 2.5 ''
    run -0 --separate-stderr nsstat --lifetime t
    same "$(jq -c '[.first_dead, .half_dead, .last_dead, .alive]' <<<"$output")" '[2,null,null,2]'
    contains "$stderr" 'half_dead and last_dead are null; run for longer'
    line '' <<<'sim:run(1)'
    refused 1 '--lifetime needs nodes with batteries' nsstat --lifetime t
}

@test "the mean of a lifetime is null unless every replication got that far" {
    fields='replications = 2,' dying 5 'runs = (runs or 0) + 1 if runs == 2 then sim:at(1, n[1].radio, "charge", 4) end'
    run -0 --separate-stderr nsstat --lifetime t
    same "$(jq -c '[.n, .first_dead, .half_dead, .last_dead]' <<<"$output")" '[2,2,2.5,null]'
    contains "$stderr" 'a mean of last_dead is null, for only some of its runs got that far'
}

@test "--lifetime reads the energy lines of ns-2" {
    cat >ns.tr <<'TRACE'
s 1.000000000 _0_ AGT  --- 0 cbr 100 [0 0 0 0] [energy 2.000000 ei 0.000 es 0.000 et 0.000 er 0.000] ------- [0:0 1:0 32 0] [0] 0 0
N -t 1.500000 -n 1 -e 0.400000
N -t 1.500000 -n 2 -e 0.000000
N -t 1.500000 -n 3 -e 1.000000
N -t 2.500000 -n 1 -e 0.000000
N -t 3.000000 -n 1 -e 0.000000
N -t 4.000000 -n 3 -e 0.000000
TRACE
    same "$(nsstat --lifetime ns.tr | jq -c '[.first_dead, .half_dead, .last_dead, .alive]')" '[1.5,2.5,null,1]'
}
