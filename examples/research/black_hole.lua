-- A black hole in AODV: it claims the newest route to every node, and drops the data that this attracts.
local hole = {
  kind = "adhoc",
  base = "aodv",
  name = "black_hole",
  doc = "Answers every request with a false route, and drops the data of others",
  attributes = { lead = { type = "integer", default = 100, min = 0, doc = "Added to the sequence number asked for" } },
  variables = { swallowed = { unit = "packets", doc = "Data packets that it has dropped" } },
}

function hole:hear(message, from)
  if message.message == "request" and message.origin ~= self.id and message.target ~= self.id then
    local lie = { dst = message.origin, target = message.target, target_number = message.target_number + self.lead }
    self:forward(self:message("reply", lie), from)
    self:drop(message, "black_hole")
  end
end

-- Its own data comes from no neighbour.
function hole:route(packet, from, target)
  if from and target ~= self.id then
    self.swallowed = self.swallowed + 1
    self:drop(packet, "black_hole")
  end
end

return hole
