--- The methods of `sim` that make much traffic at once.

local callbacks = require "ns.callbacks"
local check = require "ns.check"
local files = require "ns.files"
local flow_sizes = require "ns.flow_sizes"
local movement = require "ns.movement"
local native = require "ns.native"
local record = require "ns.record"
local traffic = require "ns.traffic"

---@class ns.Sim
local Sim = {}

local function node_list(nodes, what, least)
  if type(nodes) ~= "table" or #nodes < least then
    native.fail(what .. " cannot be " .. check.show(nodes), ("give a list of %d or more nodes"):format(least))
  end
  return nodes
end

--- Flows between random pairs of nodes, as ns-2's cbrgen makes.
---@param nodes ns.Node[]
---@param options ns.RandomFlowOptions
---@return ns.Flow[]
function Sim:random_flows(nodes, options)
  return traffic.random(self, check.given(nodes, "the list of nodes"), options)
end

--- The flows in a file that cbrgen has written.
---@param nodes ns.Node[]
---@param path string
function Sim:traffic(nodes, path)
  require "ns.traffic_file"(self, check.given(nodes, "the list of nodes"), path)
end

--- Any other key is an option of `sim:flow`.
---@class ns.PatternOptions
---@field within? ns.Quantity Each flow starts at a uniform time within this of `start`; the default is 0.
---@field seed? integer Without it, the scenario's seed and replication decide.

--- Gives a function that adds a flow to a list, that list, and the random numbers.
local function pattern(sim, name, options)
  options = check.options(options, "the options of sim:" .. name)
  local first = check.amount(options.start or callbacks.earliest(), "start", 0)
  local within, uniform, flows = check.amount(options.within or 0, "within", 0), movement.generator(options.seed), {}
  options.within, options.seed = nil, nil
  return function(from, to)
    options.start = first + within * uniform()
    table.insert(flows, sim:flow(from, to, options))
  end, flows, uniform
end

--- A flow from each sender to one receiver. If that is among the senders, it sends nothing.
---@param senders ns.Node[]
---@param receiver ns.Node
---@param options? ns.PatternOptions
---@return ns.Flow[]
function Sim:incast(senders, receiver, options)
  local add, flows = pattern(self, "incast", options)
  for _, sender in ipairs(node_list(senders, "the senders", 1)) do
    if tostring(sender) ~= tostring(check.given(receiver, "the receiver")) then
      add(sender, receiver)
    end
  end
  return flows
end

local function shuffle_until_none_stays(count, uniform)
  local order, stays = {}, true
  while stays do
    stays = false
    for i = 1, count do
      local other = math.ceil(i * uniform())
      order[i] = order[other]
      order[other] = i
    end
    for i = 1, count do
      stays = stays or order[i] == i
    end
  end
  return order
end

--- Each node sends one flow and receives one, never its own.
---@param nodes ns.Node[]
---@param options? ns.PatternOptions
---@return ns.Flow[]
function Sim:permutation(nodes, options)
  local add, flows, uniform = pattern(self, "permutation", options)
  for from, to in ipairs(shuffle_until_none_stays(#node_list(nodes, "the nodes", 2), uniform)) do
    add(nodes[from], nodes[to])
  end
  return flows
end

--- Makes an app that has no agent, and starts and stops it.
local function node_group_app(sim, prefix, options, fields)
  local start, stop, counter = options.start, options.stop, prefix .. "_count"
  sim[counter] = sim[counter] + 1
  options.start, options.stop, options.name = nil, nil, options.name or prefix .. sim[counter]
  local app = record.make(sim, "app", options, fields)
  sim:at(start or callbacks.earliest(), app, "start")
  if stop then
    sim:at(stop, app, "stop")
  end
  return app
end

--- Web traffic, by the PackMime model. Any other option is an attribute of the app `packmime`.
---@param clients ns.Node|integer|string|ns.Node[]
---@param servers ns.Node|integer|string|ns.Node[]
---@param options { rate: number, http: (string|number)?, start: ns.Quantity?, stop: ns.Quantity?, [string]: any }
---@return ns.Handle
function Sim:web(clients, servers, options)
  options = check.options(options, "the options of sim:web")
  options.http = type(options.http) == "number" and tostring(options.http + 0.0) or options.http
  return node_group_app(self, "web", options, {
    model = "packmime",
    clients = check.given(clients, "the node of the clients"),
    servers = check.given(servers, "the node of the servers"),
  })
end

local function mean_of_table(size)
  local values, cdf, sum = size.values, size.cdf, 0
  if type(values) ~= "table" or type(cdf) ~= "table" or #values ~= #cdf or size.min_cdf or size.max_cdf then
    return nil
  end
  for i, value in ipairs(values) do
    local lowest = i > 1 and size.interpolation ~= "none" and values[i - 1] or value
    local probability = check.quantity(cdf[i]) - check.quantity(cdf[i - 1] or 0)
    sum = sum + probability * (check.quantity(lowest) + check.quantity(value)) / 2
  end
  return sum
end

local MEAN_IS_GIVEN = check.set "exponential pareto pareto2 hyperexponential normal"

local function mean_of(size)
  if type(size) ~= "table" then
    return tonumber(size) or type(size) == "string" and native.quantity(size)
  elseif getmetatable(size) then -- a handle
    return nil
  elseif size.model == "empirical" then
    return mean_of_table(size)
  elseif size.model == "uniform" and size.max then
    return (check.quantity(size.min or 0) + check.quantity(size.max)) / 2
  end
  return MEAN_IS_GIVEN[size.model] and size.mean or size.model == "constant" and size.value or nil
end

--- A table of `values` and `cdf`, or of a `file` with them, is an empirical variable, with straight
--- lines between its points. So is the name of a published table.
local function read_size(size)
  size = flow_sizes.is_known(size) and flow_sizes.get(size) or size
  if type(size) ~= "table" or getmetatable(size) then
    return size
  end
  size = check.options(size, "size")
  size.model = size.model or "empirical"
  if size.model == "empirical" then
    size.interpolation = size.interpolation or "linear"
    files.expand("random", size, true)
  end
  return size
end

local function refuse_size(size)
  local hint = "give it as mean_size"
  if type(size) == "string" then
    hint = hint .. ', or name a published table: "web_search" or "data_mining"'
  end
  native.fail("sim:arrivals cannot work out the mean of its sizes", hint)
end

--- TCP transfers that arrive as a Poisson process. Any other option is an attribute of the app `arrivals`.
---@param sources ns.Node|ns.Node[]
---@param destinations ns.Node|ns.Node[]
---@param options { load: number, size: ns.Value, start: ns.Quantity?, stop: ns.Quantity?, [string]: any }
---@return ns.Handle
function Sim:arrivals(sources, destinations, options)
  options = check.options(options, "the options of sim:arrivals")
  options.size = read_size(check.given(options.size, "the size of the flows"))
  options.mean_size = options.mean_size or mean_of(options.size)
    or refuse_size(options.size)
  self.flow_count = self.flow_count + 1
  options.flow = options.flow or self.flow_count
  return node_group_app(self, "arrivals", options, {
    model = "arrivals",
    sources = check.given(sources, "the sources"),
    destinations = check.given(destinations, "the destinations"),
  })
end

return Sim
