-- LEACH: sensors take turns as the heads of clusters. The others send their readings to the nearest
-- head, which makes one packet of them for the distant sink. Node 0 is the sink.
--
-- A period has three phases, each with a slot for every node: heads announce themselves, members
-- send, and heads send. So no frames collide, and no schedule has to be sent.
local ADVERT = { name = "advert", { "x", 16 }, { "y", 16 } }
local ANNOUNCE, GATHER, REPORT = 0, 1, 2

local leach = {
  kind = "adhoc",
  name = "leach",
  doc = "Rotating cluster heads aggregate the readings of sensors",
  attributes = {
    heads = { default = 0.1, min = 0, max = 1, doc = "The share that are heads; with 0, all send to the sink" },
    nodes = { type = "integer", min = 2, doc = "The number of nodes, with the sink" },
    period = { unit = "s", default = 2, min = 0.001, doc = "Time between two readings" },
    round = { type = "integer", default = 5, min = 1, doc = "Periods for which a head stays one" },
    sink_x = { doc = "The sink's position along the x axis" },
    sink_y = { doc = "The sink's position along the y axis" },
    advert_range = { default = 50, min = 1, doc = "Metres that a head's announcement goes" },
    fusion = { default = 5e-9, min = 0, doc = "Joules to aggregate one bit" },
  },
}

local function distance_to(self, x, y)
  local own_x, own_y = self:position()
  return math.sqrt((x - own_x) ^ 2 + (y - own_y) ^ 2)
end

local function slot_length(self)
  return self.period / 3 / self.nodes
end

local function in_own_slot(self, phase, action)
  self:after((phase * self.nodes + self.id) * slot_length(self), action)
end

local function sleep(self)
  self.radio:sleep()
end

-- Sets just the power that is needed. The electronics draw as much as when they receive.
local function reach(self, metres)
  local watts = self.radio:power_for(metres)
  self.radio:set_power(watts, self.radio.rx_draw + watts)
end

-- Sends the readings that it holds, and sleeps again.
local function send(self, neighbour, metres)
  if self.readings then
    self.radio:wake()
    reach(self, metres)
    self:forward(self.readings, neighbour)
    self.readings = nil
    self:after(0.9 * slot_length(self), sleep)
  end
end

local function send_to_head(self)
  send(self, self.head.id, self.head.metres)
end

local function send_to_sink(self)
  send(self, 0, distance_to(self, self.sink_x, self.sink_y))
end

local function announce(self)
  local x, y = self:position()
  local advert = self:packet(0)
  advert:add_header(ADVERT, { x = x // 1, y = y // 1 })
  reach(self, self.advert_range)
  self:broadcast(advert)
end

-- Each node is a head once in 1 / heads rounds. The chance rises as fewer are left.
local function elect(self, round)
  local cycle = math.floor(1 / self.heads + 0.5)
  self.has_served = self.has_served and round % cycle > 0
  self.is_head = not self.has_served and math.random() < 1 / (cycle - round % cycle)
  self.has_served = self.has_served or self.is_head
  self.head = nil
  self.radio:wake()
  self.node:style { shape = self.is_head and "box" or "circle" }
  if self.is_head then
    in_own_slot(self, ANNOUNCE, announce)
  end
end

local function gather(self)
  if self.is_head then
    self.radio:wake()
    self:after(self.period / 3, sleep)
  else
    self.radio:sleep()
  end
  if self.head and not self.is_head then
    in_own_slot(self, 0, send_to_head)
  else
    in_own_slot(self, REPORT - GATHER, send_to_sink)
  end
end

local function begin_period(self)
  if self.heads > 0 and self.periods % self.round == 0 then
    elect(self, self.periods // self.round)
  end
  self.periods = self.periods + 1
  self:after(self.period / 3, gather)
  if self.radio.energy > 0 then
    self:after(self.period, begin_period)
  end
end

function leach:init()
  self.periods, self.node = 0, self.radio.node
  if self.id > 0 then
    self:after(0, begin_period)
  end
end

-- Positions are rounded down to metres, so the head may be up to 1.5 m farther off.
function leach:hear(advert, neighbour)
  local place = advert:peek_header(ADVERT)
  local metres = distance_to(self, place.x, place.y) + 1.5
  if not self.head or metres < self.head.metres then
    self.head = { id = neighbour, metres = metres }
  end
end

function leach:route(packet, _, target)
  if target == self.id then
    self:deliver(packet)
  elseif self.readings then
    self.radio:charge(8 * packet.size * self.fusion)
    self.readings:absorb(packet)
  else
    self.readings = packet
  end
end

return leach
