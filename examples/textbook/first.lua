-- Section 2.6: a constant stream and a TCP transfer cross a network of five nodes.

local ns = require "ns"

ns.scenario {
  build = function(sim)
    local sensor, server, router, monitor, client = table.unpack(sim:nodes(5))

    sim:link(sensor, router, { rate = "100Mb", delay = "5ms" })
    sim:link(server, router, { rate = "100Mb", delay = "5ms" })
    sim:link(router, client, { rate = "54Mb", delay = "10ms" })
    -- Only one direction has the shorter queue, so the two are made separately.
    local short = { model = "droptail", limit = 40 }
    sim:link(router, monitor, { rate = "54Mb", delay = "10ms", duplex = false, queue = short })
    sim:link(monitor, router, { rate = "54Mb", delay = "10ms", duplex = false })
    sim:link(monitor, client, { rate = "10Mb", delay = "15ms", duplex = false })

    sim:flow(sensor, monitor, { app = "cbr", packet_size = 1000, rate = "2Mb", start = 0.1, stop = 60.5 })
    sim:flow(server, client, { transport = "tahoe", app = "ftp", start = 0.05, stop = 60 })
    sim:run(61)
  end,
}
