--- The `sim` that a build function gets. Each method writes one record, except `flow` and `nodes`.

local check = require "ns.check"
local flow = require "ns.flow"
local native = require "ns.native"

--- Stands for an object wherever a record names one.
---@class ns.Handle
---@field name? string
local Handle = { __name = "ns.handle" }

function Handle:__tostring()
  return tostring(self.ref)
end

---@class ns.Node: ns.Handle
---@field id integer

---@class ns.Link: ns.Handle
---@field queue ns.Handle
---@field reverse? ns.Link The opposite direction, unless `duplex` is false.

---@class ns.Sim
---@field replication integer Which replication is being built, from 0.
local Sim = {}

local methods = {}

---@param replication integer
---@return ns.Sim
function Sim.new(replication)
  local sim = { replication = replication, node_count = 0, flow_count = 0, serial = 0, has_run = false }
  return setmetatable(sim, { __index = methods })
end

local function handle(sim, ref, fields)
  sim.serial = sim.serial + 1
  fields.ref, fields.serial = ref, sim.serial
  return setmetatable(fields, Handle)
end

--- Adds a record: the user's options, and the fields that the method's arguments give.
local function add(kind, options, fields)
  fields.kind = kind
  for key, value in next, fields do
    if options[key] ~= nil and options[key] ~= value then
      native.fail("'" .. key .. "' cannot be among the options of sim:" .. kind, "take it out")
    end
    options[key] = value
  end
  native.add(options)
end

--- Adds the record of an object, and names it if the user has not.
local function make(sim, kind, options, fields)
  options = check.options(options, "the options of sim:" .. kind)
  options.name = options.name or kind .. "#" .. sim.serial
  add(kind, options, fields)
  return handle(sim, options.name, { name = options.name })
end

local function link_handle(sim, name)
  local queue = handle(sim, name .. ".queue", { name = name .. ".queue" })
  return handle(sim, name, { name = name, queue = queue })
end

---@param options? string|{ name: string } Its name.
---@return ns.Node
function Sim:node(options)
  local id = self.node_count
  options = check.options(type(options) == "string" and { name = options } or options, "sim:node")
  add("node", options, { id = id })
  self.node_count = id + 1
  return handle(self, id, { id = id, name = options.name })
end

---@param count integer
---@return ns.Node[]
function Sim:nodes(count)
  local nodes = {}
  for i = 1, check.count(count, "the number of nodes", 0) do
    nodes[i] = self:node()
  end
  return nodes
end

---@param from ns.Node|integer|string
---@param to ns.Node|integer|string
---@param options { rate: ns.Quantity, delay: ns.Quantity, queue: (string|table)?, [string]: any }
---@return ns.Link
function Sim:link(from, to, options)
  local ends = { from = check.given(from, "the link's first node"), to = check.given(to, "its second node") }
  options = check.options(options, "the options of sim:link")
  options.name = options.name or ("link%s-%s"):format(from, to)
  add("link", options, ends)
  local link = link_handle(self, options.name)
  if options.duplex ~= false then
    link.reverse = link_handle(self, options.name .. ".reverse")
  end
  return link
end

---@param options string|table The model, or a table with it.
function Sim:routing(options) -- luacheck: no self
  add("routing", check.options(options, "the options of sim:routing"), {})
end

---@param node ns.Node|integer|string
---@param options string|table The model, or a table with it and its attributes.
---@return ns.Handle
function Sim:agent(node, options)
  return make(self, "agent", options, { node = check.given(node, "the agent's node") })
end

---@param from ns.Handle|string
---@param to ns.Handle|string
function Sim:connect(from, to) -- luacheck: no self
  add("connect", {}, { from = check.given(from, "the first agent"), to = check.given(to, "the second agent") })
end

---@param agent ns.Handle|string
---@param options string|table The model, or a table with it and its attributes.
---@return ns.Handle
function Sim:app(agent, options)
  return make(self, "app", options, { agent = check.given(agent, "the app's agent") })
end

--- Sends a command to an object at a time.
---@param time ns.Quantity
---@param target ns.Handle|string
---@param command string
---@param ... ns.Value
function Sim:at(time, target, command, ...) -- luacheck: no self
  local args = table.pack(...)
  for i = 1, args.n do
    check.given(args[i], "argument " .. i .. " of the command")
  end
  add("at", {}, {
    t = check.given(time, "the time"),
    target = check.given(target, "the target"),
    ["do"] = check.given(command, "the command"),
    args = args.n > 0 and { ... } or nil,
  })
end

--- Two agents, their connection, an application, and its start and stop.
---@param from ns.Node|integer|string
---@param to ns.Node|integer|string
---@param options? ns.FlowOptions
---@return ns.Flow
function Sim:flow(from, to, options)
  return flow(self, check.given(from, "the flow's source"), check.given(to, "its destination"), options)
end

---@param options { events: (string|string[])? } What the trace is to hold.
function Sim:trace(options) -- luacheck: no self
  add("trace", check.options(options, "the options of sim:trace"), {})
end

---@param seconds ns.Quantity When the run ends.
function Sim:run(seconds)
  add("run", {}, { ["until"] = check.given(seconds, "the end of the run") })
  self.has_run = true
end

for name, method in next, Sim do
  methods[name] = name ~= "new" and function(self, ...)
    if type(self) ~= "table" or rawget(self, "node_count") == nil then
      native.fail("sim." .. name .. " is a method", "call it with a colon: sim:" .. name .. "(...)")
    end
    return method(self, ...)
  end or nil
end
check.strict(methods, "sim has no method")

return Sim
