--- What nsgen calls. It first makes Lua repeatable, and keeps the script off standard output.

local native = require "ns.native"
local sweep = require "ns.sweep"

local RANKS = { number = 1, string = 2, boolean = 3, table = 4 }

local function comes_before(a, b)
  local rank_a, rank_b = RANKS[type(a)] or 5, RANKS[type(b)] or 5
  if rank_a ~= rank_b then
    return rank_a < rank_b
  elseif rank_a <= 2 then
    return a < b
  elseif rank_a == 4 then -- nodes, links and the like, in the order of their making
    return (rawget(a, "serial") or 0) < (rawget(b, "serial") or 0)
  end
  return b == true and a == false
end

-- Lua's own order changes from run to run, and would change which node gets which id.
local any_pairs = pairs
function _G.pairs(map)
  local meta = getmetatable(map)
  if type(map) ~= "table" or type(meta) == "table" and rawget(meta, "__pairs") then
    return any_pairs(map)
  end
  local keys, place = {}, 0
  for key in next, map do
    keys[#keys + 1] = key
  end
  table.sort(keys, comes_before)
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

function _G.print(...)
  local words = table.pack(...)
  for i = 1, words.n do
    words[i] = tostring(words[i])
  end
  io.stderr:write(table.concat(words, "\t"), "\n")
end

io.output(io.stderr)

local main = { generate = sweep.generate }

---@param script function
---@param file string
function main.run(script, file)
  local before = sweep.count()
  package.path = (file:match "^(.*/)" or "./") .. "?.lua;" .. package.path
  math.randomseed(1)
  script()
  if sweep.count() == before then
    native.fail("the script declares no scenario", 'call ns.scenario { build = ... } of require "ns"')
  end
end

return main
