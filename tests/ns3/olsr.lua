-- The networks on which OLSR is compared with ns-3's. At the speed 0 they are fixed, and have no flows.
local ns = require "ns"

local NODES, SECONDS = 30, 120

ns.scenario {
  sweep = { speed = { 0, 5, 20 }, network = { 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20 } },
  build = function(sim, p)
    local movement = ns.waypoints {
      nodes = NODES, width = 1000, height = 500, seconds = SECONDS, seed = 100 * p.speed + p.network,
      min_speed = p.speed > 0 and p.speed / 2 or nil, max_speed = p.speed * 1.5,
    }
    -- As in olsr.cc, a frame is sensed only where it can be decoded, and survives no collision.
    local nodes = sim:wireless(movement, {
      routing = "olsr", range = 250, sense_range = 250, capture_threshold = 1e300,
      data_rate = "2Mb", rts_threshold = 3000,
    })
    if p.speed > 0 then
      for i = 1, 10 do
        sim:flow(nodes[i], nodes[i + 10], {
          app = "cbr", packet_size = 512, interval = 0.5, start = 20 + i / 20, stop = SECONDS - 1,
        })
      end
    else
      sim:at(SECONDS - 0.001, function()
        for _, node in ipairs(nodes) do
          node.radio.routing:tables()
        end
      end)
    end
    sim:run(SECONDS)
  end,
}
