-- Four TCP flows share a RED queue. The trace follows a window, the queue and its average.
--
--   nsgen examples/red.lua | nsrun | nsplot -o red.png

local ns = require "ns"

ns.scenario {
  build = function(sim)
    local left, right = sim:node "left", sim:node "right"
    local queue = { model = "red", in_bytes = false, min_threshold = 5, max_threshold = 15, limit = 40 }
    local bottleneck = sim:link(left, right, { name = "bottleneck", rate = "5Mb", delay = "10ms", queue = queue })

    for i = 1, 4 do
      local server, client = sim:node(), sim:node()
      sim:link(server, left, { rate = "20Mb", delay = i * 0.004 })
      sim:link(right, client, { rate = "20Mb", delay = "1ms" })
      local flow = sim:flow(server, client, { transport = "sack", window = 100, start = (i - 1) * 2 + math.random() })
      if i <= 2 then
        sim:follow(flow.source, "cwnd")
      end
    end
    sim:follow(bottleneck.queue, "qlen")
    sim:follow(bottleneck.queue, "average")
    sim:run(12)
  end,
}
