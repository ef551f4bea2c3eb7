-- A hundred NewReno flows, with round trips of 24 to 42 ms, share 1 Gb/s.

local ns = require "ns"

ns.scenario {
  params = { seconds = 10, queue = "droptail" },
  build = function(sim, p)
    if p.queue ~= "droptail" then
      ns.module("../../examples/modules/" .. p.queue:gsub("^lua_", "") .. ".lua")
    end
    local left, right = sim:node(), sim:node()
    sim:link(left, right, { rate = "1Gb", delay = "10ms", queue = { model = p.queue, limit = 1000 } })
    for i = 0, 99 do
      local server, client = sim:node(), sim:node()
      sim:link(server, left, { rate = "1Gb", delay = (i % 10 + 1) / 1000 })
      sim:link(right, client, { rate = "1Gb", delay = "1ms" })
      sim:flow(server, client, { window = 1000, start = i / 1000 })
    end
    sim:run(p.seconds)
  end,
}
