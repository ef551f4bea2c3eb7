-- Four flows share a data centre's 1 Gbit/s link: DCTCP with marks above 20 packets, or CUBIC with none.

local ns = require "ns"

ns.scenario {
  sweep = { tcp = { "dctcp", "cubic" } },
  params = { threshold = 20 },
  build = function(sim, p)
    local net = sim:dumbbell {
      pairs = 4,
      access = { rate = "10Gb", delay = "25us", queue = { model = "droptail", limit = 1000 } },
      bottleneck = { rate = "1Gb", delay = "50us", queue = { model = "step", mark_above = p.threshold, limit = 200 } },
    }
    for i = 1, 4 do
      sim:flow(net.senders[i], net.receivers[i], { transport = p.tcp, packet_size = 1460, start = i * 0.0001 })
    end
    sim:follow(net.bottleneck.queue, "qlen", { interval = "100us" })
    sim:run(1)
  end,
}
