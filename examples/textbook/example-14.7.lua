-- Example 14.7 and figure 14.9: Tahoe's window on a link that loses one packet in 200.

local ns = require "ns"
local triangle = require "triangle"

ns.scenario {
  build = function(sim)
    local sender, receiver = triangle(sim)
    sim:loss(sender, receiver, { model = "uniform", rate = 0.005 })
    local flow = sim:flow(sender, receiver, { transport = "tahoe", window = 20 })
    sim:follow(flow.source, "cwnd", { start = 0.01, interval = 0.2 })
    sim:follow(flow.source, "cuts")
    sim:run(10)
  end,
}
