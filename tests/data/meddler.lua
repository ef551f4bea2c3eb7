-- Half the nodes do at random whatever a module with a base can do, and ignore what is refused.
local ns = require "ns"

local NODES = 12
local m = { kind = "adhoc", base = "aodv", name = "meddler", fields = { extra = { bytes = 3 } } }

local function node()
  return math.random(0, NODES - 1)
end

local function pick(list)
  return list[math.random(#list)]
end

local function nodes(first, last)
  local list = { first }
  for _ = 1, math.random(0, 3) do
    list[#list + 1] = node()
  end
  list[#list + 1] = last
  return list
end

local function number()
  return pick { 0, 1, 2, 16, 249, 250, 255, math.random(100), 0xffffffff }
end

local function rows()
  return { { node = node(), hops = number(), number = number() }, { node = node(), hops = 1, number = number() } }
end

local VALUES = {
  hops = number, id = number, origin_number = number, target_number = number, lifetime = number, ttl = number,
  size = number, hop_limit = number, salvages = number, origin = node, target = node, first_hop = node, src = node,
  dst = node, route = nodes, offered = nodes, broken = nodes, extra = nodes, entries = rows, unreachable = rows,
  selectors = nodes, ansn = number, message_ttl = number, willingness = number,
}
local FIELDS = {}
for name in pairs(VALUES) do
  FIELDS[#FIELDS + 1] = name
end
table.sort(FIELDS)

local function change(_, packet)
  for _ = 1, 6 do
    local field = pick(FIELDS)
    pcall(function() packet[field] = VALUES[field]() end)
  end
end

local function send(self, packet)
  local how = pick { "forward", "hand", "inject", "broadcast", "release" }
  local delay = math.random() / 10
  if not pcall(self[how], self, packet, (how == "broadcast" or how == "release") and delay or node(), delay) then
    self:drop(packet)
  end
end

local ACTS = {
  send,
  function(self, packet) self:drop(packet) end,
  function(self, packet) send(self, packet:copy()) end,
  function(self, packet)
    self:hold(packet)
    change(self, packet)
    self:after(math.random(), function() send(self, packet) end)
  end,
  function(self)
    local message = self:message(pick { "request", "reply", "error", "hello", "update", "flow_error", "tc" })
    local to = node()
    pcall(function()
      message.dst = to
      message.route = nodes(self.id, to)
      message.offered = nodes(to, node())
    end)
    change(self, message)
    send(self, message)
  end,
  function(self) send(self, self:packet(10)) end,
  function(self) self:set_route { destination = node(), next_hop = node(), hops = number(), number = number() } end,
  function(self) self:set_route { path = nodes(self.id, node()) } end,
  function(self) self:remove_route(node()) end,
  function(self) self:lose_neighbour(node()) end,
}

for _, hook in ipairs { "hear", "emit", "route", "forward", "link_failed", "overhear" } do
  m[hook] = function(self, packet)
    if math.random() < 0.08 then
      pcall(pick(ACTS), self, packet)
    end
  end
end

if m.base ~= "aodv" and m.base ~= "dsdv" then
  m.choose = function(_, routes) return pick(routes) end
else
  m.prefer = function(_, _, _, _, verdict) return verdict ~= (math.random() < 0.05) end
end

ns.module(m)

ns.scenario {
  replications = 2,
  build = function(sim)
    local field = { nodes = NODES, width = 700, height = 300, seconds = 40, min_speed = 10, max_speed = 30 }
    local all = sim:wireless(ns.waypoints(field), { routing = function(i) return i % 2 == 0 and m.name or m.base end })
    sim:random_flows(all, { count = 5, within = 3, stop = 30, app = "cbr", packet_size = 200, interval = 0.2 })
    sim:flow(all[1], all[2], { start = 20, size = "20kB" })
    sim:run(40)
  end,
}
