-- A thousand short flows between the pods of a fat tree, spread by ECMP. Nodes 0 to 3 are the cores.

local ns = require "ns"

ns.scenario {
  build = function(sim)
    local net = sim:fat_tree { k = 4, link = { rate = "1Gb", delay = "10us" } }
    sim:routing "ecmp"
    for i = 1, 1000 do
      local from = math.random(4)
      local to = (from + math.random(3) - 1) % 4 + 1
      local options = { transport = "cubic", size = "20kB", start = i * 0.0001 }
      sim:flow(net.pods[from][math.random(4)], net.pods[to][math.random(4)], options)
    end
    sim:run(1)
  end,
}
