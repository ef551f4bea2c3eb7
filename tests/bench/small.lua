-- Ten thousand runs of one TCP flow on three nodes.

require("ns").scenario {
  params = { seconds = 10 },
  replications = 10000,
  build = function(sim, p)
    local server, router, client = table.unpack(sim:nodes(3))
    sim:link(server, router, { rate = "100Mb", delay = "1ms" })
    sim:link(router, client, { rate = "5Mb", delay = "20ms", queue = "red" })
    sim:flow(server, client)
    sim:run(p.seconds)
  end,
}
