-- CUBIC's response function: one flow, a link that is never full, and a loss every `period` packets.

local ns = require "ns"

ns.scenario {
  sweep = { rtt = { "100ms", "200ms" }, period = { 1000, 3000, 10000, 30000 } },
  build = function(sim, p)
    local a, b = sim:node(), sim:node()
    sim:link(a, b, { rate = "1Gb", delay = p.rtt / 2, queue = { model = "droptail", limit = 10000 } })
    sim:loss(a, b, { model = "periodic", period = p.period, offset = 500 })
    -- RFC 9438's model is of a steady state, in which no other flow needs room.
    local flow = sim:flow(a, b, { transport = "cubic", fast_convergence = false })
    sim:follow(flow.source, "cwnd", { interval = "50ms" })
    sim:run(800)
  end,
}
