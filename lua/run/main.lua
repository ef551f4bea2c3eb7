--- Sets up Lua inside a simulation, and gives the engine its helpers. These files see Lua's real
--- globals; a scenario's programs see only those of lua/run/globals.lua.

local native = ...

local STAND_INS = { ["ns.callbacks"] = "run.callbacks" }
local loaded = { ["ns.native"] = native }

function _G.require(name)
  name = STAND_INS[name] or name
  loaded[name] = loaded[name] or native.builtin("lua/" .. name:gsub("%.", "/") .. ".lua")()
  return loaded[name]
end

_G.pairs = require("ns.order").pairs(require("ns.order").keys)

local callbacks = require "run.callbacks"
local carry = require "run.carry"
local check = require "ns.check"
local globals = require "run.globals"
local objects = require "run.objects"

local sim = require("ns.sim").new(native.replication())
callbacks.sim, objects.sim = sim, sim

local helpers = { handle = objects.handle }

local function cell_of_globals()
  return globals
end

--- A program that returns a table declares a module.
function helpers.run(program)
  native.share(program, "_ENV", cell_of_globals)
  local module = program(sim, carry)
  if module ~= nil and type(module) ~= "table" then
    native.fail("the program returns " .. check.show(module), "return a module's table, or nothing")
  elseif module then
    native.declare(module)
  end
end

local function timer(self, fn)
  return native.timer(fn, self)
end

local function after(self, delay, fn)
  return native.timer(fn, self):start(delay)
end

local function every(self, interval, fn)
  return callbacks.repeating(self, interval, fn)
end

local function record(self, name, facts)
  facts = check.options(facts, "the facts")
  facts.object = facts.object or self.name
  native.record(name, facts)
end

--- What the `self` of every module has.
function helpers.basics(name)
  return { name = name, sim = sim, timer = timer, after = after, every = every, record = record }
end

--- A module's commands as a list of tables, in the order of their names.
function helpers.list_commands(commands)
  local list = {}
  for name, command in pairs(check.options(commands, "commands")) do
    command = type(command) == "function" and { run = command } or check.options(command, "the command " .. name)
    command.name, list[#list + 1] = name, command
  end
  return list
end

return helpers
