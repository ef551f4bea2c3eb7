-- Two hundred on/off sources cross a grid of ten by ten nodes with RED queues.

local SIDE = 10

require("ns").scenario {
  build = function(sim)
    local nodes = sim:nodes(SIDE * SIDE)
    for i, node in ipairs(nodes) do
      for _, neighbour in pairs { right = i % SIDE > 0 and nodes[i + 1] or nil, below = nodes[i + SIDE] } do
        sim:link(node, neighbour, { rate = "10Mb", delay = math.random(9) / 1000, queue = "red" })
      end
    end
    for _ = 1, 200 do
      local from = math.random(#nodes)
      local to = (from + math.random(#nodes - 1) - 1) % #nodes + 1
      sim:flow(nodes[from], nodes[to], { app = "exponential", packet_size = 500, rate = "2Mb" })
    end
    sim:run(10)
  end,
}
