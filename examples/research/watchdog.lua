-- A watchdog in AODV, after Marti, Giuli, Lai and Baker (MobiCom 2000). A node listens for its next
-- hop to pass each packet on. It shuns a neighbour that never does, and warns the others.
local dog = {
  kind = "adhoc",
  base = "aodv",
  name = "watchdog",
  doc = "Shuns neighbours that take data and are never heard to pass it on",
  attributes = {
    patience = { unit = "s", default = "500ms", doc = "How long a neighbour may take to pass a packet on" },
    strikes = { type = "integer", default = 8, min = 1, doc = "Missing packets after which it is shunned" },
  },
  fields = { accused = { bytes = 4 } },
}

function dog:init()
  self.awaited, self.missed, self.honest, self.shunned = {}, {}, {}, {}
end

-- Each node repeats a warning once, unless it knows better.
local function shun(self, node)
  if self.shunned[node] or self.honest[node] or node == self.id then
    return
  end
  self.shunned[node] = true
  self:record("shunned", { node = self.id, accused = node })
  self:lose_neighbour(node)
  local warning = self:packet(20)
  warning.accused = node
  self:broadcast(warning, math.random() * 0.01)
end

function dog:forward(packet, to, target)
  if to == target or self.honest[to] then
    return
  end
  local uid = packet.uid
  self.awaited[uid] = to
  self:after(self.patience, function()
    if self.awaited[uid] == to then
      self.awaited[uid], self.missed[to] = nil, (self.missed[to] or 0) + 1
      if self.missed[to] >= self.strikes then
        shun(self, to)
      end
    end
  end)
end

-- Passing on anybody's data clears a neighbour.
function dog:overhear(packet, from)
  if packet.type ~= "AODV" and packet.src ~= from then
    self.honest[from], self.shunned[from] = true, nil
  end
end

-- A packet that never reached the neighbour is not its fault.
function dog:link_failed(packet)
  self.awaited[packet.uid] = nil
end

function dog:hear(message, from)
  if message.accused then
    shun(self, message.accused)
  elseif self.shunned[from] and message.message == "reply" and message.target ~= from then
    self:drop(message, "shunned")
  end
end

return dog
