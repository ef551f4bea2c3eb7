-- Examples 13.1 and 13.2, and figure 13.4: ARQ hides a bad link from TCP.

local ns = require "ns"
local triangle = require "triangle"

ns.scenario {
  sweep = { retry_limit = { 0, 1, 2, 3 }, feedback = { "immediate", "delayed" } },
  replications = 10,
  build = function(sim, p)
    local sender, receiver = triangle(sim)
    sim:loss(sender, receiver, { model = "uniform", rate = 0.3, position = "after_link" })
    sim:arq(sender, receiver, { retry_limit = p.retry_limit, feedback = p.feedback })
    local flow = sim:flow(sender, receiver, { transport = "tahoe" })
    sim:follow(flow.source, "next", { start = 100, interval = 1 })
    sim:run(100.1)
  end,
}
