--- Many flows at once: random ones, and those of a file from ns-2's cbrgen.

local check = require "ns.check"
local files = require "ns.files"
local movement = require "ns.movement"
local native = require "ns.native"

local traffic = {}

--- Any other key is an option of `sim:flow`.
---@class ns.RandomFlowOptions
---@field count integer
---@field within? ns.Quantity Each starts at a uniform time within this of `start`; the default is 180 s.
---@field seed? integer Without it, the scenario's seed and replication decide.

--- Flows between distinct ordered pairs of nodes.
---@param sim ns.Sim
---@param nodes ns.Node[]
---@param options ns.RandomFlowOptions
---@return ns.Flow[]
function traffic.random(sim, nodes, options)
  options = check.options(options, "the options of sim:random_flows")
  local count, within = check.count(options.count, "count", 0), check.amount(options.within or 180, "within", 0)
  local first = check.amount(options.start or 0, "start", 0)
  local chance, used, flows = movement.chance(options.seed), {}, {}
  if count > #nodes * (#nodes - 1) then
    native.fail(("%d nodes have no %d pairs"):format(#nodes, count), "ask for fewer flows")
  end
  options.count, options.within, options.seed = nil, nil, nil
  while #flows < count do
    local from, to = math.ceil(#nodes * chance()), math.ceil(#nodes * chance())
    if from ~= to and not used[from * #nodes + to] then
      used[from * #nodes + to], options.start = true, first + within * chance()
      table.insert(flows, sim:flow(nodes[from], nodes[to], options))
    end
  end
  return flows
end

local CLASSES = {
  ["Agent/UDP"] = { model = "udp" },
  ["Agent/Null"] = { model = "null" },
  ["Agent/LossMonitor"] = { model = "loss_monitor" },
  ["Agent/TCP"] = { model = "tcp", variant = "tahoe" },
  ["Agent/TCP/Reno"] = { model = "tcp", variant = "reno" },
  ["Agent/TCP/Newreno"] = { model = "tcp", variant = "newreno" },
  ["Agent/TCPSink"] = { model = "tcp_sink" },
  ["Application/Traffic/CBR"] = { model = "cbr" },
  ["Application/FTP"] = { model = "ftp" },
}

local ATTRIBUTES = {
  packetSize_ = "packet_size",
  interval_ = "interval",
  rate_ = "rate",
  random_ = "random",
  maxpkts_ = "max_packets",
  window_ = "window",
  fid_ = "flow",
}

--- What a file has made so far: its objects by their variables, and all in order.
local Script = {}

function Script:new(name, class)
  local object = CLASSES[class] and { options = check.options(CLASSES[class], class) }
  self.named[name or false] = object
  table.insert(self.objects, object)
  return object
end

--- Each has a pattern for a command, and returns whether it has understood.
local COMMANDS = {
  ["^set (%S+) %[new (%S+)%]$"] = Script.new,
  ["^%$%S+ attach%-agent %$%S+%((%d+)%) %$(%S+)$"] = function(script, id, name)
    local agent = script.named[name] or {}
    agent.node = script.nodes[tonumber(id) + 1]
    return agent.options and agent.node
  end,
  ["^%$(%S+) attach%-agent %$(%S+)$"] = function(script, name, agent)
    local app = script.named[name] or {}
    app.agent = script.named[agent]
    return app.options and app.agent
  end,
  ["^%$%S+ connect %$(%S+) %$(%S+)$"] = function(script, from, to)
    local agent = script.named[from] or {}
    agent.peer = script.named[to]
    return agent.options and agent.peer
  end,
  ["^%$(%S+) set (%S+) (%S+)$"] = function(script, name, key, word)
    local object, value = script.named[name], files.number(word) or native.quantity(word)
    if object and ATTRIBUTES[key] and value then
      object.options[ATTRIBUTES[key]] = math.tointeger(value) or value
      return true
    end
  end,
  ["^set (%S+) %[%$%S+ create%-connection (%S+) %$%S+%((%d+)%) (%S+) %$%S+%((%d+)%) (%d+)%]$"] =
  function(script, name, ...)
    local class, from, sink_class, to, flow = ...
    local source, sink = script:new(name, "Agent/" .. class), script:new(nil, "Agent/" .. sink_class)
    if source and sink then
      source.node, sink.node = script.nodes[tonumber(from) + 1], script.nodes[tonumber(to) + 1]
      source.peer, source.options.flow = sink, tonumber(flow)
      return source.node and sink.node
    end
  end,
  ["^set (%S+) %[%$(%S+) attach%-[%l]+ FTP%]$"] = function(script, name, agent)
    script:new(name, "Application/FTP").agent = script.named[agent]
    return script.named[agent]
  end,
}

function Script:take(command, time)
  local name, order = command:match "^%$(%S+) (%l+)$"
  if time then
    table.insert(self.orders, { time, self.named[name], order })
    return self.named[name] and (order == "start" or order == "stop")
  end
  for pattern, act in pairs(COMMANDS) do
    if command:match(pattern) then
      return act(self, command:match(pattern))
    end
  end
end

--- Reads what cbrgen writes. Its node 0 is the first of `nodes`.
---@param sim ns.Sim
---@param nodes ns.Node[]
---@param path string
function traffic.read(sim, nodes, path)
  local script = setmetatable({ nodes = nodes, named = {}, objects = {}, orders = {} }, { __index = Script })
  files.each_command(path, function(command, time)
    return script:take(command, time)
  end, ("use what cbrgen writes, with nodes 0 to %d"):format(#nodes - 1))
  if #script.orders == 0 then
    native.fail(path .. " starts no flow", "give it a file that cbrgen has written, whole")
  end
  for _, agent in ipairs(script.objects) do
    agent.handle = agent.node and sim:agent(agent.node, agent.options)
  end
  for _, object in ipairs(script.objects) do
    if object.peer and object.handle and object.peer.handle then
      sim:connect(object.handle, object.peer.handle)
    elseif object.agent and object.agent.handle then
      object.handle = sim:app(object.agent.handle, object.options)
      object.is_started = false
    end
  end
  for _, order in ipairs(script.orders) do
    local app = order[2].handle or native.fail(path .. " starts what is on no node", "see if lines are missing")
    sim:at(order[1], app, order[3])
    order[2].is_started = true
  end
  for _, app in ipairs(script.objects) do
    if app.is_started == false then
      native.fail(path .. " never starts one of its flows", "see whether the file is cut off")
    end
  end
end

return traffic
