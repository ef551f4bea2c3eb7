-- Black holes among 40 walking nodes, whose honest ones run plain AODV or the watchdog.
--   nsgen examples/research/attack.lua | nsrun | nsstat --loss --by all | nsplot --y delivery_ratio -o attack.png
local ns = require "ns"

ns.module "black_hole.lua"
ns.module "watchdog.lua"

local HONEST = 40

ns.scenario {
  sweep = { routing = { "aodv", "watchdog" }, holes = { 0, 1, 2, 4 } },
  params = { seconds = 200 },
  replications = 5,
  build = function(sim, p)
    local movement = ns.waypoints {
      nodes = HONEST + p.holes, width = 1200, height = 400, seconds = p.seconds, min_speed = 0.5, max_speed = 2,
    }
    local nodes = sim:wireless(movement, {
      routing = function(i) return i > HONEST and "black_hole" or p.routing end,
    })
    for i = HONEST + 1, #nodes do
      nodes[i]:mark("black hole", { color = "red" })
    end
    local honest = table.move(nodes, 1, HONEST, 1, {})
    sim:random_flows(honest, { count = 8, within = 10, app = "cbr", packet_size = 512, interval = 0.25 })
    sim:run(p.seconds)
  end,
}
