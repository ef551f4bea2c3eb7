--- All that a scenario's programs can reach. Nothing here touches the world outside, or differs
--- from one run to the next.

local check = require "ns.check"
local metered = require "run.metered"
local native = require "ns.native"
local repeatable = require "run.repeatable"

local ABSENT = check.set "io os debug package load loadfile dofile collectgarbage coroutine warn"

local globals = {}

for name in pairs(check.set [[assert error getmetatable ipairs pcall rawequal rawget rawlen rawset select tonumber
    type _VERSION]]) do
  globals[name] = _G[name]
end

-- Texts find their methods in the real `string`, so that is changed in place.
for _, changes in ipairs { metered, repeatable } do
  for name, fn in next, changes.string do
    string[name] = fn -- luacheck: ignore 122
  end
end
string.dump = nil -- luacheck: ignore 122
getmetatable("").__metatable = "string"

for _, library in ipairs { "math", "string", "table", "utf8" } do
  globals[library] = {}
  for _, functions in ipairs { _G, metered, repeatable } do
    for name, fn in next, functions[library] or {} do
      globals[library][name] = fn
    end
  end
end

globals._G = globals
globals.pairs, globals.next, globals.tostring = repeatable.pairs, repeatable.next, repeatable.tostring

function globals.print(...)
  local words = table.pack(...)
  for i = 1, words.n do
    words[i] = repeatable.tostring(words[i])
  end
  native.print(table.concat(words, "\t"))
end

function globals.setmetatable(map, meta)
  if type(meta) == "table" and (rawget(meta, "__gc") ~= nil or rawget(meta, "__mode") ~= nil) then
    native.fail("a simulation has no __gc or __mode", "they would make runs differ; clear entries yourself")
  end
  return setmetatable(map, meta)
end

local function handle(handler, is_sound, ...)
  if is_sound then
    return true, ...
  end
  return false, (handler((...)))
end

-- A real message handler can run where instructions are not counted.
function globals.xpcall(fn, handler, ...)
  return handle(handler, pcall(fn, ...))
end

local ns = { fifo = require "ns.fifo", quantity = check.quantity }

function globals.require(name)
  if name ~= "ns" then
    native.fail("a simulation cannot require " .. check.show(name), "it has no files; put the code in the module")
  end
  return ns
end

function ns.scenario()
  native.fail("this is a scenario's script, not a module", "put it through nsgen first")
end

ns.module = ns.scenario

check.strict(ns, "during the run, ns has no function")

return setmetatable(globals, {
  __index = function(_, name)
    if ABSENT[name] then
      native.fail(
        "a simulation has no '" .. name .. "'",
        "it cannot reach files, processes or other code; take data in as attributes, and give it out with record"
      )
    end
    local hint = "check its spelling, or give it a first value; a local marked <const> is not taken along"
    native.fail(check.show(name) .. " is not defined", hint)
  end,
})
