-- Example 13.3 and figure 13.6: TCP flows share a link that serves them in turn.

local ns = require "ns"
local triangle = require "triangle"

ns.scenario {
  sweep = { flows = { 1, 2, 3, 4, 5, 6, 7, 8, 9, 10 } },
  build = function(sim, p)
    local sender, receiver = triangle(sim, "round_robin")
    for _ = 1, p.flows do
      local flow = sim:flow(sender, receiver, { transport = "tahoe" })
      sim:follow(flow.source, "next", { start = 100, interval = 1 })
    end
    sim:run(100.1)
  end,
}
