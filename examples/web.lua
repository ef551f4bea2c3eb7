-- Web traffic over a bottleneck. Two delay boxes give each connection a round trip of its own.
--   nsgen examples/web.lua | nsrun --events none | nsstat --http --cdf | nsplot --log-x -o web.png

local ns = require "ns"

ns.scenario {
  sweep = { link = { "3Mb", "5Mb", "100Mb" } },
  params = { rate = 40, seconds = 200 },
  build = function(sim, p)
    local clients, near, far, servers = sim:node(), sim:node(), sim:node(), sim:node()
    sim:link(clients, near, { rate = "1Gb", delay = 0 })
    sim:link(near, far, { rate = p.link, delay = "1ms" })
    sim:link(far, servers, { rate = "1Gb", delay = 0 })
    for side, box in pairs { client = near, server = far } do
      sim:delay_box(box, {
        from = clients,
        to = servers,
        delay = { model = "packmime_path_delay", rate = p.rate, side = side, generator = sim:generator() },
      })
    end
    sim:web(clients, servers, { rate = p.rate, http = "1.1", transport = { variant = "sack", segment_size = 1460 } })
    sim:run(p.seconds)
  end,
}
