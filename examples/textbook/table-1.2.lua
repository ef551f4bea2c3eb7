-- Table 1.2: ten packets queue for one server. At 8 bit/s a byte takes one second.

local ns = require "ns"

ns.scenario {
  build = function(sim)
    local source, sink = sim:node(), sim:node()
    sim:link(source, sink, { rate = "8b", delay = 0 })
    sim:flow(source, sink, {
      app = "trace",
      gaps = { 0, 2, 4, 1, 6, 7, 2, 1, 3, 5 },
      sizes = { 5, 4, 1, 1, 3, 1, 1, 4, 3, 2 },
      random_start = false,
      loop = false,
    })
    sim:run(40)
  end,
}
