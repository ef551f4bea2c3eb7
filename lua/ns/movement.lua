--- Where wireless nodes begin, and how they move: generators, and a reader of ns-2's files.

local check = require "ns.check"
local files = require "ns.files"
local native = require "ns.native"

local movement = {}

---@alias ns.Position number[] x, y and optionally z, in metres.

--- With `speed`, node number `node` (from 1) heads for x and y; without, it jumps to what is given.
---@class ns.Leg
---@field t number
---@field node integer
---@field x? number
---@field y? number
---@field z? number
---@field speed? number

--- A list of the first positions.
---@class ns.Movement: { [integer]: ns.Position }
---@field legs? ns.Leg[]
---@field width? number
---@field height? number

---@class ns.WaypointOptions
---@field nodes integer
---@field width number
---@field height number
---@field seconds ns.Quantity
---@field max_speed number
---@field min_speed? number With it, the model is that of `setdest -v 2`; without, that of `-v 1`.
---@field pause? ns.Quantity
---@field speeds? "uniform"|"normal"
---@field pauses? "fixed"|"uniform"
---@field seed? integer Without it, the scenario's seed and replication decide.

local MOST_NODES, MOST_LEGS = 1000000, 5000000
local WAYPOINT_KEYS = check.set "nodes width height seconds max_speed min_speed pause speeds pauses seed"

--- Uniform numbers between 0 and 1: the scenario's own, or SplitMix64's for a seed.
---@param seed? integer
---@return fun(): number
function movement.chance(seed)
  local state = seed and check.count(seed, "the seed", 0) or math.random(0)
  return function()
    state = state + 0x9e3779b97f4a7c15
    local bits = (state ~ state >> 30) * 0xbf58476d1ce4e5b9
    bits = (bits ~ bits >> 27) * 0x94d049bb133111eb
    return (((bits ~ bits >> 31) >> 11) + 0.5) / 2 ^ 53
  end
end

local function read_waypoint_options(options)
  options = check.known(options, "ns.waypoints", WAYPOINT_KEYS)
  options.nodes = check.count(options.nodes, "nodes", 1)
  if options.nodes > MOST_NODES then
    native.fail("the movement has more than a million nodes", "use fewer")
  end
  for _, name in ipairs { "width", "height", "seconds" } do
    options[name] = check.amount(options[name], name, 1e-3)
  end
  options.min_speed = options.min_speed and check.amount(options.min_speed, "min_speed", 1e-3)
  options.max_speed = check.amount(options.max_speed, "max_speed", options.min_speed or 0)
  options.pause = check.amount(options.pause or 0, "pause", 0)
  for name, words in pairs { speeds = "uniform normal", pauses = "fixed uniform" } do
    if options[name] and not check.set(words)[options[name]] then
      check.refuse("unknown " .. name, options[name], check.set(words))
    end
  end
  return options
end

local function speed_source(options, chance)
  local least, most = options.min_speed or 0, options.max_speed
  return function()
    while true do -- a normal has its mean halfway, and is cut off at two deviations
      local share = chance()
      if options.speeds ~= "normal" or chance() < math.exp(-8 * (share - 0.5) ^ 2) then
        return least + (most - least) * share
      end
    end
  end
end

--- The share of its time that a node spends at rest, in the long run.
local function resting_share(options, chance, speed)
  local moving, samples = 0, 2000
  for _ = 1, samples do
    local dx, dy = options.width * (chance() - chance()), options.height * (chance() - chance())
    moving = moving + math.sqrt(dx * dx + dy * dy) / speed() / samples
  end
  return options.pause / (options.pause + moving)
end

--- Slow legs last longer, so a moment of the steady state finds more of them.
local function steady_speed(options, chance, speed)
  while true do
    local drawn = speed()
    if chance() < options.min_speed / drawn then
      return drawn
    end
  end
end

--- Random waypoints: each node goes straight to a uniform point, pauses, and goes on to the next.
---@param options ns.WaypointOptions
---@return ns.Movement
function movement.waypoints(options)
  options = read_waypoint_options(options)
  local chance = movement.chance(options.seed)
  local speed = speed_source(options, chance)
  local resting = options.min_speed and resting_share(options, chance, speed) or 1
  local made = { width = options.width, height = options.height, legs = {} }
  local function pause()
    return options.pause * (options.pauses == "uniform" and 2 * chance() or 1)
  end
  for node = 1, options.nodes do
    made[node] = { options.width * chance(), options.height * chance() }
  end
  for node = 1, options.max_speed > 0 and options.nodes or 0 do
    local is_under_way = chance() > resting
    local t, x, y = is_under_way and 0 or pause(), table.unpack(made[node])
    while t < options.seconds do
      local leg = { t = t, node = node, x = options.width * chance(), y = options.height * chance() }
      leg.speed, is_under_way = is_under_way and steady_speed(options, chance, speed) or speed(), false
      t, x, y = t + math.sqrt((leg.x - x) ^ 2 + (leg.y - y) ^ 2) / leg.speed + pause(), leg.x, leg.y
      table.insert(made.legs, leg)
      if #made.legs > MOST_LEGS then
        native.fail("the movement has more than 5 million legs", "use a larger field, or fewer nodes or seconds")
      end
    end
  end
  return made
end

local NODE = "^\\?%$[%w_]+%((%d+)%)"

--- Returns the leg that a command stands for, without its time; or nothing.
local function read_command(command)
  local id, axis, value = command:match(NODE .. "%s+set%s+([XYZ])_%s+(%S+)$")
  if id then
    return files.number(value) and { node = tonumber(id) + 1, [axis:lower()] = files.number(value) }
  end
  local x, y, speed
  id, x, y, speed = command:match(NODE .. "%s+setdest%s+(%S+)%s+(%S+)%s+(%S+)$")
  x, y, speed = files.number(x), files.number(y), files.number(speed)
  return x and y and speed and speed >= 0 and { node = tonumber(id) + 1, x = x, y = y, speed = speed }
end

--- Reads what ns-2's `setdest`, SUMO and BonnMotion write. The lines of hop counts are not needed.
---@param path string
---@return ns.Movement
function movement.read(path)
  local made, count = { legs = {} }, 0
  files.each_command(path, function(command, time)
    local leg = read_command(command)
    if not leg or leg.node > MOST_NODES or leg.speed and not time then
      return command:match "^\\?%$[%w_]+%s+set%-dist%s" or command:match "^set%s+god_%s"
    end
    for node = count + 1, leg.node do
      made[node], count = { 0, 0 }, node
    end
    if time then
      leg.t = time
      table.insert(made.legs, leg)
    else
      made[leg.node][leg.x and 1 or leg.y and 2 or 3] = leg.x or leg.y or leg.z
    end
    return true
  end, 'a line is like $node_(0) set X_ 5, or $ns_ at 1 "$node_(0) setdest 10 20 1.5"')
  if count == 0 then
    native.fail(path .. " places and moves no node", "give it a file that setdest or SUMO has written")
  end
  return made
end

return movement
