-- A ring loses a link for a second. How soon does each kind of routing go the other way round?
--
--   nsgen examples/failure.lua | nsrun | nsstat --throughput --interval 100ms | nsplot -o failure.png

local ns = require "ns"

ns.scenario {
  sweep = { routing = { "static", "session", "dv" } },
  build = function(sim, p)
    sim:routing(p.routing)
    local ring, links = sim:nodes(7), {}
    for i, node in ipairs(ring) do
      links[i] = sim:link(node, ring[i % #ring + 1], { rate = "1Mb", delay = "20ms" })
    end
    sim:flow(ring[1], ring[4], { app = "cbr", rate = "800kb", packet_size = 500, start = 1 })
    sim:at(2, links[2], "down")
    sim:at(3, links[2], "up")
    sim:run(4)
  end,
}
