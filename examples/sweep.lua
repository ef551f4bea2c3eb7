-- How much of a bottleneck can one TCP flow take from a jittery stream of datagrams?
--
--   nsgen examples/sweep.lua | nsrun | nsstat --throughput | nsplot -o throughput.png

local ns = require "ns"

ns.scenario {
  name = "bottleneck",
  sweep = { rate = { "2Mb", "4Mb", "6Mb", "8Mb", "10Mb" }, tcp = { "tahoe", "reno", "newreno" } },
  replications = 5,
  build = function(sim, p)
    local server, camera, router, client = sim:node(), sim:node(), sim:node(), sim:node()
    sim:link(server, router, { rate = "100Mb", delay = "1ms" })
    sim:link(camera, router, { rate = "100Mb", delay = "1ms" })
    sim:link(router, client, { rate = p.rate, delay = "40ms", queue = { model = "droptail", limit = 10 } })

    sim:flow(server, client, { transport = p.tcp, app = "ftp", window = 200, start = 0.1 })
    sim:flow(camera, client, { transport = "udp", app = "cbr", rate = "500kb", packet_size = 1000, random = true })
    sim:run(20)
  end,
}
