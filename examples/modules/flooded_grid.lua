-- A stream floods a grid of radios, 200 m apart, from one corner to the other:
--   nsgen flooded_grid.lua | nsrun | nsstat --loss --hops
local ns = require "ns"

ns.module "flood.lua"

ns.scenario {
  params = { rows = 4, columns = 4, radius = 16 },
  build = function(sim, p)
    local places = {}
    for i = 0, p.rows * p.columns - 1 do
      places[i + 1] = { 200 * (i % p.columns), 200 * (i // p.columns) }
    end
    local nodes = sim:wireless(places, { routing = { model = "flood", radius = p.radius } })
    sim:flow(nodes[1], nodes[#nodes], { app = "cbr", packet_size = 100, interval = 0.5, start = 1, stop = 10.9 })
    sim:run(12)
  end,
}
