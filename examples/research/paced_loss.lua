-- One flow on 20 Mbit/s and 40 ms, with a deep buffer and random loss. A sender that paces keeps its
-- rate in spite of the loss, and leaves the buffer nearly empty.
local ns = require "ns"

ns.module "paced.lua"

ns.scenario {
  sweep = { tcp = { "paced", "bbr", "cubic" }, loss = { 0, 0.001, 0.003, 0.01 } },
  build = function(sim, p)
    local a, b = sim:node(), sim:node()
    sim:link(a, b, { rate = "20Mb", delay = "20ms", queue = { model = "droptail", limit = 400 } })
    sim:loss(a, b, { model = "uniform", rate = p.loss, position = "after_link" })
    sim:flow(a, b, { transport = p.tcp, packet_size = 1460 })
    sim:run(20)
  end,
}
