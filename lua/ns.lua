--- The scenario library: `local ns = require "ns"`. docs/lua.md is its manual.

local check = require "ns.check"
local movement = require "ns.movement"
local native = require "ns.native"
local sweep = require "ns.sweep"

local ns = {}

---@alias ns.Quantity number|string A number in bit/s, seconds or bytes, or a text such as "1.5Mb".
---@alias ns.Value number|string|boolean|table

---@class ns.Spec
---@field build fun(sim: ns.Sim, p: table<string, any>) Describes one run.
---@field name? string The script's file name, if left out.
---@field sweep? table<string, ns.Value[]> Each combination of these values is run.
---@field params? table<string, ns.Value> Parameters with one value, which `--set` can replace.
---@field replications? integer Runs of each combination, on separate random substreams.
---@field seed? integer

--- Declares a scenario. It is built after the whole script has run.
---@param spec ns.Spec
function ns.scenario(spec)
  sweep.declare(spec)
end

--- The number that a quantity stands for, in bit/s, seconds or bytes.
---@param quantity ns.Quantity
---@return number
function ns.quantity(quantity)
  local number = tonumber(quantity) or type(quantity) == "string" and native.quantity(quantity)
  if not number then
    native.fail(check.show(quantity) .. " is not a quantity", "write it as in 1.5Mb, 20ms or 64kB")
  end
  return number
end

--- Random-waypoint movement, for `sim:wireless`.
---@param options ns.WaypointOptions
---@return ns.Movement
function ns.waypoints(options)
  return movement.waypoints(options)
end

--- The movement in a file that ns-2's `setdest`, SUMO or BonnMotion has written.
---@param path string
---@return ns.Movement
function ns.movement(path)
  return movement.read(path)
end

return check.strict(ns, "ns has no function")
