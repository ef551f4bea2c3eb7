-- PackMime over one fast link, with all its defaults.

require("ns").scenario {
  params = { rate = 200, seconds = 100 },
  build = function(sim, p)
    local clients, servers = sim:node(), sim:node()
    sim:link(clients, servers, { rate = "100Mb", delay = "10ms" })
    sim:web(clients, servers, { rate = p.rate })
    sim:run(p.seconds)
  end,
}
