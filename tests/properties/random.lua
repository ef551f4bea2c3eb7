-- Random scenarios that between them use every model. All traffic is offered in the first 3 s.

local ns = require "ns"

local function pick(choices)
  return choices[math.random(#choices)]
end

local function two(nodes)
  local first = math.random(#nodes)
  return nodes[first], nodes[(first + math.random(#nodes - 1) - 1) % #nodes + 1]
end

local QUEUES = {
  { model = "droptail", limit = 6 },
  { model = "droptail", limit = 9, drop_front = true },
  { model = "red", limit = 20, ecn = true },
  { model = "red", limit = 8, drop_random = true },
  { model = "drr", byte_limit = 9000 },
  { model = "sfq", capacity = 12 },
  { model = "fq", flow_limit = 5 },
  { model = "round_robin", flow_limit = 5 },
  { model = "wfq", flow_limit = 5 },
  { model = "priority", limit = 5 },
  { model = "token_bucket", rate = "300kb", burst = 4000, limit = 9 },
  { model = "step", limit = 20, mark_above = 4 },
  { model = "codel", limit = 40 },
  { model = "fq_codel", limit = 40 },
  { model = "pie", limit = 40 },
}

local LOSSES = {
  { model = "uniform", rate = 0.05 },
  { model = "uniform", rate = 0.05, mark = true },
  { model = "list", packets = { 2, 3, 9, 30 } },
  { model = "periodic", period = 17, burst = 2 },
  { model = "trace", runs = { 20, 2, 7, 1 } },
  { model = "two_state", good = 40, bad = 2 },
  {
    model = "multi_state",
    states = { { model = "uniform", rate = 0 }, { model = "uniform", rate = 0.3 } },
    matrix = { { 0.8, 0.2 }, { 0.5, 0.5 } },
    periods = { 0.2, 0.1 },
  },
}

local SIZES = {
  { model = "constant", value = 700 },
  { model = "uniform", min = 40, max = 3000 },
  { model = "exponential", mean = 600 },
  { model = "pareto", mean = 600, shape = 2.5 },
  { model = "pareto2", mean = 600, shape = 2.5 },
  { model = "normal", mean = 600, stddev = 100 },
  { model = "lognormal", mu = 6, sigma = 0.5 },
  { model = "weibull", scale = 600, shape = 1.5 },
  { model = "hyperexponential", mean = 600, cov = 2 },
  { model = "empirical", values = { 40, 576, 1500 }, cdf = { 0.4, 0.6, 1 } },
}

local VARIANTS = { "tahoe", "reno", "newreno", "sack", "fack", "vegas", "cubic", "dctcp", "bbr" }

local FLOWS = {
  function()
    return { transport = pick(VARIANTS), size = pick { 3000, 60000, 400000 } }
  end,
  function()
    return { transport = pick(VARIANTS), size = 90000, sink = { model = "tcp_sink", delayed_ack = true } }
  end,
  function()
    local variant = pick { "tahoe", "reno", "newreno", "sack" }
    return { transport = { model = "full_tcp", variant = variant }, size = 50000 }
  end,
  function()
    return { app = "data", text = ("real bytes "):rep(200) }
  end,
  function()
    return { app = "telnet", interval = 0.05, stop = 3 }
  end,
  function()
    return { transport = "ping", interval = 0.1, stop = 3 }
  end,
  function()
    local app, sink = pick { "cbr", "exponential", "pareto" }, pick { "null", "loss_monitor" }
    return { app = app, rate = "400kb", packet_size = pick { 210, 1400 }, sink = sink, stop = 3 }
  end,
  function()
    return { app = "trace", gaps = { 0.01, 0.002, 0.04 }, sizes = { 100, 2000, 900 }, stop = 3 }
  end,
  function(sim)
    return { app = "poisson", interval = 0.02, sizes = pick(SIZES), generator = sim:generator(), stop = 3 }
  end,
  function()
    return { app = "general", gaps = { model = "uniform", min = 0, max = 0.03 }, sizes = pick(SIZES), stop = 3 }
  end,
}

local function add_flows(sim, nodes, count)
  for _ = 1, count do
    local from, to = two(nodes)
    local options = pick(FLOWS)(sim)
    options.start = math.random(0, 20) / 20
    sim:flow(from, to, options)
  end
end

local function copy(options)
  local copied = {}
  for key, value in pairs(options) do
    copied[key] = value
  end
  return copied
end

local function add_link(sim, a, b)
  local link = sim:link(a, b, {
    rate = pick { "400kb", "1Mb", "8.2Mb" },
    delay = pick { 0, "1ms", "9ms" },
    queue = pick(QUEUES),
    mtu = pick { 0, 0, 0, 576 },
  })
  local trouble = math.random(12)
  if trouble <= 4 then
    local loss = copy(pick(LOSSES))
    loss.position = trouble == 4 and "after_link" or pick { "before_queue", "after_link" }
    sim:loss(a, b, loss)
  end
  if trouble == 4 then
    sim:arq(a, b, { retry_limit = 2 })
  elseif trouble == 5 then
    sim:monitor(a, b, { model = pick { "queue", "flow" }, interval = 1 })
  elseif trouble == 6 then
    local model = pick { "periodic", "exponential" }
    sim:failure(link, { model = model, start = 0.5, up_time = 0.6, down_time = 0.1, ["until"] = 3 })
  elseif trouble == 7 then
    sim:at(1.5, link, "set", { delay = "2ms" })
  elseif trouble == 8 and (a.id + b.id) % 2 == 0 then
    sim:capacity(a, b, { times = { 0, 0.3, 0.4 }, rates = { "2Mb", 0, "500kb" }, period = 0.7 })
  elseif trouble == 8 then
    sim:capacity(a, b, { opportunities = { 0, 4, 4, 9, 40, 41 } })
  end
end

-- Between two leaves, so that the delay box is on the way.
local function add_web(sim, nodes)
  local clients, servers = sim:node(), sim:node()
  add_link(sim, clients, nodes[1])
  add_link(sim, nodes[1], servers)
  local delay = { model = "packmime_path_delay", rate = 5, side = "client" }
  sim:delay_box(nodes[1], { from = clients, to = servers, delay = delay, loss = 0.01, rate = "2Mb" })
  sim:web(clients, servers, { rate = 5, http = pick { "1.0", "1.1" }, stop = 3 })
end

local function build_wired(sim)
  local routing = pick { "static", "ecmp", "session", "dv", "ls", "manual" }
  local nodes = sim:nodes(math.random(3, 5))
  if routing == "dv" or routing == "ls" then
    sim:routing { model = routing, multipath = pick { false, true }, direct_preference = pick { 100, 200 } }
  else
    sim:routing(routing)
  end
  for i, node in ipairs(nodes) do
    add_link(sim, node, nodes[i % #nodes + 1])
  end
  for i = 1, routing == "manual" and #nodes or 0 do
    sim:route(nodes[i], { via = nodes[i % #nodes + 1] })
  end
  add_flows(sim, nodes, 4)
  if routing ~= "manual" and math.random(3) == 1 then
    add_web(sim, nodes)
  elseif math.random(3) == 1 then
    sim:arrivals(nodes, nodes, {
      load = 0.1,
      capacity = "1Mb",
      size = pick(SIZES),
      mean_size = 700,
      transport = pick(VARIANTS),
      stop = 3,
    })
  end
end

local function build_wireless(sim)
  local movement = ns.waypoints { nodes = 5, width = 500, height = 200, seconds = 4, min_speed = 20, max_speed = 90 }
  local nodes = sim:wireless(movement, {
    routing = pick { "aodv", "aomdv", "dsdv", "direct" },
    propagation = pick { "two_ray", "free_space", "shadowing" },
    rts_threshold = pick { 0, 3000 },
    initial_energy = pick { 0.5, 1000 },
  })
  add_flows(sim, nodes, 3)
end

-- Fast stations, which send before they have joined and lose their access points.
local function build_bss(sim)
  local movement = ns.waypoints { nodes = 7, width = 500, height = 200, seconds = 4, min_speed = 50, max_speed = 200 }
  local nodes = sim:wireless(movement, {
    access_points = math.random(3),
    scan = pick { "passive", "active" },
    routing = pick { "direct", "direct", "aodv", "aomdv", "dsdv", "dsr", "olsr" },
    rts_threshold = pick { 0, 3000, 3000 },
    initial_energy = pick { 0.5, 1000 },
  })
  add_flows(sim, nodes, 4)
end

-- Fast nodes in a long field, so that routes break and packets are salvaged.
local function build_dsr(sim)
  local movement = ns.waypoints { nodes = 8, width = 800, height = 200, seconds = 4, min_speed = 50, max_speed = 200 }
  local nodes = sim:wireless(movement, {
    routing = "dsr",
    queue = math.random(2) == 1 and pick(QUEUES) or nil,
    rts_threshold = pick { 0, 3000 },
    initial_energy = pick { 0.5, 1000 },
  })
  add_flows(sim, nodes, 4)
end

-- Two cells behind a router, with fast hosts. In half of the runs they roam by Mobile IP.
local function build_cells(sim)
  local router, server = sim:node { address = "0.0.0" }, sim:node { address = "0.1.0" }
  local radios = sim:wireless({
    { 0, 0, address = "1.0.0" },
    { 400, 0, address = "2.0.0" },
    { 100, 50, address = "1.0.1" },
    { 300, 50, address = "2.0.1" },
  }, {
    routing = pick { { model = "dsdv", period = 1, settling_time = 0.1 }, "aodv", "aomdv", "dsr", "direct" },
    initial_energy = pick { 0.5, 1000 },
  })
  local roams = math.random(2) == 1
  add_link(sim, server, router)
  for cell = 1, 2 do
    local station, host = radios[cell], radios[cell + 2]
    add_link(sim, router, station)
    if roams then
      sim:mobility_agent(station, { beacon_period = 0.2, tunnel_ttl = pick { 2, 32 } })
      sim:mobile_host(host, { home_agent = station, beacon_period = 0.3, lifetime = 0.5 })
    end
    sim:at(math.random(), host, "setdest", cell == 1 and 500 or -100, 50, 300)
  end
  add_flows(sim, { server, table.unpack(radios) }, 4)
  sim:broadcast(pick(radios), radios, { rate = "40kb", stop = 3 })
end

local function add_terminals(sim, count, satellite, mac)
  local nodes = {}
  for i = 1, count do
    nodes[i] = sim:terminal {
      latitude = math.random(-40, 40),
      longitude = math.random(-40, 40),
      satellite = satellite,
      rate = pick { "400kb", "2Mb" },
      mac = mac,
      queue = pick(QUEUES),
      loss = math.random(3) == 1 and pick(LOSSES) or nil,
      elevation_mask = pick { 0, 25 },
      check_interval = 0.3,
    }
  end
  return nodes
end

-- A stationary satellite, or a thin constellation. One satellite fails for a while, and a host is wired.
local function build_satellites(sim)
  local kind, mac = sim.replication % 3, pick { "plain", "aloha" }
  local hub
  if kind == 0 then
    hub = sim:repeater()
  elseif kind == 1 then
    hub = sim:satellite { model = "geostationary", rate = "1Mb", mac = mac, queue = pick(QUEUES) }
  else
    local isl = { rate = "1Mb", queue = pick(QUEUES), loss = pick(LOSSES) }
    sim:routing { model = "satellite", per_packet = pick { true, false }, time_advance = math.random(0, 200) }
    local shape = { planes = 4, satellites = 6, altitude = 2500, inclination = 88, seam = true, isl = isl, mac = mac }
    hub = sim:constellation(shape).nodes[1]
  end
  local nodes = add_terminals(sim, 4, hub, mac)
  nodes[5] = sim:node()
  local queue = { model = "droptail", limit = 1000 }
  sim:link(nodes[5], nodes[1], { rate = "1Gb", delay = "1ms", mtu = pick { 0, 576 }, queue = queue })
  sim:at(1, hub, "down")
  sim:at(1.4, hub, "up")
  add_flows(sim, nodes, 4)
end

-- Two groups on a ring with a chord. Nodes join and leave while the links lose packets and fail.
local function build_multicast(sim)
  local nodes = sim:nodes(math.random(4, 7))
  local model = ({ "dense", "centralised", "shared", "bidirectional" })[sim.replication % 4 + 1]
  sim:routing(pick { "static", "ecmp", "session", "session", "dv" })
  sim:multicast { model = model, flooding = model == "dense" and pick { "pimdm", "dvmrp" } or nil }
  for i, node in ipairs(nodes) do
    add_link(sim, node, nodes[i % #nodes + 1])
  end
  add_link(sim, nodes[1], nodes[3])
  for _ = 1, 2 do
    local group = sim:group { root = pick(nodes) }
    for _, node in ipairs(nodes) do
      local time = 0
      for turn = 1, math.random(0, 3) do
        time = time + math.random()
        sim:at(time, group, turn == 2 and "leave" or "join", node)
      end
    end
    for _, node in ipairs { two(nodes) } do
      sim:flow(node, group, { rate = "200kb", packet_size = pick { 210, 1400 }, start = math.random(), stop = 3 })
    end
    if model == "centralised" and math.random(2) == 1 then
      sim:at(1.2, group, "use_source_trees")
    end
  end
end

-- Two LANs with a node in common, and a link beside them. A long one loses and repeats frames.
local function build_lans(sim)
  local nodes = sim:nodes(7)
  sim:routing(pick { "static", "ecmp", "session", "dv", "ls", { model = "ls", multipath = true } })
  for first = 1, 4, 3 do
    local lan = sim:lan({ table.unpack(nodes, first, first + 3) }, {
      rate = pick { "400kb", "1Mb" },
      delay = pick { 0, "4us", "250us" },
      processing_delay = pick { 0, "1ms" },
      mac = pick { "ethernet", "ethernet", "ethernet", "plain" },
      queue = pick(QUEUES),
    })
    local loss, ends = copy(pick(LOSSES)), pick { { nodes[first], lan }, { lan, nodes[first] } }
    loss.position = pick { "before_queue", "after_link" }
    sim:loss(ends[1], ends[2], loss)
    local failing = pick { lan, nodes[first + 1], pick(lan.stations) }
    sim:failure(failing, { model = "periodic", start = 0.5, up_time = 0.6, down_time = 0.1, ["until"] = 3 })
    sim:at(0.2, pick(lan.stations), "set", pick { { rate = "300kb" }, { delay = "2ms" } })
  end
  add_link(sim, nodes[1], nodes[7])
  add_flows(sim, nodes, 6)
  if sim.replication % 2 == 0 then
    sim:multicast(pick { "dense", "centralised", "shared", "bidirectional" })
    local group = sim:group { root = pick(nodes) }
    for i = 2, #nodes, math.random(2) do
      sim:at(math.random(), group, "join", nodes[i])
    end
    sim:flow(pick(nodes), group, { rate = "100kb", stop = 3 })
  end
end

-- Sensors that join, lose and leave their PANs while packets are under way.
local function build_sensors(sim)
  local movement = ns.waypoints { nodes = 5, width = 30, height = 20, seconds = 4, min_speed = 1, max_speed = 9 }
  local order = pick { 15, 0, 1, 2 }
  local nodes = sim:wireless(movement, {
    mac = {
      model = "802.15.4",
      role = pick { "auto", "auto", "peer" },
      join_interval = 0.1,
      beacon_order = order,
      superframe_order = order < 15 and math.random(0, order) or nil,
      sends_beacons = order < 15 and pick { false, true },
      sleeps = order < 15 and pick { false, true },
      acknowledge = pick { true, true, false },
      stalls = false,
    },
    range = 15,
    routing = pick { "aodv", "aomdv", "dsr", "direct" },
  })
  for _ = 1, 4 do
    local from, to = two(nodes)
    sim:flow(from, to, { app = "cbr", interval = 0.02, packet_size = pick { 20, 60, 200 }, stop = 3 })
  end
  local mac = "radio" .. tostring(pick(nodes)) .. ".mac"
  sim:at(1 + math.random(), mac, "switch_off")
  sim:at(2 + math.random(), mac, "switch_on")
end

-- Radios with the small MACs, one of which sleeps for a while and then shouts.
local function build_small_macs(sim)
  local movement = ns.waypoints { nodes = 4, width = 500, height = 200, seconds = 4, min_speed = 20, max_speed = 90 }
  local nodes = sim:wireless(movement, {
    mac = sim.replication % 2 == 0 and "simple" or { model = "tdma", slot_size = pick { 1000, 3000 } },
    routing = pick { "aodv", "dsr", "direct" },
    arp = pick { true, false },
    initial_energy = pick { 0.5, 1000 },
    sleep_draw = 0.001,
  })
  add_flows(sim, nodes, 2)
  local from, to = two(nodes)
  sim:flow(from, to, { transport = "message_passing", sink = "null", app = "cbr", interval = 0.05, stop = 3 })
  sim:at(math.random(), from.radio, "sleep")
  sim:at(1.1, from.radio, "wake")
  sim:at(1.2, from.radio, "set_power", 2, 3)
end

local function builder_of(replication)
  if replication >= 202 then
    return build_small_macs
  elseif replication >= 194 then
    return build_sensors
  elseif replication >= 182 then
    return build_lans
  elseif replication >= 166 then
    return build_multicast
  elseif replication >= 148 then
    return build_satellites
  elseif replication >= 136 then
    return build_bss
  elseif replication >= 120 then
    return build_cells
  end
  return replication % 4 == 3 and build_wireless or replication % 12 == 9 and build_dsr or build_wired
end

ns.scenario {
  params = { seconds = 2 },
  replications = 208,
  build = function(sim, p)
    builder_of(sim.replication)(sim)
    sim:run(p.seconds)
  end,
}
