-- GPSR on a rough grid with a lake in the middle. The longer the lake, the more flows need perimeter mode.
--   nsgen examples/research/gpsr_void.lua | nsrun | nsstat --loss --hops --by all | nsplot -o gpsr.png

local ns = require "ns"

ns.module "gpsr.lua"

ns.scenario {
  sweep = { mode = { "greedy", "perimeter" }, lake = { 0, 450, 750, 1050, 1350 } },
  replications = 10,
  build = function(sim, p)
    local places = {}
    for x = -600, 600, 150 do
      for y = -750, 750, 150 do
        if math.abs(x) > 150 or math.abs(y) >= p.lake / 2 then
          places[#places + 1] = { x + math.random(-30, 30), y + math.random(-30, 30) }
        end
      end
    end
    local nodes = sim:wireless(places, { routing = { model = "gpsr", perimeter = p.mode == "perimeter" } })
    sim:random_flows(nodes, {
      count = 20, start = 5, within = 2, stop = 19, app = "cbr", packet_size = 64, interval = 2,
    })
    sim:run(20)
  end,
}
