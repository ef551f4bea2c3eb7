--- An order for a table's keys. Lua's own changes from run to run, and would change results.

local order = {}

local RANKS = { number = 1, string = 2, boolean = 3, userdata = 4, table = 5 }

---@param a any
---@param b any
---@return boolean
function order.comes_before(a, b)
  local rank_a, rank_b = RANKS[type(a)] or 6, RANKS[type(b)] or 6
  if rank_a ~= rank_b then
    return rank_a < rank_b
  elseif rank_a <= 2 or rank_a == 4 and getmetatable(a) == "ns.packet" and getmetatable(b) == "ns.packet" then
    return a < b
  elseif rank_a == 5 then -- nodes, links and the like, in the order of their making
    return (rawget(a, "serial") or 0) < (rawget(b, "serial") or 0)
  end
  return b == true and a == false
end

---@param map table
---@return any[]
function order.keys(map)
  local keys = {}
  for key in next, map do
    keys[#keys + 1] = key
  end
  table.sort(keys, order.comes_before)
  return keys
end

local any_pairs = pairs

--- A `pairs` that goes through the list that `keys_of` gives.
---@param keys_of fun(map: table): any[]
---@return function
function order.pairs(keys_of)
  return function(map)
    local meta = getmetatable(map)
    if type(map) ~= "table" or type(meta) == "table" and rawget(meta, "__pairs") then
      return any_pairs(map)
    end
    local keys, place = keys_of(map), 0
    return function()
      repeat
        place = place + 1
      until keys[place] == nil or rawget(map, keys[place]) ~= nil
      local key = keys[place]
      if key ~= nil then
        return key, rawget(map, key)
      end
    end
  end
end

return order
