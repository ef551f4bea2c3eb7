#!/usr/bin/env bats
# Modules with base = "olsr".
source "$BATS_TEST_DIRNAME/common.bash"

# module [KEYS]: writes m.lua, with the hooks on stdin from line 2 on.
module() {
    {
        echo "local m = { kind = 'adhoc', base = 'olsr', name = 'changed', ${1:-} }"
        cat
        echo 'return m'
    } >m.lua
}

# scenario PLACES IDS: the nodes have ids from 2 on, and those listed have the module. More comes from stdin.
scenario() {
    script s.lua <<LUA
local channel, nodes, changed = sim:channel {}, {}, {}
for _, id in ipairs { $2 } do changed[id] = true end
for i, at in ipairs { $1 } do
  nodes[i + 1] = sim:node()
  sim:radio(nodes[i + 1], { channel = channel, x = at[1], y = at[2], routing = changed[i + 1] and "changed" or "olsr" })
end
sim:at(29, function() for id = 2, 20 do if nodes[id] then nodes[id].radio.routing:tables() end end end)
$(cat)
sim:run(30)
LUA
    sed -i "1i require('ns').module 'm.lua'" s.lua
    nsgen s.lua >s.jsonl
}

network() {
    scenario "$@"
    nsrun s.jsonl >t
}

chain='{ 0, 0 }, { 200, 0 }, { 400, 0 }, { 600, 0 }, { 800, 0 }'
diamond='{ 0, 0 }, { 200, 100 }, { 200, -100 }, { 400, 0 }'
flow='sim:flow(nodes[2], nodes[5], { app = "cbr", packet_size = 512, interval = 1, start = 20, stop = 27.5 })'

next_hops() {
    of forward 'select(.node == 2 and .type == "cbr").to'
}

@test "with no hook, or hooks that only look, the trace is OLSR's" {
    script s.lua 'sweep = { heeds = { false, true } },' <<'LUA'
local movement = require("ns").waypoints { nodes = 15, width = 900, height = 400, seconds = 30, min_speed = 10, max_speed = 30 }
local nodes = sim:wireless(movement, { routing = { model = "olsr", heed_failures = p.heeds } })
sim:random_flows(nodes, { count = 5, start = 8, within = 2, app = "cbr", packet_size = 512, interval = 0.25 })
sim:run(30)
LUA
    nsgen s.lua | nsrun --format ns2 >stock
    contains "$(grep -m1 '\]\[TC' stock)" OLSR
    sed -i "s/\"olsr\"/\"changed\"/; 1i require('ns').module 'm.lua'" s.lua
    module </dev/null
    nsgen s.lua | nsrun --format ns2 | cmp - stock
    module <<'LUA'
function m:hear(message) message.hops, message.lifetime = message.hops, message.lifetime end
function m:emit(message)
  if message.message == "hello" then message.links = message.links else message.selectors = message.selectors end
end
function m:route() self:routes() end
function m:forward() end
function m:link_failed() end
function m:choose() end
LUA
    nsgen s.lua | nsrun --format ns2 | cmp - stock
}

@test "hear gets each message of a packet by itself, with named fields" {
    module <<'LUA'
function m:hear(x, from)
  if self.sim:now() > 20 then
    self:record("heard", { kind = x.message, from = from, origin = x.origin, hops = x.hops, ttl = x.message_ttl, size = x.size,
      lifetime = x.lifetime, interval = x.interval, willingness = x.willingness, links = x.links, selectors = x.selectors })
  end
end
LUA
    network "$chain" 2 </dev/null
    same "$(of heard 'select(.kind == "hello") | [.from, .origin, .ttl, .size, .lifetime, .interval, .willingness, (.links[] | .node, .status)]' | jq -c unique)" \
        '[[3,3,1,64,6,2,3,2,"symmetric",4,"relay"]]'
    same "$(of heard 'select(.kind == "tc") | [.origin, .hops, .ttl, .size, .lifetime, .selectors]' | jq -c unique)" \
        '[[3,0,255,56,15,[2,4]],[4,1,254,56,15,[3,5]],[5,2,253,56,15,[4,6]]]'
}

@test "a node that does not pass TCs on hides the far end" {
    module <<<'function m:emit(x) if x.origin ~= self.id then self:drop(x, "selfish") end end'
    network "$chain" 4 </dev/null
    same "$(of olsr 'select(.node == 2).routes | map(.destination) | sort')" '[[3,4,5]]'
}

@test "emit can choose other relays" {
    module <<'LUA'
function m:emit(x)
  local links = x.links
  for _, link in ipairs(links or {}) do
    if link.status == "relay" or link.status == "symmetric" then link.status = link.node == 4 and "relay" or "symmetric" end
  end
  if links then x.links = links end
end
LUA
    network "$diamond" 2 </dev/null
    same "$(of olsr 'select(.node == 3 or .node == 4).selectors')" '[[5],[2]]'
}

@test "a forged TC gives others a false route" {
    module <<'LUA'
function m:init() self:after(25, function() self:broadcast(self:message("tc", { selectors = { 0 } })) end) end
LUA
    network "$chain" 6 </dev/null
    same "$(of olsr 'select(.node == 2).routes[] | select(.destination == 0) | [.next_hop, .hops]')" '[[3,5]]'
}

@test "a field of the module's own has its size, and crosses stock relays" {
    module 'fields = { load = { bytes = 8 } }' <<'LUA'
function m:emit(x) if x.message == "tc" and x.origin == self.id then x.load = self.id * 10 end end
function m:hear(x) if x.origin == 5 and self.id == 2 then self:record("heard", { load = x.load, size = x.size }) end end
LUA
    network "$chain" '2, 5' </dev/null
    same "$(of heard '[.load, .size]' | jq -c last)" '[50,64]'
}

@test "choose picks among all the shortest routes" {
    module <<'LUA'
function m:choose(routes)
  table.sort(routes, function(a, b) return a.next_hop < b.next_hop end)
  self.turn = (self.turn or -1) + 1
  return routes[self.turn % #routes + 1]
end
LUA
    # Node 6 is a neighbour too, but on no shortest route.
    network "$diamond, { 0, 200 }" 2 <<<"$flow"
    same "$(next_hops)" '[3,4,3,4,3,4,3,4]'
}

@test "a route can be set for a time, removed until it is heard of again, and lost with its neighbour" {
    module <<'LUA'
function m:init()
  self:after(19, function() self:set_route { destination = 5, next_hop = 6, hops = 3, expiry = 21.5 } end)
  self:after(22.9999, function() self:remove_route(5) end)
  self:after(25.5, function() self:lose_neighbour(3) end)
end
LUA
    network "$diamond, { 0, 200 }" 2 <<<"$flow sim:at(0, function() nodes[3].radio.routing.willingness = 6 end)"
    same "$(of forward 'select(.node == 2 and .type == "cbr" and .t != 24) | [.t, .to]')" '[[20,6],[21,6],[22,3],[25,3],[26,4],[27,4]]'
    same "$(of drop 'select(.t < 24) | [.t, .why]')" '[[23,"no_route"]]'
}

@test "a wrong use is refused, with its line" {
    while IFS='|' read -r body message; do
        module <<<"function m:emit(x) $body end"
        scenario "$chain" 3 </dev/null
        refused 1 "$message" nsrun s.jsonl
        contains "$stderr" m.lua:2:
    done <<'CASES'
x.willingness = 8|willingness
x.ansn = 1|the message 'hello' has no ansn
x.links = { { node = 2, status = "mpr" } }|'mpr'
local all = {} for i = 1, 360 do all[i] = 2 end self:message("tc", { selectors = all })|up to 359 items
self:message("mid")|'mid'
if self.old then print(self.old.origin) end self.old = x|packet
CASES
}
