-- Four flows share 1 Gbit/s. DCTCP holds the queue near the threshold of its marks, in Lua as in C.
local ns = require "ns"

ns.module "dctcp.lua"

ns.scenario {
  sweep = { tcp = { "dctcp", "lua_dctcp", "cubic" }, threshold = { 10, 20, 40, 80 } },
  params = { seconds = 0.3 },
  build = function(sim, p)
    local net = sim:dumbbell {
      pairs = 4,
      access = { rate = "10Gb", delay = "25us", queue = { model = "droptail", limit = 1000 } },
      bottleneck = { rate = "1Gb", delay = "50us", queue = { model = "step", mark_above = p.threshold, limit = 200 } },
    }
    for i = 1, 4 do
      sim:flow(net.senders[i], net.receivers[i], { transport = p.tcp, packet_size = 1460, start = i * 0.0001 })
    end
    sim:run(p.seconds)
  end,
}
