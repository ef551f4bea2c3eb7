-- A packet of 1000 bytes each millisecond for 300 s, with five events each.
require("ns").scenario {
  build = function(sim)
    local a, b = sim:node(), sim:node()
    sim:link(a, b, { rate = "10Mb", delay = "2ms" })
    sim:flow(a, b, { app = "cbr", packet_size = 1000, interval = 0.001 })
    sim:run(300)
  end,
}
