-- Stations 1 and 2 send to 0 over an Ethernet, which is node 3: first 1 alone, then both at once.
require("ns").scenario {
  build = function(sim)
    local n = sim:nodes(3)
    sim:lan(n, { rate = "10Mb", delay = "25us" })
    sim:flow(n[2], n[1], { app = "cbr", packet_size = 1000, interval = 0.01, start = 0.01 })
    sim:flow(n[3], n[1], { app = "cbr", packet_size = 1000, interval = 0.01, start = 0.05 })
    sim:run(0.105)
  end,
}
