--- Writes functions into a scenario, with the locals and globals that they use, as `lua`
--- records. lua/run/carry.lua is the other end.

local handle = require "ns.handle"
local native = require "ns.native"
local order = require "ns.order"
local source = require "ns.source"

local PREAMBLE = "local sim, carry = ... "
local LIBRARIES = { "math", "string", "table", "utf8" }

--- What the sandbox has under the same name, or refuses in its own words.
local standard, paths = {}, {}

local function note_library(name, library)
  for key, value in next, library do
    if type(value) == "function" then
      paths[value] = paths[value] or name .. "." .. key
    end
  end
  paths[library] = name
end

local Serializer = {}
Serializer.__index = Serializer

local serializer = { PREAMBLE = PREAMBLE }

--- Must come before any script has run.
function serializer.note_builtins()
  for name, value in next, _G do
    standard[name], paths[value] = value, type(value) == "function" and name or nil
  end
  for _, name in ipairs(LIBRARIES) do
    note_library(name, _G[name])
  end
  note_library("require('ns')", require "ns")
  paths[getmetatable(require("ns").fifo())] = "getmetatable(require('ns').fifo())"
end

--- What one scenario has been given so far. Each table and variable goes once.
---@param sim ns.Sim
function serializer.new(sim)
  return setmetatable({ sim = sim, sent = {}, globals = {}, stale = {}, count = 0, lines = {} }, Serializer)
end

local function escape(byte)
  return ("\\%03d"):format(byte:byte())
end

local function literal(value)
  if type(value) == "string" then
    return '"' .. value:gsub('[%c"\\\128-\255]', escape) .. '"'
  elseif math.type(value) == "float" and tonumber(tostring(value)) == value then
    return tostring(value)
  end
  return ("%q"):format(value)
end

function Serializer:write(format, ...)
  self.lines[#self.lines + 1] = format:format(...)
end

--- Gives `key` a place among the values, and makes it there.
function Serializer:place(key, expression)
  self.count = self.count + 1
  self.sent[key] = "v[" .. self.count .. "]"
  if expression then
    self:write("%s = %s", self.sent[key], expression)
  end
  return self.sent[key]
end

local function refuse(user, what, hint)
  hint = hint or "a simulation has no files or processes, so work out the value first, and use that"
  if not user then
    native.fail("cannot take along " .. what, hint)
  end
  local info = debug.getinfo(user.fn, "S")
  native.fail(
    ("the function uses '%s', which cannot be taken along: it holds %s"):format(user.name, what),
    hint,
    info.source:sub(2),
    info.linedefined
  )
end

function Serializer:fill(map, user)
  for _, key in ipairs(order.keys(map)) do
    if key ~= "ref" or getmetatable(map) ~= handle.meta then
      self:write("rawset(%s, %s, %s)", self.sent[map], self:value(key, user), self:value(rawget(map, key), user))
    end
  end
end

--- Does `write` now, and again at the next refresh.
function Serializer:keep_fresh(write)
  self.stale[#self.stale + 1] = write
  write()
end

--- Brings all that has gone so far up to date.
function Serializer:refresh()
  for _, write in ipairs(table.move(self.stale, 1, #self.stale, 1, {})) do
    write(true)
  end
end

function Serializer:table(map, user)
  local meta = debug.getmetatable(map)
  local is_handle = meta == handle.meta
  local place = self:place(map, is_handle and ("carry.handle(%s)"):format(literal(map.ref)) or "{}")
  self:keep_fresh(function(is_again)
    if is_again and not is_handle then
      self:write("carry.clear(%s)", place)
    end
    self:fill(map, user)
  end)
  if meta and rawget(meta, "complaint") then
    self:write("carry.%s(%s, %s)", rawget(meta, "is_flow") and "flow" or "strict", place, literal(meta.complaint))
  elseif meta and not is_handle then
    self:write("setmetatable(%s, %s)", place, self:value(meta, user))
  end
  return place
end

function Serializer:code(fn, user)
  local info = debug.getinfo(fn, "S")
  if info.source:sub(1, 1) ~= "@" or info.what ~= "Lua" then
    refuse(user, "a function that is not written in a script", "call it while building, and use its result")
  end
  local code = source.of(fn)
  if not code then
    local file = info.source:sub(2)
    native.fail("cannot tell which function this is", "begin it on a line of its own", file, info.linedefined)
  elseif not self.sent[code] then
    local text = ("%scarry.values%s = function() %s end"):format(PREAMBLE, self:place(code):sub(2), code.body)
    native.add { kind = "lua", file = code.file, source = text }
  end
  return code
end

function Serializer:global(name, fn)
  if not self.globals[name] then
    self.globals[name] = true
    self:keep_fresh(function()
      if rawget(_G, name) ~= standard[name] then
        self:write("_G[%s] = %s", literal(name), self:value(rawget(_G, name), { fn = fn, name = name }))
      end
    end)
  end
end

--- Functions that share a variable here share it there: each variable becomes a cell.
function Serializer:closure(fn, user)
  local code = self:code(fn, user)
  local place = self:place(fn, self.sent[code] .. "()")
  for i, name in ipairs(source.upvalues(fn)) do
    local id, _, value = debug.upvalueid(fn, i), debug.getupvalue(fn, i)
    if name == "_ENV" and value == _G then
      for _, global in ipairs(code.names) do
        self:global(global, fn)
      end
    else
      if not self.sent[id] then
        local cell = self:place(id, "carry.cell()")
        self:keep_fresh(function()
          self:write("%s(%s)", cell, self:value(select(2, debug.getupvalue(fn, i)), { fn = fn, name = name }))
        end)
      end
      self:write("carry.share(%s, %s, %s)", place, literal(name), self.sent[id])
    end
  end
  return place
end

--- An expression for a value, which holds once the lines so far have run.
---@param value any
---@param user? { fn: function, name: string } The function and variable that have led to it.
---@return string
function Serializer:value(value, user)
  local kind = type(value)
  if kind ~= "table" and kind ~= "function" and kind ~= "userdata" and kind ~= "thread" then
    return literal(value)
  elseif value == self.sim then
    return "sim"
  elseif self.sent[value] or paths[value] then
    return self.sent[value] or paths[value]
  elseif kind == "table" then
    return self:table(value, user)
  elseif kind == "function" then
    return self:closure(value, user)
  end
  refuse(user, kind == "thread" and "a coroutine" or io.type(value) and "a file" or "a userdata")
end

--- Writes the lines so far as a record.
function Serializer:send()
  native.add { kind = "lua", source = PREAMBLE .. "local v = carry.values\n" .. table.concat(self.lines, "\n") }
  self.lines = {}
end

return serializer
