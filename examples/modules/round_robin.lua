-- A scheduler that takes one packet from each flow that has any, in order of flow id.
local ns = require "ns"

local queue = {
  kind = "queue",
  name = "lua_round_robin",
  doc = "Equal packets for each flow id",
  attributes = {
    flow_limit = { unit = "packets", default = 50, min = 2, doc = "The limit of each flow's drop-tail queue" },
  },
  variables = {
    flows = { type = "integer", doc = "Flow ids seen so far" },
  },
}

function queue:init()
  self.lanes, self.ids, self.next_flow = {}, {}, 0
end

local function lane_of(self, flow)
  if not self.lanes[flow] then
    self.lanes[flow] = ns.fifo()
    table.insert(self.ids, flow)
    table.sort(self.ids)
    self.flows = #self.ids
  end
  return self.lanes[flow]
end

function queue:enqueue(packet)
  local lane = lane_of(self, packet.flow)
  if #lane + 1 >= self.flow_limit then
    self:drop(packet)
  else
    lane:push(packet)
  end
end

local function first_busy(self, least)
  for _, flow in ipairs(self.ids) do
    if flow >= least and #self.lanes[flow] > 0 then
      return flow
    end
  end
end

function queue:dequeue()
  local flow = first_busy(self, self.next_flow) or first_busy(self, 0)
  self.next_flow = flow + 1
  return self.lanes[flow]:pop()
end

return queue
