-- TCP over two links, at any rate. It starts late, and the run lasts for some two thousand packets.
require("ns").scenario {
  params = { rate = 56e3 },
  build = function(sim, p)
    local packet_time = 8000 / p.rate
    local a, b, c = table.unpack(sim:nodes(3))
    sim:link(a, b, { rate = 4 * p.rate, delay = packet_time })
    sim:link(b, c, { rate = p.rate, delay = 3 * packet_time })
    sim:flow(a, c, { start = 1000 * packet_time })
    sim:run(2000 * packet_time)
  end,
}
