--- Library functions that can work for long on one instruction, and so pay for that beforehand.

local charge = require("ns.native").charge

local gsub, rep = string.gsub, string.rep
local move, concat, insert, remove = table.move, table.concat, table.insert, table.remove

local STEPS_PER_INSTRUCTION = 50

local metered = { string = {}, table = {} }

local function size(value)
  return (tonumber(value) or 0) + 0.0
end

--- At worst, a match tries every way to share the text among the pattern's repetitions.
local function charge_match(text, pattern, is_plain)
  local length = type(text) == "string" and #text or 0
  if type(pattern) == "string" then
    local _, repetitions = gsub(is_plain and "" or gsub(gsub(pattern, "%%[b1-9]", "*"), "%%.", ""), "[-*+?]", "")
    local ways = 1.0
    for i = 1, repetitions + 1 do
      ways = ways * (length + i) / i
    end
    charge(ways * (1 + #pattern // 16) / STEPS_PER_INSTRUCTION)
  end
end

for _, name in ipairs { "find", "match", "gmatch", "gsub" } do
  local fn = string[name]
  metered.string[name] = function(text, pattern, ...)
    charge_match(text, pattern, name == "find" and ({ ... })[2])
    return fn(text, pattern, ...)
  end
end

function metered.string.rep(text, count, separator)
  charge(size(count) / 8)
  return rep(text, count, separator)
end

function metered.table.move(list, first, last, ...)
  charge(size(last) - size(first))
  return move(list, first, last, ...)
end

function metered.table.concat(list, separator, first, last)
  charge(size(last or #list) - size(first))
  return concat(list, separator, first, last)
end

function metered.table.insert(list, ...)
  if select("#", ...) > 1 then
    charge(#list - size((...)))
  end
  return insert(list, ...)
end

function metered.table.remove(list, place)
  if place then
    charge(#list - size(place))
  end
  return remove(list, place)
end

return metered
