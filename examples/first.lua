-- A TCP transfer and a stream share a bottleneck. first.tcl is the same scenario.
require("ns").scenario {
  build = function(sim)
    local server, camera, router, client = table.unpack(sim:nodes(4))
    sim:link(server, router, { rate = "10Mb", delay = "2ms" })
    sim:link(camera, router, { rate = "10Mb", delay = "2ms" })
    sim:link(router, client, { rate = "1.5Mb", delay = "20ms" })
    sim:flow(server, client, { transport = "newreno", start = 0.1 })
    sim:flow(camera, client, { app = "cbr", rate = "500kb", start = 1 })
    sim:run(5)
  end,
}
