--- The `sim` that a build function gets. Most methods write one record.

local callbacks = require "ns.callbacks"
local check = require "ns.check"
local flow = require "ns.flow"
local handle = require "ns.handle"
local native = require "ns.native"
local record = require "ns.record"
local satellites = require "ns.satellites"
local style = require "ns.style"
local topology = require "ns.topology"
local wireless = require "ns.wireless"
local workloads = require "ns.workloads"

local add, make = record.add, record.make

local FIRST_GROUP = 1 << 30

---@class ns.Sim
---@field replication integer Which replication is being built, from 0.
local Sim = {}

local methods = {}

---@param replication integer
---@return ns.Sim
function Sim.new(replication)
  return setmetatable({
    replication = replication,
    node_count = 0,
    flow_count = 0,
    web_count = 0,
    arrivals_count = 0,
    group_count = 0,
    serial = 0,
    calls = 0,
    next_look = 8192, -- at the loops that make those calls
    loops = {},
    random_starts = {}, -- of the flows of random_flows
    movement_ends = math.huge, -- of the waypoints
    has_run = false,
  }, { __index = methods })
end

local function ends_of(from, to)
  return { from = check.given(from, "the link's first node"), to = check.given(to, "its second node") }
end

local function link_handle(sim, name)
  local queue_name = name .. ".queue"
  local queue = handle.new(sim, queue_name, { name = queue_name })
  return handle.new(sim, name, { name = name, queue = queue })
end

local function duplex_handle(sim, name)
  return rawset(link_handle(sim, name), "reverse", link_handle(sim, name .. ".reverse"))
end

---@param options? string|{ name: string?, address: string? } Its name; or that and an address such as "1.0.2".
---@return ns.Node
function Sim:node(options)
  local id = self.node_count
  options = check.options(type(options) == "string" and { name = options } or options, "sim:node")
  add("node", options, { id = id })
  self.node_count = id + 1
  return handle.new(self, id, { id = id, name = options.name })
end

---@param count integer
---@return ns.Node[]
function Sim:nodes(count)
  local nodes = {}
  count = check.count(count, "the number of nodes", 0)
  native.check_room(count, count)
  for i = 1, count do
    nodes[i] = self:node()
  end
  return nodes
end

---@param from ns.Node|integer|string
---@param to ns.Node|integer|string
---@param options { rate: ns.Quantity, delay: ns.Quantity, queue: (string|table)?, [string]: any }
---@return ns.Link
function Sim:link(from, to, options)
  local ends = ends_of(from, to)
  options = check.options(options, "the options of sim:link")
  options.name = options.name or ("link%s-%s"):format(from, to)
  add("link", options, ends)
  return (options.duplex == false and link_handle or duplex_handle)(self, options.name)
end

--- An Ethernet that the nodes share. It takes the next node id. Its `delay` is that of propagation.
---@param nodes (ns.Node|integer|string)[]
---@param options { rate: ns.Quantity, delay: ns.Quantity?, queue: (string|table)?, [string]: any }
---@return ns.Lan
function Sim:lan(nodes, options)
  if type(nodes) ~= "table" or getmetatable(nodes) == handle.meta or #nodes < 2 then
    native.fail("sim:lan needs a list of two nodes or more", 'write it as in sim:lan({ a, b, c }, { rate = "10Mb" })')
  end
  local id, stations = self.node_count, {}
  options = check.options(options, "the options of sim:lan")
  options.name = options.name or "lan" .. id
  add("lan", options, { id = id, nodes = { table.unpack(nodes) } })
  self.node_count = id + 1
  for i, node in ipairs(nodes) do
    stations[i] = duplex_handle(self, options.name .. "." .. tostring(node))
  end
  return handle.new(self, id, { id = id, name = options.name, stations = stations })
end

--- Puts an error model on one direction of a link; or, as in `sim:loss(node.radio, options)`, at a radio.
---@param from ns.Node|integer|string
---@param to ns.Node|integer|string
---@param options table The model and its attributes.
---@return ns.Handle
---@overload fun(self: ns.Sim, radio: ns.Handle|ns.Node|string, options: table): ns.Handle
function Sim:loss(from, to, options)
  if options == nil and type(to) == "table" and getmetatable(to) == nil then
    local radio = type(from) == "table" and rawget(from, "radio") or from
    if type(radio) == "number" or type(radio) == "table" and rawget(radio, "id") then
      native.fail("sim:loss has one node, and no radio", "give the two ends of a link, or a node's radio")
    end
    if type(radio) == "table" and getmetatable(radio) == nil then
      native.fail("sim:loss takes one radio, not a list", "call it in a loop over the nodes")
    end
    return make(self, "loss", to, { radio = check.given(radio, "the radio of sim:loss") })
  end
  return make(self, "loss", options, ends_of(from, to))
end

--- Puts stop-and-wait ARQ on one direction of a link.
---@param from ns.Node|integer|string
---@param to ns.Node|integer|string
---@param options? { retry_limit: integer?, feedback: string? }
---@return ns.Handle
function Sim:arq(from, to, options)
  return make(self, "arq", options, ends_of(from, to))
end

--- Any key of `ns.TableOptions` may stand beside `file`.
---@class ns.CapacityOptions
---@field file? string Mahimahi's delivery opportunities, or a table of times and rates.
---@field times? ns.Quantity[] The first is 0.
---@field rates? ns.Quantity[] Each holds from its time on; 0 is an outage.
---@field period? ns.Quantity After this the rates begin again. Without it, the last holds for ever.
---@field opportunities? number[] The milliseconds at which the link can deliver `opportunity_size` bytes.
---@field opportunity_size? ns.Quantity The default is 1500.

--- Makes the capacity of one direction of a link vary with time.
---@param from ns.Node|integer|string
---@param to ns.Node|integer|string
---@param options ns.CapacityOptions
---@return ns.Handle
function Sim:capacity(from, to, options)
  if type(options) == "string" then
    native.fail("the options of sim:capacity are a text", ("give a table, as in { file = %q }"):format(options))
  end
  options = check.options(options, "the options of sim:capacity")
  options.model = options.model or "capacity"
  return make(self, "stage", options, ends_of(from, to))
end

--- Puts a stage between the queue and the wire of one direction of a link.
---@param from ns.Node|integer|string
---@param to ns.Node|integer|string
---@param options string|table The model, or a table with it and its attributes.
---@return ns.Handle
function Sim:stage(from, to, options)
  return make(self, "stage", options, ends_of(from, to))
end

--- Counts what passes through one direction of a link.
---@param from ns.Node|integer|string
---@param to ns.Node|integer|string
---@param options string|table "queue" or "flow", or a table with that and an interval.
---@return ns.Handle
function Sim:monitor(from, to, options)
  return make(self, "monitor", options, ends_of(from, to))
end

--- Makes a link or a node fail again and again. For one failure, use `at` with "down" and "up".
---@param target ns.Link|ns.Node|string|integer
---@param options string|table The model, or a table with it and its attributes.
---@return ns.Handle
function Sim:failure(target, options)
  return make(self, "failure", options, { target = check.given(target, "what is to fail") })
end

---@param options? { seed: integer?, name: string? }
---@return ns.Handle
function Sim:generator(options)
  return make(self, "generator", options, {})
end

--- A random variable, which several models can share.
---@param options string|table The distribution, or a table with it and its attributes.
---@return ns.Handle
function Sim:random(options)
  return make(self, "random", options, {})
end

--- A manual route. Without `to` it is the node's default route.
---@param node ns.Node|integer|string
---@param options { to: (ns.Node|integer|string)?, via: ns.Node|integer|string }
---@return ns.Handle
function Sim:route(node, options)
  return make(self, "route", options, { node = check.given(node, "the route's node") })
end

---@param options string|table The model, or a table with it.
function Sim:routing(options) -- luacheck: no self
  add("routing", check.options(options, "the options of sim:routing"), {})
end

--- Chooses how the packets for groups find their way.
---@param options string|table "dense", "centralised", "shared" or "bidirectional", or a table with it as `model`.
---@return ns.Handle
function Sim:multicast(options)
  return make(self, "multicast", options, {})
end

--- A multicast group. It takes the commands "join" and "leave", each with a node or an agent.
---@class ns.Group: ns.Handle
---@field address integer By which traces name it.

---@class ns.GroupOptions
---@field members? (ns.Node|ns.Handle|integer|string)[] These nodes or agents join at time 0.
---@field root? ns.Node|integer|string The root of its shared tree.
---@field name? string

--- A flow whose destination is the group reaches all its members.
---@param options? ns.GroupOptions
---@return ns.Group
function Sim:group(options)
  options = check.options(options, "the options of sim:group")
  local members = options.members or {}
  if type(members) ~= "table" or getmetatable(members) then
    native.fail("the group's members are not a list", "give one, as in members = { a, b }")
  end
  self.group_count = self.group_count + 1
  options.members, options.name = nil, options.name or "group" .. self.group_count
  local group = make(self, "group", options, {})
  rawset(group, "address", FIRST_GROUP + self.group_count - 1)
  rawset(group, "is_group", true)
  for _, member in ipairs(members) do
    self:at(0, group, "join", member)
  end
  return group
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

local OF_NODE = { down = true, up = true, trace_routes = true }

--- Calls a function at a time, or sends a command to an object. A wireless node passes its commands
--- on to its radio. "style", "mark", "unmark" and, for `sim` itself, "annotate" are commands too.
---@param time ns.Quantity
---@param target ns.Handle|ns.Flow|ns.Sim|string|fun(sim: ns.Sim)
---@param command? string
---@param ... ns.Value
function Sim:at(time, target, command, ...)
  if type(target) == "function" then
    return callbacks.at(check.given(time, "the time"), target)
  end
  if command == "annotate" and rawequal(target, self) then
    return style.annotate(check.given(time, "the time"), ...)
  end
  local styling, subject = style.command(target, command)
  if styling then
    return styling(check.given(time, "the time"), subject, ...)
  end
  local args = table.pack(...)
  for i = 1, args.n do
    check.given(args[i], "argument " .. i .. " of the command")
  end
  if type(target) == "table" and rawget(target, "radio") and not OF_NODE[command] then
    target = target.radio
  end
  add("at", {}, {
    t = check.given(time, "the time"),
    target = check.given(target, "the target"),
    ["do"] = check.given(command, "the command"),
    args = args.n > 0 and { ... } or nil,
  })
end

local function callable(fn)
  if type(fn) ~= "function" then
    native.fail("the callback is " .. check.show(fn), "give a function, as in function(sim) ... end")
  end
  return fn
end

--- During the run, `at`, `after` and `every` give one too.
---@class ns.Timer
---@field start fun(self: ns.Timer, delay: ns.Quantity): ns.Timer Sets or moves it.
---@field cancel fun(self: ns.Timer)
---@field is_pending fun(self: ns.Timer): boolean

---@param delay ns.Quantity
---@param fn fun(sim: ns.Sim)
---@return ns.Timer?
function Sim:after(delay, fn) -- luacheck: no self
  return callbacks.after(check.given(delay, "the delay"), callable(fn))
end

--- Calls a function again and again, until it returns false.
---@param interval ns.Quantity
---@param fn fun(sim: ns.Sim): boolean?
---@param options? { start: ns.Quantity? } The first call; by default, one interval from now.
---@return ns.Timer?
function Sim:every(interval, fn, options) -- luacheck: no self
  options = check.known(options, "sim:every", { start = true })
  return callbacks.every(check.given(interval, "the interval"), callable(fn), options.start)
end

--- Calls a function after each event of an object, or each change of one of its variables.
---@param object ns.Handle|ns.Flow|string|integer
---@param event string
---@param fn fun(sim: ns.Sim, facts: table)
function Sim:on(object, event, fn) -- luacheck: no self
  if type(check.given(object, "the object")) == "table" and rawget(object, "sink") then
    object = event == "deliver" and object.sink or object.source
  end
  if type(event) ~= "string" then
    native.fail("the event is " .. check.show(event), "name it, as in sim:on(flow, 'transfer', function(sim) ... end)")
  end
  callbacks.on(object, event, callable(fn))
end

--- During the run: a timer that is not yet started.
---@param fn fun(sim: ns.Sim)
---@return ns.Timer
function Sim:timer(fn) -- luacheck: no self
  return callbacks.timer(callable(fn))
end

--- During the run: the simulated time, in seconds.
---@return number
function Sim:now() -- luacheck: no self
  return callbacks.now()
end

--- During the run: the object with this name, or the node with this id.
---@param name string|integer
---@return ns.Handle
function Sim:object(name) -- luacheck: no self
  return callbacks.object(name)
end

--- During the run: writes a record of one's own into the trace.
---@param ev string
---@param facts? table
function Sim:record(ev, facts) -- luacheck: no self
  callbacks.record(ev, facts)
end

--- Writes a line of text for a viewer to show: at the start, or during the run at the present time.
---@param text string
function Sim:annotate(text) -- luacheck: no self
  style.annotate(nil, text)
end

--- Styles what has no handle, as in `sim:style { flow = 3, color = "blue" }`.
---@param options { node: (integer|string)?, link: string?, flow: integer?, [string]: any }
function Sim:style(options) -- luacheck: no self
  style.set(options)
end

--- During the run: ends it, once this callback has returned.
function Sim:stop() -- luacheck: no self
  callbacks.stop()
end

--- Two agents, their connection, an application, and its start and stop. A flow to a group is on
--- UDP, and has no sink of its own.
---@param from ns.Node|integer|string
---@param to ns.Node|ns.Group|integer|string
---@param options? ns.FlowOptions
---@return ns.Flow
function Sim:flow(from, to, options)
  if type(to) == "table" and rawget(to, "is_group") then
    return flow.multicast(self, check.given(from, "the flow's source"), to, options)
  end
  return flow.unicast(self, check.given(from, "the flow's source"), check.given(to, "its destination"), options)
end

--- A stream of datagrams for all radios in range, with a sink on each of `receivers`.
---@param from ns.Node|integer|string
---@param receivers (ns.Node|integer|string)[] The sender may be among them, and then gets no sink.
---@param options? ns.BroadcastOptions
---@return ns.Broadcast
function Sim:broadcast(from, receivers, options)
  return flow.broadcast(self, check.given(from, "the broadcast's source"), receivers, options)
end

--- A channel, and nodes with radios on it.
---@param layout integer|ns.Movement So many nodes at random; or their positions, perhaps with legs.
---@param options? table Attributes of the channel, and of every radio.
---@return ns.Node[]
function Sim:wireless(layout, options)
  return wireless(self, layout, options)
end

---@param options? { propagation: (string|table)?, [string]: any }
---@return ns.Handle
function Sim:channel(options)
  return make(self, "channel", options, {})
end

--- Makes a node wireless. The result is also the node's `radio`.
---@param node ns.Node|integer|string
---@param options { channel: ns.Handle, base_station: (ns.Node|integer|string)?, [string]: any }
---@return ns.Handle
function Sim:radio(node, options)
  options = check.options(options, "the options of sim:radio")
  options.name = options.name or "radio" .. tostring(node)
  local radio = make(self, "radio", options, { node = check.given(node, "the radio's node") })
  if type(node) == "table" then
    node.radio = radio
  end
  return radio
end

--- Makes a base station a home agent and a foreign agent of Mobile IP. Call it before the node's flows.
---@param node ns.Node|integer|string It must have an address and a radio.
---@param options? { beacon_period: ns.Quantity?, lifetime: ns.Quantity?, [string]: any }
---@return ns.Handle
function Sim:mobility_agent(node, options)
  options = check.options(options, "the options of sim:mobility_agent")
  return make(self, "agent", options, { model = "mobility_agent", node = check.given(node, "the station's node") })
end

--- Makes a wireless node a mobile host of Mobile IP. Call it before the node's flows.
---@param node ns.Node|integer|string Its address must be in the cluster of its home agent.
---@param options { home_agent: ns.Node|integer|string, lifetime: ns.Quantity?, [string]: any }
---@return ns.Handle
function Sim:mobile_host(node, options)
  options = check.options(options, "the options of sim:mobile_host")
  return make(self, "agent", options, { model = "mobile_host", node = check.given(node, "the host's node") })
end

--- Has `node` give each TCP flow between two other nodes a delay, a loss and a rate of its own.
---@param node ns.Node|integer|string
---@param options { from: ns.Node|integer|string, to: ns.Node|integer|string, delay: ns.Value, [string]: any }
---@return ns.Handle
function Sim:delay_box(node, options)
  return make(self, "delay_box", options, { node = check.given(node, "the box's node") })
end

--- Puts a module of the kind "hook" on a node. A node's hooks run in the order in which they were added.
---@param node ns.Node|integer|string
---@param options string|table The module's name, or a table with that as `model` and its attributes.
---@return ns.Handle
function Sim:hook(node, options)
  return make(self, "hook", options, { node = check.given(node, "the hook's node") })
end

---@param options { events: (string|string[])?, headers: boolean? } What the trace is to hold.
function Sim:trace(options) -- luacheck: no self
  add("trace", check.options(options, "the options of sim:trace"), {})
end

--- Writes a variable's value whenever it changes, or at each `interval`.
---@param object ns.Handle|string
---@param name string
---@param options? { interval: ns.Quantity?, start: ns.Quantity? }
function Sim:follow(object, name, options) -- luacheck: no self
  options = check.options(options, "the options of sim:follow")
  local radio = type(object) == "table" and rawget(object, "radio")
  if radio and type(name) == "string" and native.has_attribute(radio.ref, name) then
    object = radio
  end
  options.object, options.name = check.given(object, "the object"), check.given(name, "the variable")
  add("trace", {}, { follow = { options } })
end

local function warn_of_short_run(sim, seconds)
  local late = 0
  for _, start in ipairs(sim.random_starts) do
    late = late + (start >= seconds and 1 or 0)
  end
  if late > 0 then
    local cause = ("%d of the random flows start only after the run, and have no figures"):format(late)
    native.warn(cause, "give sim:random_flows a smaller 'within'; the default is 180 s")
  end
  if sim.movement_ends < seconds / 2 then
    local cause = ("the waypoints cover only %g s of the run's %g s"):format(sim.movement_ends, seconds)
    native.warn(cause, "the nodes then come to rest; give ns.waypoints more seconds")
  end
end

---@param seconds ns.Quantity When the run ends.
function Sim:run(seconds)
  callbacks.flush(self)
  add("run", {}, { ["until"] = check.given(seconds, "the end of the run") })
  self.has_run = true
  if self.random_starts[1] or self.movement_ends < math.huge then
    warn_of_short_run(self, check.amount(seconds, "the end of the run", 0))
  end
end

for _, part in ipairs { Sim, satellites, topology, workloads } do
  for name, method in next, part do
    methods[name] = name ~= "new" and function(self, ...)
      if type(self) ~= "table" or rawget(self, "node_count") == nil then
        native.fail("sim." .. name .. " is a method", "call it with a colon: sim:" .. name .. "(...)")
      end
      self.calls = self.calls + 1
      if self.calls == self.next_look then
        self.next_look = 2 * self.calls
        require("ns.loop_check").look(self.loops, self.calls)
      end
      return method(self, ...)
    end or nil
  end
end
check.strict(methods, "sim has no method")

return Sim
