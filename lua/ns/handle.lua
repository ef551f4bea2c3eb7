--- Handles, by which Lua knows the objects of a simulation.

local native = require "ns.native"
local style = require "ns.style"

--- Stands for an object wherever a record names one. In a callback or a module, its fields are the
--- object's attributes and variables, and its methods the object's commands.
---@class ns.Handle
---@field name? string

---@class ns.Node: ns.Handle
---@field id integer
---@field radio? ns.Handle
---@field satellite? ns.Handle
---@field terminal? ns.Handle
---@field style fun(self: ns.Node, style: ns.NodeStyle) Changes how a viewer shows it.
---@field mark fun(self: ns.Node, name: string, style: ns.MarkStyle?) Draws a ring round it.
---@field unmark fun(self: ns.Node, name: string) Removes the ring with that name.

---@class ns.Link: ns.Handle
---@field queue ns.Handle
---@field reverse? ns.Link The opposite direction, unless `duplex` is false.
---@field style fun(self: ns.Link, style: ns.LinkStyle) Changes how a viewer shows both directions.

---@class ns.Lan: ns.Node
---@field stations ns.Link[] The link of each member to the LAN, in the order of the members.

local handle = { meta = { __name = "ns.handle" } }

function handle.meta:__tostring()
  return tostring(self.ref)
end

--- The sandbox replaces this.
handle.meta.__index = style.method

--- The sandbox replaces this. A script may keep notes of its own in a handle.
function handle.meta:__newindex(key, value)
  if type(key) == "string" and native.has_attribute(self.ref, key) then
    native.fail("'" .. key .. "' cannot be assigned while building", "give it among the options, or in a callback")
  end
  rawset(self, key, value)
end

--- The sandbox replaces this, to keep one handle for each object.
---@param sim ns.Sim
---@param ref string|integer A name, or a node's id.
---@param fields table
---@return ns.Handle
function handle.new(sim, ref, fields)
  sim.serial = sim.serial + 1
  fields.ref, fields.serial = ref, sim.serial
  return setmetatable(fields, handle.meta)
end

return handle
