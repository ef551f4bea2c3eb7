-- 50 sensors with 0.25 J each report to a sink 100 m beyond their field: directly, or through LEACH.
--   nsgen examples/research/leach_lifetime.lua | nsrun | nsstat --lifetime

local ns = require "ns"

ns.module "leach.lua"

local SENSORS, SIDE = 50, 50
local SINK = { SIDE / 2, SIDE + 100 }

-- At 1 Mb/s, the electronics take 50 nJ for a bit, and the amplifier 100 pJ for a bit and m^2.
-- In free space at 914 MHz, that leaves this power at any distance for which it is meant.
local THRESHOLD = 1e-4 * (3e8 / 914e6 / (4 * math.pi)) ^ 2

ns.scenario {
  name = "leach",
  sweep = { protocol = { "direct", "leach" } },
  replications = 3,
  build = function(sim, p)
    local channel = sim:channel { propagation = "free_space" }
    local places = ns.waypoints { nodes = SENSORS, width = SIDE, height = SIDE, seconds = 1, max_speed = 0 }
    local function add_node(place, joules)
      local node = sim:node()
      sim:radio(node, {
        channel = channel, x = place[1] or place.x, y = place[2] or place.y,
        mac = { model = "simple", rate = "1Mb" }, arp = false,
        routing = {
          model = "leach", heads = p.protocol == "leach" and 0.1 or 0,
          nodes = SENSORS + 1, sink_x = SINK[1], sink_y = SINK[2],
        },
        rx_threshold = THRESHOLD, cs_threshold = THRESHOLD,
        initial_energy = joules, rx_draw = 0.05,
      })
      return node
    end
    local sink = add_node(SINK, 0)
    for _, place in ipairs(places) do
      sim:flow(add_node(place, 0.25), sink, { app = "cbr", packet_size = 250, interval = 2 })
    end
    sim:run(1200)
  end,
}
