-- BBR and CUBIC, each alone on 50 Mbit/s and 40 ms, with a buffer of 6 times what the path holds.

local ns = require "ns"

ns.scenario {
  sweep = { tcp = { "bbr", "cubic" }, loss = { 0, 0.0001, 0.001, 0.003, 0.01 } },
  build = function(sim, p)
    local a, b = sim:node(), sim:node()
    sim:link(a, b, { rate = "50Mb", delay = "20ms", queue = { model = "droptail", limit = 1000 } })
    sim:loss(a, b, { model = "uniform", rate = p.loss, position = "after_link" })
    sim:flow(a, b, { transport = p.tcp, packet_size = 1460 })
    sim:run(40)
  end,
}
