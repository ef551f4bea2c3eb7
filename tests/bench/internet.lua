-- A random core with 49 hosts on each router, and a TCP flow for every ten nodes.

require("ns").scenario {
  params = { nodes = 1000 },
  build = function(sim, p)
    local routers, hosts = sim:nodes(p.nodes // 50), sim:nodes(p.nodes - p.nodes // 50)
    for i = 2, #routers do
      for peer in pairs { [math.random(i - 1)] = true, [math.random(i - 1)] = true } do
        sim:link(routers[peer], routers[i], { rate = "100Mb", delay = math.random(2, 10) / 1000 })
      end
    end
    for i, host in ipairs(hosts) do
      sim:link(routers[i % #routers + 1], host, { rate = "10Mb", delay = "1ms" })
    end
    for _ = 1, p.nodes // 10 do
      local from = math.random(#hosts)
      local to = (from + math.random(#hosts - 1) - 1) % #hosts + 1
      sim:flow(hosts[from], hosts[to], { start = math.random(0, 100) / 1000 })
    end
    sim:run(1)
  end,
}
