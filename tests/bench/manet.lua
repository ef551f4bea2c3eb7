-- Ten streams among nodes that move at 1 to 20 m/s. The field is five times as long as it is wide, and
-- has 9000 square metres for each node.

local ns = require "ns"

ns.scenario {
  params = { routing = "aodv", nodes = 50, seconds = 100, flows = 10 },
  build = function(sim, p)
    if p.routing == "hooked" then
      ns.module "hooked.lua"
    end
    local height = math.floor(math.sqrt(p.nodes * 9000 / 5))
    local field = { nodes = p.nodes, width = 5 * height, height = height, seconds = p.seconds }
    field.min_speed, field.max_speed = 1, 20
    local nodes = sim:wireless(ns.waypoints(field), { routing = p.routing })
    local within = p.seconds / 10
    sim:random_flows(nodes, { count = p.flows, within = within, app = "cbr", packet_size = 512, interval = 0.25 })
    sim:run(p.seconds)
  end,
}
