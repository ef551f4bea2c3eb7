-- Flows of many sizes load the hosts of a leaf-spine network to 50%. Short ones wait behind long ones.

local ns = require "ns"

local SIZES = { values = { "1kB", "10kB", "100kB", "1MB", "3MB" }, cdf = { 0, 0.5, 0.8, 0.97, 1 } }

ns.scenario {
  sweep = { tcp = { "dctcp", "cubic" } },
  replications = 3,
  build = function(sim, p)
    local queue = { model = "step", mark_above = 20, limit = 250 }
    local net = sim:leaf_spine {
      spines = 2,
      leaves = 4,
      hosts_per_leaf = 4,
      link = { rate = "2Gb", delay = "10us", queue = queue },
      access = { rate = "1Gb", delay = "10us", queue = queue },
    }
    sim:routing "ecmp"
    local transport = { variant = p.tcp, packet_size = 1460, min_rto = "10ms", initial_rto = "10ms" }
    sim:arrivals(net.hosts, net.hosts, { load = 0.5, size = SIZES, transport = transport, stop = 0.5 })
    sim:run(1)
  end,
}
