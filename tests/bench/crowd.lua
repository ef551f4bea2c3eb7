-- One saturated pair in the middle of a square grid of radios, 95 m apart.

require("ns").scenario {
  params = { side = 23 },
  build = function(sim, p)
    local places = {}
    for i = 0, p.side * p.side - 1 do
      places[i + 1] = { 95 * (i % p.side), 95 * (i // p.side) }
    end
    local nodes = sim:wireless(places, { routing = "direct" })
    sim:flow(nodes[#nodes // 2], nodes[#nodes // 2 + 1], { app = "cbr", packet_size = 512, interval = 0.004 })
    sim:run(300)
  end,
}
