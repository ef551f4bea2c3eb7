-- Ten packets of 1000 bytes come at once to a link of 1 Mb/s and 20 ms. One leaves, four wait, and five
-- are dropped. Packet n, from 0, leaves at 100 + 8n ms and arrives 28 ms later.
require("ns").scenario {
  name = "burst",
  build = function(sim)
    local a, b = sim:node(), sim:node()
    a:style { x = 0, y = 0 }
    b:style { x = 100, y = 0 }
    sim:link(a, b, { rate = "1Mb", delay = "20ms", queue = { model = "droptail", limit = 5 } })
    local udp = sim:agent(a, { model = "udp", flow = 1 })
    sim:connect(udp, sim:agent(b, "null"))
    sim:style { flow = 1, color = "#008040" }
    sim:at(0.1, udp, "send", "10kB")
    sim:run(0.2)
  end,
}
