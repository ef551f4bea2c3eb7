--- Stand-ins for the library functions whose results depend on addresses or on the clock.

local native = require "ns.native"
local order = require "ns.order"

local format, gsub = string.format, string.gsub

local repeatable = { math = {}, string = {}, table = {} }

local function refuse_keys()
  native.fail("a table with tables or functions as keys has no order", "keep them in a list too, and go through that")
end

local function comes_before(a, b)
  local is_before = order.comes_before(a, b)
  if not is_before and not order.comes_before(b, a) and not rawequal(a, b) then
    refuse_keys()
  end
  return is_before
end

repeatable.pairs = order.pairs(function(map)
  local keys = order.keys(map)
  for i = 2, #keys do
    comes_before(keys[i - 1], keys[i])
  end
  return keys
end)

function repeatable.next(map, after)
  local least
  for key in next, map do
    if (after == nil or comes_before(after, key)) and (least == nil or comes_before(key, least)) then
      least = key
    end
  end
  if least == nil then
    return nil
  end
  return least, rawget(map, least)
end

local function has_address(value)
  local kind, meta = type(value), getmetatable(value)
  if kind ~= "table" and kind ~= "function" and kind ~= "userdata" or meta == "ns.packet" then
    return false
  end
  return type(meta) ~= "table" or rawget(meta, "__tostring") == nil
end

function repeatable.tostring(value)
  return has_address(value) and type(value) or tostring(value)
end

function repeatable.string.format(layout, ...)
  local values = table.pack(...)
  for i = 1, values.n do
    values[i] = has_address(values[i]) and type(values[i]) or values[i]
  end
  if type(layout) == "string" and select(2, gsub(gsub(layout, "%%%%", ""), "%%[-%d]*p", "")) > 0 then
    native.fail("a simulation has no %p", "addresses differ from run to run")
  end
  return format(layout, table.unpack(values, 1, values.n))
end

local function less(a, b)
  return a < b
end

local function merge_sort(list, spare, first, last, is_before)
  if first >= last then
    return
  end
  local middle = (first + last) // 2
  merge_sort(list, spare, first, middle, is_before)
  merge_sort(list, spare, middle + 1, last, is_before)
  table.move(list, first, middle, first, spare)
  local left, right = first, middle + 1
  while left <= middle do
    local place = left + right - middle - 1
    if right <= last and is_before(list[right], spare[left]) then
      list[place], right = list[right], right + 1
    else
      list[place], left = spare[left], left + 1
    end
  end
end

--- Equal items keep their order. Lua's own sort takes some of its pivots from the clock.
function repeatable.table.sort(list, is_before)
  merge_sort(list, {}, 1, #list, is_before or less)
end

function repeatable.math.random(low, high)
  if low == nil then
    return native.uniform()
  elseif high == nil then
    low, high = 1, low
  end
  low, high = math.tointeger(low), math.tointeger(high)
  if not low or not high or low > high or high + 0.0 - low >= 2 ^ 32 then
    native.fail("math.random has no such range", "give whole numbers, the least first, and less than 2^32 apart")
  end
  return low + math.floor(native.uniform() * (high - low + 1))
end

function repeatable.math.randomseed()
  native.fail("the scenario's seed decides the random numbers", "set seed in ns.scenario, or use sim:generator")
end

return repeatable
