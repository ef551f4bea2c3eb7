-- A stream crosses three columns of four relays, any of which would do. When is the first battery empty?
--   nsgen examples/research/batteries.lua | nsrun | nsstat --energy --by all | nsplot --y emptied_at -o batteries.png
local ns = require "ns"

ns.module "energy_aodv.lua"

ns.scenario {
  sweep = { routing = { "aodv", "energy_aodv" }, rate = { "40kb", "80kb", "120kb", "160kb" } },
  params = { seconds = 600 },
  replications = 5,
  build = function(sim, p)
    local places = { { 0, 75 }, { 760, 75 } }
    for i = 0, 11 do
      places[#places + 1] = { 190 * (i // 4 + 1), 50 * (i % 4) }
    end
    -- Only sending costs energy here. The two ends are on the mains.
    local channel, nodes = sim:channel(), {}
    for i, place in ipairs(places) do
      nodes[i] = sim:node()
      sim:radio(nodes[i], {
        channel = channel, x = place[1], y = place[2], routing = p.routing,
        initial_energy = i > 2 and 5 or 0, rx_draw = 0,
      })
    end
    sim:flow(nodes[1], nodes[2], { app = "cbr", packet_size = 512, rate = p.rate, start = 1 })
    sim:run(p.seconds)
  end,
}
