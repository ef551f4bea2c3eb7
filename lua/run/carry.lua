--- Puts together what lua/ns/serializer.lua has taken apart. Stored scenarios call these functions,
--- so they are part of the record format.

local callbacks = require "run.callbacks"
local check = require "ns.check"
local native = require "ns.native"
local style = require "ns.style"

local carry = { values = {}, callbacks = {}, strict = check.strict, flow = style.strict_flow, handle = native.find }

local cells = setmetatable({}, { __mode = "k" })

--- A variable, and the function that sets it.
function carry.cell()
  local value -- luacheck: ignore 231 (read by the functions that share it)
  local function cell(new)
    value = new
  end
  cells[cell] = true
  return cell
end

--- A program could otherwise replace the variables of this library's functions.
function carry.share(fn, name, cell)
  if cells[cell] and native.is_users(fn) then
    native.share(fn, name, cell)
  end
end

function carry.clear(map)
  for key in next, map do
    rawset(map, key, nil)
  end
end

--- The function itself comes in a later record.
local function numbered(number)
  return function(...)
    return carry.callbacks[number](...)
  end
end

function carry.at(number, time)
  callbacks.at(time, numbered(number))
end

function carry.every(number, interval, start)
  callbacks.every(interval, numbered(number), start)
end

function carry.on(number, object, event)
  callbacks.on(object, event, numbered(number))
end

return carry
