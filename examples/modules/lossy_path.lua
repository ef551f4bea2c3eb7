-- Scalable TCP beside NewReno, on a long, fast path that loses packets at random:
--   nsgen lossy_path.lua | nsrun --events none | nsstat --throughput | nsplot -o scalable.png
local ns = require "ns"

ns.module "scalable.lua"

ns.scenario {
  sweep = { transport = { "newreno", "scalable" }, loss = { 0.0001, 0.0002, 0.0005, 0.001 } },
  replications = 3,
  build = function(sim, p)
    local a, b = sim:node(), sim:node()
    sim:link(a, b, { rate = "100Mb", delay = "50ms", queue = { model = "droptail", limit = 1000 } })
    sim:loss(a, b, { model = "uniform", rate = p.loss })
    sim:flow(a, b, { transport = p.transport, window = 2000 })
    sim:run(60)
  end,
}
