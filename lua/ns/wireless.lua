--- `sim:wireless`: a channel, and nodes with radios on it.

local check = require "ns.check"
local movement = require "ns.movement"
local native = require "ns.native"

local OF_CHANNEL = check.set "name propagation width height reach optimal_hops"

-- What users of ns-2 try. The nearest name would mislead them.
local ENERGY_NAMES = { energy = "initial_energy", rx_power = "rx_draw", idle_power = "idle_draw" }

local function scatter(count, channel)
  if not channel.width or not channel.height then
    native.fail("there is no field to scatter the nodes on", "give a width and a height, or a list of positions")
  end
  local width, height = channel.width, channel.height
  return movement.waypoints { nodes = count, width = width, height = height, seconds = 1, max_speed = 0 }
end

--- Returns their number, or nil. Stations need no routing protocol.
local function take_access_points(options, nodes)
  if options.access_points == nil then
    return nil
  end
  local count = check.count(options.access_points, "access_points", 1)
  if count > nodes then
    native.fail(("there are %d access points, but only %d nodes"):format(count, nodes), "they are the first positions")
  elseif options.role then
    native.fail("access_points and role conflict", "leave out role; the other nodes are stations")
  end
  options.access_points, options.routing = nil, options.routing or "direct"
  return count
end

--- The MAC of all radios, with the attributes that one position gives it.
local function merged(common, own)
  if type(own) ~= "table" then
    return own
  end
  local mac = type(common) == "table" and check.options(common, "the MAC") or { model = common }
  for key, value in pairs(own) do
    mac[key] = value
  end
  return mac
end

--- With `access_points`, so many of the first nodes are access points, and the others are stations.
--- Any other option that the channel lacks is an attribute of every radio. A position's `mac` has
--- attributes for the MAC of that node alone. `routing` may be a function, which gets the place of
--- each node in the list, from 1 on, and returns that node's routing.
---@param sim ns.Sim
---@param layout integer|ns.Movement So many nodes at random; or their positions, perhaps with legs.
---@param options? table
---@return ns.Node[]
return function(sim, layout, options)
  options = check.options(options, "the options of sim:wireless")
  local channel, nodes = {}, {}
  for wrong, right in pairs(ENERGY_NAMES) do
    if options[wrong] then
      native.fail(("a radio has no option '%s'"):format(wrong), ("for its battery, write '%s'"):format(right))
    end
  end
  for key in pairs(OF_CHANNEL) do
    channel[key], options[key] = options[key], nil
  end
  layout = type(layout) == "table" and layout or scatter(check.count(layout, "the number of nodes", 1), channel)
  channel.width, channel.height = channel.width or layout.width, channel.height or layout.height
  local access_points = take_access_points(options, #layout)
  local mac = options.mac
  local routing_of = type(options.routing) == "function" and options.routing
  options.channel = sim:channel(channel)
  for i, position in ipairs(layout) do
    if type(position) ~= "table" or not (position[2] or position.y) then
      native.fail("position " .. i .. " has no x and y", "write it as in { 100, 250 }")
    end
    options.x, options.y, options.z = position[1] or position.x, position[2] or position.y, position[3] or position.z
    if access_points then
      options.role = i <= access_points and "access_point" or "station"
    end
    if routing_of then
      options.routing = check.given(routing_of(i), "the routing of position " .. i)
    end
    nodes[i] = sim:node(position.address and { address = position.address })
    nodes[i].label = layout.labels and layout.labels[i]
    options.mac = position.mac and merged(mac, position.mac) or mac
    sim:radio(nodes[i], options)
  end
  sim.movement_ends = layout.legs and layout.legs[1] and layout.seconds or sim.movement_ends
  for _, leg in ipairs(layout.legs or {}) do
    local radio = check.given(nodes[leg.node], "the node of a leg").radio
    if leg.speed then
      sim:at(leg.t, radio, "setdest", leg.x, leg.y, leg.speed)
    else
      sim:at(leg.t, radio, "set", { x = leg.x, y = leg.y, z = leg.z })
    end
  end
  return nodes
end
