--- How the methods of `sim` write their records.

local check = require "ns.check"
local files = require "ns.files"
local handle = require "ns.handle"
local native = require "ns.native"

local record = {}

--- Adds a record: the user's options, and the fields that the method's arguments give.
---@param kind string
---@param options table
---@param fields table
function record.add(kind, options, fields)
  fields.kind = kind
  for key, value in next, fields do
    if options[key] ~= nil and options[key] ~= value then
      native.fail("'" .. key .. "' cannot be among the options of sim:" .. kind, "take it out")
    end
    options[key] = value
  end
  native.add(options)
end

--- Adds the record of an object, and names it if the user has not.
---@param sim ns.Sim
---@param kind string
---@param options string|table|nil
---@param fields table
---@return ns.Handle
function record.make(sim, kind, options, fields)
  options = check.options(options, "the options of sim:" .. kind)
  options.name = options.name or kind .. "#" .. sim.serial
  files.expand(kind, options)
  record.add(kind, options, fields)
  return handle.new(sim, options.name, { name = options.name })
end

return record
