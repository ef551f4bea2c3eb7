--- During the run, a handle's fields are its object's attributes, and its methods its commands.

local check = require "ns.check"
local handle = require "ns.handle"
local native = require "ns.native"
local style = require "ns.style"

local objects = {}

-- A wireless node passes all else on to its radio.
local OF_NODES = check.set "down up reassembly_timeout"
local OF_STYLES = check.set "style mark unmark"

local known, methods, commands = {}, {}, {}
local new_handle = handle.new

function handle.new(sim, ref, fields)
  known[ref] = known[ref] or new_handle(sim, ref, fields)
  return known[ref]
end

---@param ref string|integer|userdata
---@param name? string
---@return ns.Handle
function objects.handle(ref, name)
  if type(ref) == "userdata" then
    return setmetatable({ ref = ref }, handle.meta)
  end
  local fields = { name = name }
  if math.type(ref) and not known[ref] then
    fields.id, fields.radio = ref, native.get(ref, "radio")
  end
  return handle.new(objects.sim, ref, fields)
end

function methods:get(name)
  return (native.get(self, name))
end

function methods:set(settings, value)
  native.set(self, type(settings) == "string" and { [settings] = check.given(value, settings) } or settings)
end

--- For a command whose name is that of a field or of one of these methods.
function methods:command(name, ...)
  return native.command(self, name, { ... })
end

function handle.meta:__index(name)
  if name == "name" or methods[name] then
    return methods[name]
  end
  local styling = OF_STYLES[name] and style.method(self, name)
  if styling then
    return styling
  end
  local radio = rawget(self, "radio")
  if radio and not OF_NODES[name] then
    local value = radio[name]
    if type(value) ~= "function" then
      return value
    end
    return function(_, ...)
      return value(radio, ...)
    end
  end
  local value, is_command = native.get(self, name)
  if not is_command then
    return value
  end
  commands[name] = commands[name] or function(target, ...)
    if getmetatable(target) ~= handle.meta then
      native.fail(name .. " is a command", "call it with a colon")
    end
    return native.command(target, name, { ... })
  end
  return commands[name]
end

handle.meta.__newindex = methods.set

return objects
