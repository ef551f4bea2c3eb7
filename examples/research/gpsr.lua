-- GPSR (Karp and Kung, MobiCom 2000). A packet goes to the neighbour that is nearest to its destination.
-- Where no neighbour is nearer than the node itself, it walks round the void by the right-hand rule.
local BEACON = { name = "beacon", { "x", 32 }, { "y", 32 } }
local HEADER = {
  name = "gpsr",
  { "x", 32 }, { "y", 32 }, -- of the node that sent it last
  { "goal_x", 32 }, { "goal_y", 32 },
  { "walking", 8 }, -- 1 in perimeter mode, which the other fields are for
  { "start_x", 32 }, { "start_y", 32 }, -- where the walk began
  { "progress", 16 }, -- how far along the line from start to goal it entered this face, of 65535
  { "first_from", 16 }, { "first_to", 16 }, -- its first edge on this face
}

local gpsr = {
  kind = "adhoc",
  name = "gpsr",
  doc = "Geographic routing: greedy where it can be, and else round the faces of a planar graph",
  attributes = {
    perimeter = { default = true, doc = "Walk round a void; if false, drop the packet there" },
    interval = { unit = "s", default = 1, min = "1ms", doc = "Mean time between beacons" },
  },
}

-- Header fields are unsigned whole numbers, so points are in centimetres from a far corner.
local function point(x, y) return { x = math.floor(x * 100) + (1 << 31), y = math.floor(y * 100) + (1 << 31) } end
local function distance(a, b) return math.sqrt((a.x - b.x) ^ 2 + (a.y - b.y) ^ 2) end
local function bearing(a, b) return math.atan(b.y - a.y, b.x - a.x) end
local function side(a, b, c) return (b.x - a.x + 0.0) * (c.y - a.y) - (b.y - a.y + 0.0) * (c.x - a.x) end

local function beacon(self)
  local packet = self:packet(20) -- the size of an IP header
  packet:add_header(BEACON, point(self:position()))
  self:broadcast(packet)
  self:after(self.interval * (0.5 + math.random()), beacon)
end

function gpsr:init()
  self.neighbours = {}
  self:after(self.interval * math.random(), beacon)
end

local function remember(self, id, at)
  self.neighbours[id] = { id = id, x = at.x, y = at.y, expires = self.sim:now() + 4.5 * self.interval }
end

function gpsr:hear(packet, neighbour)
  remember(self, neighbour, packet:peek_header(BEACON))
end

local function live_neighbours(self)
  local live, now = {}, self.sim:now()
  for _, neighbour in pairs(self.neighbours) do
    live[#live + 1] = neighbour.expires > now and neighbour or nil
  end
  return live
end

-- The Gabriel graph has no crossing edges. It keeps an edge if the circle with that diameter is empty.
local function is_planar(here, there, neighbours)
  for _, w in ipairs(neighbours) do
    if w ~= there and (here.x - w.x) * (there.x - w.x) + (here.y - w.y) * (there.y - w.y) <= 0 then
      return false
    end
  end
  return true
end

-- The right-hand rule: the first planar edge anticlockwise from the direction of `from`.
local function next_edge(here, from, neighbours)
  local best, least = nil, math.huge
  for _, there in ipairs(neighbours) do
    local turn = (bearing(here, there) - bearing(here, from)) % (2 * math.pi)
    turn = turn == 0 and 2 * math.pi or turn
    if turn < least and is_planar(here, there, neighbours) then
      best, least = there, turn
    end
  end
  return best
end

-- How far along the line from start to goal an edge crosses it; 0 if it does not.
local function crossing(here, there, start, goal)
  local a, b = side(here, there, start), side(here, there, goal)
  local crosses = a * b < 0 and side(start, goal, here) * side(start, goal, there) <= 0
  return crosses and math.floor(65535 * a / (a - b)) or 0
end

-- Perimeter mode. Gives nil when the packet has been all round a face, and so cannot reach its goal.
local function walk(self, header, here, goal, neighbours)
  local begins = header.walking == 0
  local there = next_edge(here, begins and goal or header, neighbours)
  if not there or not begins and header.first_from == self.id and header.first_to == there.id then
    return nil
  elseif begins then
    header.walking, header.start_x, header.start_y, header.progress = 1, here.x, here.y, 0
  end
  local start = { x = header.start_x, y = header.start_y }
  while crossing(here, there, start, goal) > header.progress do -- change to the face beyond that edge
    header.progress, begins = crossing(here, there, start, goal), true
    there = next_edge(here, there, neighbours)
  end
  if begins then
    header.first_from, header.first_to = self.id, there.id
  end
  return there
end

local function greedy(here, goal, neighbours, target)
  local best = here
  for _, there in ipairs(neighbours) do
    if there.id == target then
      return there
    end
    best = distance(there, goal) < distance(best, goal) and there or best
  end
  return best ~= here and best or nil
end

local function send_on(self, packet, header, target)
  local here, goal = point(self:position()), { x = header.goal_x, y = header.goal_y }
  local neighbours = live_neighbours(self)
  if header.walking == 1 and distance(here, goal) < distance({ x = header.start_x, y = header.start_y }, goal) then
    header.walking = 0
  end
  local there = header.walking == 0 and greedy(here, goal, neighbours, target)
    or self.perimeter and walk(self, header, here, goal, neighbours)
  if not there then
    return self:drop(packet, self.perimeter and "no_route" or "void")
  end
  header.x, header.y = here.x, here.y
  packet:add_header(HEADER, header)
  self:forward(packet, there.id)
end

function gpsr:route(packet, neighbour, target)
  local header
  if neighbour then
    header = packet:remove_header(HEADER)
    remember(self, neighbour, header)
  else -- As in the paper, the source learns at no cost where the destination is.
    local radio = self.sim:object(target).radio
    local goal = point(radio.x, radio.y)
    header = { goal_x = goal.x, goal_y = goal.y, walking = 0, start_x = 0, start_y = 0, progress = 0 }
    header.first_from, header.first_to, packet.ttl = 0, 0, 128
  end
  if target == self.id then
    self:deliver(packet)
  else
    send_on(self, packet, header, target)
  end
end

-- The graph has changed, so the packet begins afresh in greedy mode.
function gpsr:link_failed(packet, neighbour, target)
  local header = packet:remove_header(HEADER)
  self.neighbours[neighbour], header.walking = nil, 0
  send_on(self, packet, header, target)
end

return gpsr
