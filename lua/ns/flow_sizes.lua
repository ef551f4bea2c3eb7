--- Published distributions of flow sizes. docs/modern.md gives their sources.

local check = require "ns.check"

local flow_sizes = {}

local PACKET = 1460 -- bytes

-- Sizes in packets, and the probability of each size or a smaller one.
local TABLES = {
  web_search = {
    packets = { 6, 6, 13, 19, 33, 53, 133, 667, 1333, 3333, 6667, 20000 },
    cdf = { 0, 0.15, 0.2, 0.3, 0.4, 0.53, 0.6, 0.7, 0.8, 0.9, 0.97, 1 },
  },
  data_mining = {
    packets = { 1, 1, 2, 3, 7, 267, 2107, 66667, 666667 },
    cdf = { 0, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 0.99, 1 },
  },
}

---@param name any
---@return boolean
function flow_sizes.is_known(name)
  return TABLES[name] ~= nil
end

--- The options of an empirical variable, in bytes.
---@param name string
---@return table
function flow_sizes.get(name)
  local points = TABLES[name] or check.refuse("unknown distribution of sizes", name, TABLES)
  local values = {}
  for i, packets in ipairs(points.packets) do
    values[i] = packets * PACKET
  end
  return { model = "empirical", interpolation = "linear", values = values, cdf = { table.unpack(points.cdf) } }
end

return flow_sizes
