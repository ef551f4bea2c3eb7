-- Each transfer starts the next, at twice the size, and the fifth ends the run:
--   nsgen callbacks.lua | nsrun --events none | nsfilter 'ev == transfer'
local ns = require "ns"

ns.scenario {
  build = function(sim)
    local client, server = sim:node(), sim:node()
    local link = sim:link(client, server, { rate = "2Mb", delay = "10ms" })
    local size, left = 10000, 5

    local function fetch()
      local flow = sim:flow(server, client, { size = size })
      size, left = 2 * size, left - 1
      sim:on(flow, "transfer", left > 0 and fetch or sim.stop)
    end

    sim:at(0, fetch)
    sim:every("100ms", function()
      sim:record("backlog", { packets = link.reverse.queue.qlen })
    end)
    sim:run(60)
  end,
}
