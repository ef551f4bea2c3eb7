--- `sim:flow` and `sim:broadcast`: the records of one flow, from a few words.

local callbacks = require "ns.callbacks"
local check = require "ns.check"
local files = require "ns.files"
local handle = require "ns.handle"
local native = require "ns.native"
local style = require "ns.style"

--- Any other key is an attribute of the app, or else of the sending agent, or else of the sink.
---@class ns.FlowOptions
---@field transport? string|table "udp", "ping", "full_tcp" or a TCP variant, or a table with attributes too.
---@field app? string|table The default is "ftp" on TCP, and "cbr" on the others.
---@field sink? string|table The default suits the transport.
---@field start? ns.Quantity The default is 0.
---@field stop? ns.Quantity
---@field size? ns.Quantity Makes ftp send this many bytes, and no more.
---@field flow? integer The flow id. Flows count from 1.
---@field name? string Of the sending agent; NAME.sink and NAME.app are the others.

---@class ns.Flow
---@field id integer
---@field source ns.Handle The sending agent.
---@field sink ns.Handle
---@field app ns.Handle
---@field collector? ns.Handle Of a flow whose app is "data".
---@field style fun(self: ns.Flow, style: ns.FlowStyle) Changes how a viewer shows its packets.

local OWN = check.set "transport app sink start stop size flow name"
local STREAM_APPS = check.set "ftp telnet"
local SINKS = { tcp = "tcp_sink", ping = "ping", full_tcp = "full_tcp", udp = "null" }
local UDP_PACKET_SIZE, LARGEST_PACKET = 1000, 1000000000
local FIRST_BROADCAST_PORT = 1001

--- Lets a variant's name stand where a model's would.
local function read_transport(transport, app)
  local source = check.options(transport, "transport")
  local wants_stream = source.variant or not app.model or STREAM_APPS[app.model]
  local word = source.model or app.model == "data" and "full_tcp" or wants_stream and "tcp" or "udp"
  local models = native.models "agent"
  if not models[word] then
    check.refuse("unknown transport", word, models)
  end
  source.model = models[word]
  if source.model ~= word then
    source.variant = source.variant or word
  end
  return source
end

--- Hands each of the other options to the first part that has such an attribute.
local function distribute_options(options, parts)
  local owners = {}
  for _, part in ipairs(parts) do
    for name in next, native.attributes(part.kind, part.options.model, part.options.variant) do
      owners[name] = owners[name] or part.options
    end
  end
  owners.file = parts[1].options
  for _, key in ipairs(parts[1].options.model == "trace" and files.TABLE_OPTIONS or {}) do
    owners[key] = parts[1].options
  end
  for key, value in pairs(options) do
    if not owners[key] and parts[1].options.model == "ftp" and native.attributes("app", "cbr")[key] then
      native.fail("an ftp flow has no attribute " .. check.show(key), 'for a stream at a rate, add app = "cbr"')
    elseif not OWN[key] and not owners[key] then
      for name in next, OWN do
        owners[name] = true
      end
      check.refuse("this flow has no attribute", key, owners)
    elseif not OWN[key] and owners[key][key] ~= nil then
      native.fail("the flow gives '" .. key .. "' twice", "keep one")
    elseif not OWN[key] then
      owners[key][key] = value
    end
  end
end

--- Keeps the app's packets whole: an agent splits a message that is longer than its packet_size.
local function fit_agent(source, app)
  local size = app.packet_size
  local bytes = tonumber(size) or type(size) == "string" and native.quantity(size)
  if source.packet_size ~= nil or source.model == "full_tcp" then
    return
  elseif bytes and (source.model ~= "udp" or bytes > UDP_PACKET_SIZE) then
    source.packet_size = size
  elseif source.model == "udp" and native.attributes("app", app.model).sizes then
    source.packet_size = LARGEST_PACKET
  end
end

local function fit_transport(source, sink, app)
  if sink.model == "tcp_sink" and source.model == "tcp" then
    for key, value in next, native.sink_for(source.variant) do
      sink[key] = sink[key] == nil and value or sink[key]
    end
  elseif sink.model == "full_tcp" and source.model == "full_tcp" then -- the two ends are alike
    for key, value in pairs(source) do
      if sink[key] == nil and key ~= "name" then
        sink[key] = value
      end
    end
    sink.listen = sink.listen ~= false
  elseif source.model == "ping" then -- once a second, and the replies are like the requests
    app.interval = app.interval or app.model == "cbr" and not app.rate and 1 or nil
    sink.packet_size, sink.flow = sink.packet_size or source.packet_size, sink.flow or source.flow
  elseif not SINKS[source.model] then -- a module, whose replies belong to the flow
    sink.flow = sink.flow or source.flow
  end
end

local function schedule(sim, made, options, app)
  local start, stop = options.start or callbacks.earliest(), options.stop
  if options.size and app.model ~= "ftp" then
    native.fail("size is for an ftp flow, and this one is " .. app.model, "did you mean 'packet_size'?")
  elseif options.size then
    sim:at(start, made.app, "send", options.size)
  else
    sim:at(start, made.app, "start")
  end
  if stop then
    sim:at(stop, made.app, "stop")
    if (tonumber(stop) or native.quantity(stop)) < (tonumber(start) or native.quantity(start)) then
      native.fail("the flow stops before it starts", "give it a stop after " .. start)
    end
  end
end

--- Returns the options of the two agents and of the app, and the flow's name.
local function read_parts(sim, options)
  local app = check.options(options.app, "app")
  local source = read_transport(options.transport, app)
  local sink = check.options(options.sink, "sink")
  sink.model = sink.model or SINKS[source.model] or source.model
  app.model = app.model or source.model:match "tcp$" and "ftp" or "cbr"
  distribute_options(options, {
    { kind = "app", options = app },
    { kind = "agent", options = source },
    { kind = "agent", options = sink },
  })
  fit_agent(source, app)

  sim.flow_count = sim.flow_count + 1
  local name = options.name or "flow" .. sim.flow_count
  source.flow = options.flow or source.flow or sim.flow_count
  fit_transport(source, sink, app)
  source.name, sink.name, app.name = source.name or name, sink.name or name .. ".sink", app.name or name .. ".app"
  return source, sink, app, name
end

local flow = {}

---@param sim ns.Sim
---@param from ns.Node|integer|string
---@param to ns.Node|integer|string
---@param options? ns.FlowOptions
---@return ns.Flow
function flow.unicast(sim, from, to, options)
  options = check.options(options, "the options of sim:flow")
  local source, sink, app, name = read_parts(sim, options)
  local made = { id = source.flow, source = sim:agent(from, source), sink = sim:agent(to, sink) }
  sim:connect(made.source, made.sink)
  made.app = sim:app(made.source, app)
  if app.model == "data" then
    made.collector = sim:app(made.sink, { model = "collector", name = name .. ".collector" })
  end
  schedule(sim, made, options, app)
  return style.strict_flow(made, "a flow has no field")
end

---@param sim ns.Sim
---@param from ns.Node|integer|string
---@param group ns.Group
---@param options? ns.FlowOptions
---@return ns.Flow
function flow.multicast(sim, from, group, options)
  options = check.options(options, "the options of sim:flow")
  if options.sink then
    native.fail("a flow to a group has no sink", "make an agent with sim:agent, and let it join the group")
  end
  options.transport = options.transport or "udp"
  local source, _, app = read_parts(sim, options)
  source.group = group
  local made = { id = source.flow, source = sim:agent(from, source) }
  made.app = sim:app(made.source, app)
  schedule(sim, made, options, app)
  return style.strict_flow(made, "a flow to a group has no field")
end

--- Those of a flow, on UDP. The sinks are named NAME.sink1 and so on.
---@class ns.BroadcastOptions: ns.FlowOptions
---@field port? integer The port of the sinks. The default is 1000 plus the number of the flow.

---@class ns.Broadcast
---@field id integer
---@field source ns.Handle The sending agent.
---@field sinks ns.Handle[]
---@field app ns.Handle
---@field style fun(self: ns.Broadcast, style: ns.FlowStyle) Changes how a viewer shows its packets.

---@param sim ns.Sim
---@param from ns.Node|integer|string
---@param receivers (ns.Node|integer|string)[]
---@param options? ns.BroadcastOptions
---@return ns.Broadcast
function flow.broadcast(sim, from, receivers, options)
  if type(receivers) ~= "table" or getmetatable(receivers) == handle.meta or #receivers == 0 then
    native.fail("the broadcast has no list of receivers", "give one, as in sim:broadcast(a, { b, c })")
  end
  options = check.options(options, "the options of sim:broadcast")
  local port = options.port or FIRST_BROADCAST_PORT + sim.flow_count
  options.port, options.transport = nil, options.transport or "udp"
  local source, sink, app = read_parts(sim, options)
  local stem = sink.name
  source.broadcast_port, sink.fixed_port = port, port
  local made = { id = source.flow, source = sim:agent(from, source), sinks = {} }
  for _, node in ipairs(receivers) do
    if node ~= from then
      sink.name = stem .. #made.sinks + 1
      made.sinks[#made.sinks + 1] = sim:agent(node, sink)
    end
  end
  made.app = sim:app(made.source, app)
  schedule(sim, made, options, app)
  return style.strict_flow(made, "a broadcast has no field")
end

return flow
