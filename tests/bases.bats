#!/usr/bin/env bats
# Ad hoc modules with a base, modules among other protocols, and route tables in the trace.
source "$BATS_TEST_DIRNAME/common.bash"

# module BASE: writes m.lua, which returns the table m. The rest is on stdin, from line 2 on.
module() {
    { echo "local m = { kind = 'adhoc', base = '$1', name = 'mine' }" && cat && echo 'return m'; } >m.lua
    base=$1
}

# network PLACES NODES [OPTION]...: the nodes whose ids are the digits of NODES have the module, and the others its
# base. The list n has them from n[0] on. The rest of the build function is on stdin.
network() {
    { cat <<LUA && cat && echo 'end }'; } >s.lua
local ns = require "ns"
ns.module "m.lua"
ns.scenario { build = function(sim)
local n = table.move(sim:wireless({ $1 }, { routing = function(i)
  return ("$2"):find(tostring(i - 1)) and ${mine:-"'mine'"} or ${stock:-"'$base'"}
end }), 1, 9, 0, {})
local function stream(to, start)
  sim:flow(n[0], n[to], { app = "cbr", packet_size = 100, interval = 0.5, start = start, stop = start + 4.9 })
end
LUA
    nsgen s.lua >s.jsonl || return
    nsrun "${@:3}" s.jsonl >t
}

# Each node reaches only the next. In the diamond, 0 reaches 3 through 1 or through 2.
chain='{ 0, 0 }, { 200, 0 }, { 400, 0 }, { 600, 0 }'
diamond='{ 0, 100 }, { 200, 0 }, { 200, 200 }, { 400, 100 }'

# ten PLACES NODES [OPTION]...: ten packets go from 0 to 3, once DSDV has had time to fill its tables.
ten() {
    network "$@" <<<'stream(3, 60) sim:at(65.5, n[0], "trace_routes") sim:run(66)'
}

totals() {
    of flow '[.sent, .delivered, .drops]'
}

relayed() {
    of radio .forwarded
}

# roam ROUTING: a busy network of moving nodes, in which links break. Writes the trace without its header.
roam() {
    cat >s.lua <<LUA
local ns = require "ns"
ns.module "m.lua"
ns.scenario { build = function(sim)
  local nodes = sim:wireless(ns.waypoints { nodes = 14, width = 900, height = 300, seconds = 30, min_speed = 15, max_speed = 30 },
    { routing = "$1" })
  sim:random_flows(nodes, { count = 4, within = 3, app = "cbr", packet_size = 200, interval = 0.25 })
  sim:flow(nodes[1], nodes[2], { start = 20, stop = 22 })
  sim:run(30)
end }
LUA
    nsgen s.lua | nsrun "${@:2}" | grep -v '"ev":"begin"'
}

@test "with no hooks, and with hooks that change nothing, the trace is the base's" {
    for pair in aodv,prefer dsdv,prefer dsr,choose aomdv,choose; do
        module "${pair%,*}" </dev/null
        roam "$base" >stock
        roam "$base" --format ns2 >stock.tr
        grep -q '"why":"retries"\|"why":"link_failed"' stock
        roam mine | cmp - stock
        module "$base" <<LUA
m.variables = { calls = {} }
for _, hook in ipairs { "hear", "emit", "route", "forward", "link_failed", "overhear" } do
  m[hook] = function(self, packet)
    self:routes()
    self:energy()
    if packet.message and hook ~= "overhear" then
      for _, field in ipairs { "ttl", "hops", "target", "route", "offered", "broken" } do
        if packet[field] and packet.message ~= "flow_error" then packet[field] = packet[field] end
      end
      if packet.message == "update" then packet.entries = packet.entries end
      if packet.message == "error" and m.base ~= "dsr" then packet.unreachable = packet.unreachable end
    end
  end
end
function m:${pair#*,}(first, _, _, verdict) return first[1] or verdict end
LUA
        roam mine | cmp - stock
        roam mine --format ns2 | cmp - stock.tr
    done
}

@test "hooks see messages and data with their neighbours" {
    module aodv <<'LUA'
for _, hook in ipairs { "hear", "emit", "route", "forward", "overhear" } do
  m[hook] = function(self, packet, first, second)
    if packet.message or packet.seq == 1 then
      self:record("saw", { text = table.concat({ hook, packet.message or "data", first, packet.hops or second }, " ") })
    end
  end
end
LUA
    ten "$chain" 1
    # The request comes from 0, goes on, and comes back from 2. Node 1 overhears 2 only when that sends to 3.
    same "$(of saw .text | jq -r 'join(", ")')" "hear request 0 1, emit request -1 2, hear request 2 3, \
hear reply 2 2, emit reply 0 3, route data 0 3, forward data 2 3, overhear data 2 3"
}

@test "the base's attributes and the module's own are set together" {
    module aodv <<'LUA'
m.attributes = { tag = { default = 0 } }
function m:emit(message) self:drop(message) end
function m:finish() self:record("set", { tag = self.tag, limit = self.buffer_limit, x = self:position(), energy = self:energy() > 1e300 }) end
LUA
    mine='{ model = "mine", buffer_limit = 3, tag = 7 }' ten "$chain" 0
    same "$(of set '[.tag, .limit, .x, .energy]')" '[[7,3,0,true]]'
    # No request leaves, so all but the last three packets are pushed out of the buffer.
    same "$(totals)" '[[10,0,{"route_buffer":7}]]'
}

@test "a module drops data, and delays a message" {
    for each in aodv dsdv dsr aomdv; do
        module $each <<<'function m:route(packet) if packet.seq % 2 == 1 then self:drop(packet, "odd") end end'
        ten "$chain" 2
        same "$(totals)" '[[10,5,{"odd":5}]]'
    done
    # Of two requests, AODV takes the first.
    for slow in 1 2; do
        module aodv <<<'function m:hear(message) self:hold(message) self:after(0.05, function() self:release(message, 0.05) end) end'
        ten "$diamond" $slow
        same "$(relayed | jq -c "[.[$slow], .[3 - $slow]]")" '[0,10]'
    done
}

@test "a module's own fields pass through stock nodes, and add their bytes" {
    for each in aodv,48 aomdv,52; do
        module "${each%,*}" <<'LUA'
m.fields = { note = { bytes = 5 }, via = { bytes = 2 } }
function m:emit(message)
  if message.message == "request" then message.note, message.via = "hello", { 7, 8.5, 9 } end
end
function m:forward(packet) packet.note = packet.seq end
function m:hear(message)
  if message.message == "request" and self.id == 3 then
    self:record("got", { note = message.note, via = message.via, size = message.size })
    message.via = nil
    self:record("got", { size = message.size })
  end
end
function m:route(packet, from) if from then self:record("carried", { note = packet.note, size = packet.size }) end end
LUA
        ten "$chain" 03
        same "$(of got '[.note, .via, .size]')" "[[\"hello\",[7,8.5,9],$((${each#*,} + 11))],[null,null,$((${each#*,} + 5))]]"
        # 100 bytes, 20 of IP and 5 of the field.
        same "$(of carried '[.note, .size]' | jq -c '.[9]')" '[9,125]'
    done
}

@test "a forged message draws the data of each protocol into a black hole" {
    swallow='function m:route(packet) self:drop(packet, "hole") end'
    places='{ 0, 0 }, { 200, 0 }, { 400, 0 }, { 600, 0 }, { -200, 0 }'
    for each in aodv aomdv; do
        module $each <<LUA
function m:hear(message, from)
  if message.message == "request" then
    local reply = self:message("reply", { dst = message.origin, target = message.target, target_number = 1000 })
    self:forward(reply, from)
  end
end
$swallow
LUA
        ten "$places" 4
        same "$(totals)" '[[10,0,{"hole":10}]]'
    done
    module dsdv <<LUA
function m:emit(update)
  update.entries = { { node = 3, hops = 1, number = 1000 }, { node = 4, hops = 0, number = 1000 } }
end
$swallow
LUA
    ten "$places" 4
    same "$(totals)" '[[10,0,{"hole":10}]]'
    # An update has 20 bytes, and 12 for each entry.
    same "$(of forward 'select(.node == 4) | .size' | jq -c unique)" '[44]'
    module dsr <<LUA
function m:hear(request, from)
  if request.message == "request" then
    self:forward(self:message("reply", { dst = request.src, route = { self.id, from }, offered = { from, self.id, request.dst } }), from)
  end
end
$swallow
LUA
    ten "$places" 4
    same "$(totals)" '[[10,0,{"hole":10}]]'
    same "$(of route_table '.routes[] | select(.destination == 3) | .path')" '[[0,4,3]]'
}

@test "a forged error breaks a route, also if it is injected" {
    module aodv <<'LUA'
function m:init()
  self:after(65.2, function()
    local error = self:message("error", { unreachable = { { node = 3, number = 1000 } } })
    if self.id == 0 then self:inject(error, 1) else self:broadcast(error) end
  end)
end
LUA
    for node in 0 1; do
        ten "$chain" $node
        same "$(of route_table .routes)" '[[]]'
    done
    module dsr <<'LUA'
function m:init()
  self:after(65.2, function() self:forward(self:message("error", { dst = 0, route = { 1, 0 }, broken = { 2, 3 } }), 0) end)
end
LUA
    ten "$chain" 1
    same "$(of route_table '.routes | map(.destination)')" '[[1,2]]'
}

@test "set_route, prefer and choose each decide which relay the data takes" {
    for via in 1 2; do
        expected=$( ((via == 1)) && echo '[0,10,0,0]' || echo '[0,0,10,0]')
        for each in aodv dsdv aomdv dsr; do
            module $each <<LUA
function m:route(packet, from, target)
  if self.id == 0 or self.id == $via then
    local path = self.id == 0 and { 0, $via, 3 } or { $via, 3 }
    self:set_route(m.base == "dsr" and { path = path } or { destination = 3, next_hop = path[2], hops = #path - 1 })
    assert(self:route_to(3).next_hop == path[2])
  end
end
LUA
            ten "$diamond" 012
            same "$each $(relayed)" "$each $expected"
        done
        # With its usual settling time, a relay of DSDV may hold a route back for minutes.
        for each in "'aodv'" "{ model = 'dsdv', settling_time = 0 }"; do
            module "$(cut -d"'" -f2 <<<"$each")" <<<"function m:prefer(offer) if offer.hops > 1 then return offer.next_hop == $via end end"
            stock=$each ten "$diamond" 03
            same "$each $(relayed)" "$each $expected"
        done
    done
    for each in aomdv dsr; do
        module $each <<'LUA'
function m:route(packet)
  if m.base == "dsr" and packet.seq == 0 then
    self:set_route { path = { 0, 1, 3 } }
    self:inject(self:message("reply", { dst = 0, route = { 2, 0 }, offered = { 0, 2, 3 } }), 2)
  end
end
function m:choose(routes, packet)
  table.sort(routes, function(a, b) return a.next_hop < b.next_hop end)
  self:record("choice", { seq = packet.seq, count = #routes })
  return routes[packet.seq % 2 + 1]
end
LUA
        ten "$diamond" 0
        same "$each $(of forward 'select(.type == "cbr" and .node > 0 and .seq > 3) | .node')" "$each [1,2,1,2,1,2]"
    done
}

@test "remove_route and lose_neighbour take routes away" {
    for each in aodv dsdv dsr aomdv; do
        for call in 'remove_route(3)' 'lose_neighbour(1)'; do
            module $each <<LUA
function m:init()
  self:after(65.5, function()
    local before = self:route_to(3)
    self:$call
    self:record("routes", { before = { before.destination, before.next_hop, before.hops }, after = #self:routes(3) })
  end)
end
LUA
            ten "$chain" 0
            same "$(of routes '[.before, .after]')" '[[[3,1,3],0]]'
        done
    done
}

@test "link_failed can save a packet by another way" {
    module aodv <<'LUA'
function m:route(packet, from)
  if not from then self:set_route { destination = 3, next_hop = packet.seq == 5 and 1 or 2, hops = 2 } end
  if self.id == 1 or self.id == 2 then self:forward(packet, 3) end
end
function m:link_failed(packet, neighbour)
  self:record("failed", { seq = packet.seq, neighbour = neighbour })
  self:forward(packet, 2)
end
LUA
    network "$diamond" 012 <<'LUA'
sim:flow(n[0], n[1], { app = "cbr", interval = 10, start = 0.1, stop = 0.2 })
sim:at(0.5, n[1], "set", { x = 5000 })
stream(3, 1)
sim:run(7)
LUA
    same "$(of failed '[.seq, .neighbour]')" '[[5,1]]'
    same "$(totals | jq -c '.[1]')" '[10,10,{}]'
}

@test "packets that are handed over join two networks that no radio joins" {
    for each in aodv dsdv dsr aomdv; do
        module $each <<'LUA'
local function send(self, packet, to)
  if to == 3 - self.id then
    self:hand(packet, to, "1ms")
  elseif to == -1 then
    self:hand(packet:copy(), 3 - self.id, "1ms")
  end
end
m.emit, m.forward = send, send
LUA
        ten '{ 0, 0 }, { 200, 0 }, { 5000, 0 }, { 5200, 0 }' 12
        same "$each $(totals) $(of deliver .hops | jq -c unique)" "$each [[10,10,{}]] [3]"
    done
}

@test "an overheard packet can be copied and handed over, and a module's own packets reach only its like" {
    module aodv <<'LUA'
function m:overhear(packet, from) if packet.type == "cbr" and from == 0 then self:hand(packet:copy(), 3) end end
function m:route(packet) if self.id == 2 then self:drop(packet) end end
function m:init() if self.id == 4 then self:after(1, function() self:broadcast(self:packet "hello") end) end end
function m:hear(message, from)
  if not message.message then self:record("got", { node = self.id, text = message:bytes(), from = from }) end
end
LUA
    ten "$chain, { 0, 200 }, { 0, 400 }" 245
    same "$(totals)" '[[10,10,{}]]'
    same "$(of got '[.node, .text, .from]')" '[[5,"hello",4]]'
}

# wrong BASE PART CODE [OPTION]...: the code, on line 2 of a module on all nodes, ends the run with that message.
wrong() {
    module "$1" <<<"$3"
    refused 1 "$2" ten "$chain" 0123 --events none "${@:4}"
    contains "$stderr" 'm.lua:2: '
}

@test "a wrong hook gets an error with its file and line" {
    wrong aodv "no field 'hop'; did you mean 'hops'?" 'function m:hear(p) print(p.hop) end'
    wrong aodv 'hops cannot be -1' 'function m:hear(p) p.hops = -1 end'
    wrong aodv 'hops cannot be table' 'function m:emit(p) p.hops = {} end'
    wrong aodv "the message 'request' has no lifetime" 'function m:hear(p) p.lifetime = 1 end'
    wrong aodv '99' 'function m:hear(p) p.target = 99 end'
    wrong aodv "only a message's hops can be set" 'function m:route(p) p.hops = 1 end'
    wrong aodv "this packet's dst cannot be set" 'function m:route(p) p.dst = 1 end'
    wrong aodv 'returns a value' 'function m:hear() return false end'
    wrong aodv 'the packet is gone' 'function m:hear(p) if self.old then print(self.old.hops) end self.old = p end'
    wrong aodv 'the packet is gone' 'function m:route(p) self:drop(p) self:drop(p) end'
    wrong aodv 'the packet is gone' 'function m:prefer(_, _, p) self:after(0, function() p:copy() end) end'
    wrong aodv "not this node's" 'local kept function m:route(p) if kept then self:drop(kept) end kept = p:copy() self:forward(p, 1) end'
    wrong aodv 'can only be read and copied' 'function m:overhear(p) p.ttl = 1 end'
    wrong aodv 'can only be read and copied' 'function m:overhear(p) self:broadcast(p) end'
    wrong aodv 'belongs to a flow' 'function m:route(p) p:free() end'
    wrong aodv 'bytes cannot be changed' 'function m:hear(p) p:append "x" end'
    wrong aodv 'was not on its way' 'function m:hear() self:release(self:message "request") end'
    wrong aodv 'the reply has no dst' 'function m:hear(_, from) self:forward(self:message "reply", from) end'
    wrong aodv "did you mean 'reply'?" 'function m:hear() self:message "repl" end'
    wrong aodv "no field 'targt'" 'function m:hear() self:message("reply", { targt = 1 }) end'
    wrong aodv 'must be a list' 'function m:hear() self:message("error", { unreachable = { node = 1, number = 2 } }) end'
    wrong aodv 'number cannot be nil' 'function m:hear() self:message("error", { unreachable = { { node = 1 } } }) end'
    wrong aodv 'cannot be the receiver' 'function m:hear(p) self:hand(p, self.id) end'
    wrong aodv 'the next hop is nil' 'function m:route(p, from) self:forward(p, from) end'
    wrong aodv 'cannot hold this function' 'm.fields = { f = { bytes = 1 } } function m:hear(p) p.f = print end'
    wrong aodv "'prefer' cannot change a route" 'function m:prefer() self:remove_route(3) end'
    wrong aodv "'prefer' cannot return this table" 'function m:prefer(offer) return offer end'
    wrong aodv "'hear' cannot give a command" 'function m:hear() self.radio:flush() end'
    wrong aodv "aodv never calls 'choose'" 'function m:choose() end'
    wrong aodv "did you mean 'next_hop'?" 'function m:hear() self:set_route { destination = 3, nexthop = 1 } end'
    wrong dsdv 'no route to itself' 'function m:hear() self:set_route { destination = self.id } end'
    wrong dsdv 'hops cannot be 251' 'function m:hear(p) p.entries = { { node = 1, hops = 251, number = 0 } } end'
    wrong aomdv "'choose' cannot return this number" 'function m:choose() return 1 end'
    wrong dsr 'has a node twice' 'function m:emit(p) p.route = { 0, 0 } end'
    wrong dsr 'does not lead through its next hop' 'function m:hear(p) if p.message == "reply" then p.route = { 3, 0 } end end'
    wrong dsr 'offers no route' 'function m:emit(p) if p.offered then p.offered = {} end end'
    wrong dsr 'does not begin at this node' 'function m:route() self:set_route { path = { 1, 2 } } end'
    module olsrr </dev/null
    refused 1 "cannot have the base 'olsrr'" ten "$chain" 0
    module aodv <<<'m.fields = { hops = { bytes = 1 } }'
    refused 1 "packets have 'hops' already" ten "$chain" 0
}

@test "the sandbox's limits hold in a module with a base" {
    for hook in hear emit route forward overhear prefer; do
        wrong aodv 'more than 10000 instructions' "function m:$hook() while true do end end" --lua-instructions 10000
    done
    wrong dsr 'more than 10000 instructions' 'function m:choose() while true do end end' --lua-instructions 10000
    wrong aodv 'limit of 2 MiB' 'function m:hear(p) while true do p:copy() end end' --lua-memory 2MiB
    wrong aodv 'limit of 2 MiB' 'function m:hear() while true do self:broadcast(self:message "request", 100) end end' --lua-memory 2MiB
    wrong aodv 'the clock stands still' 'function m:hear(p, from) self:hand(p, from) end'
    wrong aodv 'the clock stands still' \
        'function m:emit(p) p:free() self:set_route { destination = 3, next_hop = 1, hops = 1 } self:lose_neighbour(1) end'
}

@test "whatever a module does at random, every packet is accounted for" {
    for each in aodv dsdv dsr aomdv olsr; do
        sed "s/base = \"aodv\"/base = \"$each\"/" "$BATS_TEST_DIRNAME/data/meddler.lua" >s.lua
        nsgen s.lua | nsrun --events send,deliver,drop >t
        holds 'select(.ev == "flow") | .delivered + .dropped <= .sent and .sent > 0' <(grep '"ev":"flow"' t)
        # Only a few packets can be in a buffer, or held, at the end.
        of flow . | holds '(map(.delivered) | add) > 0 and (map(.delivered + .dropped) | add) > 0.7 * (map(.sent) | add)'
    done
}

@test "a module that does all its routing shares a channel with each protocol" {
    sed 's/"flood",$/"mine",/' "$root/examples/modules/flood.lua" >m.lua
    for base in aodv dsdv dsr aomdv direct; do
        # Nodes 0 to 2 flood. Node 3 gets their data without the 7 bytes of their header, and has a stream of its own.
        network "$chain, { 600, 200 }" 012 <<'LUA'
stream(3, 60)
sim:flow(n[4], n[3], { app = "cbr", packet_size = 100, interval = 0.5, start = 60.25, stop = 65 })
sim:run(66)
LUA
        same "$base $(of flow '[.sent, .delivered, .payload]')" "$base [[10,10,1000],[10,10,1000]]"
    done
    # Data from another protocol comes as if from no neighbour.
    base=direct network '{ 0, 0 }, { 200, 0 }' 1 <<<'stream(1, 1) sim:run(7)'
    same "$(totals)" '[[10,10,{}]]'
    # TCP's segments and its empty ACKs cross both ways.
    for transport in newreno full_tcp; do
        base=direct network '{ 0, 0 }, { 200, 0 }' 1 <<<"sim:flow(n[0], n[1], { transport = '$transport', size = '20kB' }) sim:run(7)"
        of transfer .duration | holds '.[0] | numbers < 7'
    done
}

@test "each ad hoc protocol's route table can be traced" {
    for each in aodv dsdv dsr aomdv; do
        module $each </dev/null
        ten "$chain" ''
        same "$(of route_table '[.t, .node, (.routes[] | select(.destination == 3) | .next_hop, .hops)]')" '[[65.5,0,1,3]]'
    done
    # The last packet leaves at 64.5 s, and keeps the route for 10 s.
    nsrun --format ns2 s.jsonl >t.tr
    contains "$(grep Sroute t.tr)" 'Sroute 65.500000000 _0_ to 3 via 1 hops 3 cost - number 2 expiry 74.5'
    nsstat --loss t.tr | holds '.delivered == 10'
    same "$(nsfilter 'ev == route_table' t | grep -c '"routes"')" 1
    base=direct refused 1 'node 0 has no route table' ten "$chain" ''
}

@test "a wired route table can be traced, which changes nothing" {
    for routing in static session dv ls; do
        for trace in 'sim:at(1, a, "trace_routes") sim:at(3, function() a:trace_routes() end)' ''; do
            simulate <<LUA
local c = sim:node()
sim:link(a, b, { rate = "1Mb", delay = "1ms", cost = 2 })
sim:link(b, c, { rate = "1Mb", delay = "1ms", cost = 3 })
sim:routing "$routing"
sim:flow(a, c, { app = "cbr", interval = 0.5, start = 2 })
$trace
sim:run(4)
LUA
            [ -z "$trace" ] || cp t traced
        done
        grep -v route_table traced | cmp - t
        mv traced t
        same "$(of route_table '.routes | map([.destination, .next_hop, .cost])')" '[[[1,1,2],[2,1,5]],[[1,1,2],[2,1,5]]]'
    done
}

@test "a Tcl script can trace a route table" {
    cat >s.tcl <<'TCL'
set ns [new Simulator]
$ns trace-all [open out.tr w]
foreach i {0 1 2} { set n($i) [$ns node] }
$ns duplex-link $n(0) $n(1) 1Mb 1ms DropTail
$ns duplex-link $n(1) $n(2) 1Mb 1ms DropTail
$ns at 1 "$n(0) trace-routes"
$ns at 2 "$n(1) trace-routes stdout; $ns flush-trace; exit"
$ns run
TCL
    same "$(nstcl s.tcl)" 'Sroute 2.000000000 _1_ to 0 via 0 hops 1 cost 1 number - expiry -
Sroute 2.000000000 _1_ to 2 via 2 hops 1 cost 1 number - expiry -'
    same "$(tail -1 out.tr)" 'Sroute 1.000000000 _0_ to 2 via 1 hops 2 cost 2 number - expiry -'
}
