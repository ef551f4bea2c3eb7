-- Link-state routing for wired nodes. Each floods the costs of its links whenever they change, and
-- finds shortest paths in what it has heard.
local HEADER = { name = "advert", { "origin", 32 }, { "version", 32 } }
local ENTRY = "<i4d"

local routing = { kind = "routing", name = "link_state", doc = "Floods link costs, and runs Dijkstra at each node" }

local function spread(self, node, packet, except)
  for _, neighbour in ipairs(self:neighbours(node)) do
    if neighbour.is_up and neighbour.id ~= except then
      self:send(packet:copy(), node, neighbour.id)
    end
  end
end

function routing:hear(node, packet)
  local header, known = packet:peek_header(HEADER), self.known[node]
  if not known[header.origin] or known[header.origin].version < header.version then
    local costs, bytes = {}, packet:bytes(8)
    for at = 1, #bytes, ENTRY:packsize() do
      local id, cost = ENTRY:unpack(bytes, at)
      costs[id] = cost
    end
    known[header.origin] = { version = header.version, costs = costs }
    self:forget()
    spread(self, node, packet, packet.src)
  end
end

function routing:links_changed(node)
  local packet, own = self:packet(0), self.known[node][node]
  for _, neighbour in ipairs(self:neighbours(node)) do
    packet:append(neighbour.is_up and ENTRY:pack(neighbour.id, neighbour.cost) or "")
  end
  packet:add_header(HEADER, { origin = node, version = own and own.version + 1 or 0 })
  routing.hear(self, node, packet)
  packet:free()
end

function routing:init()
  self.known = {}
  for node = 0, self.nodes - 1 do
    self.known[node] = {}
    self:after(0, function()
      routing.links_changed(self, node)
    end)
  end
end

local function nearest(distances)
  local best
  for id, distance in pairs(distances) do
    best = (not best or distance < distances[best]) and id or best
  end
  return best
end

function routing:next_hop(node, destination)
  local open, done, first, at = { [node] = 0 }, {}, {}, node
  while at and at ~= destination do
    local advert = self.known[node][at]
    for id, cost in pairs(advert and advert.costs or {}) do
      if not done[id] and open[at] + cost < (open[id] or math.huge) then
        open[id], first[id] = open[at] + cost, first[at] or id
      end
    end
    open[at], done[at] = nil, true
    at = nearest(open)
  end
  return first[destination]
end

return routing
