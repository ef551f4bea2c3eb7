-- Short chains that break. Larger networks agree with ns-2 only statistically, but these show every
-- column of its wireless lines.

local ns = require "ns"

ns.scenario {
  sweep = { routing = { "aodv", "direct" }, rts_threshold = { 0, 3000 }, joules = { 0, 5 } },
  build = function(sim, p)
    local nodes = sim:wireless({ { 50, 100 }, { 250, 100 }, { 440, 100 }, { 600, 120 } }, {
      routing = p.routing,
      rts_threshold = p.rts_threshold,
      initial_energy = p.joules > 0 and p.joules or nil,
      width = 1000,
      height = 300,
    })
    sim:at(0.5, nodes[2], "setdest", 250, 200, 1)
    sim:at(4, nodes[4], "setdest", 990, 200, 50)
    local source = nodes[p.routing == "aodv" and 1 or 3]
    sim:flow(source, nodes[4], { app = "cbr", packet_size = 512, interval = 0.2, start = 1 })
    sim:run(11)
  end,
}
