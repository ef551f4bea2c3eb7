-- CUBIC and BBR, each alone on a link whose capacity follows a file. Both use most of it, but CUBIC
-- fills the buffer, so its packets wait longest when the link is slowest.
local ns = require "ns"

ns.scenario {
  sweep = { tcp = { "cubic", "bbr" } },
  params = { file = "varying_link.csv" }, -- or a Mahimahi trace
  build = function(sim, p)
    local server, phone = sim:node(), sim:node()
    sim:link(server, phone, { rate = "10Mb", delay = "20ms", queue = { model = "droptail", limit = 300 } })
    sim:capacity(server, phone, { file = p.file })
    sim:flow(server, phone, { transport = p.tcp, packet_size = 1460 })
    sim:run(30)
  end,
}
