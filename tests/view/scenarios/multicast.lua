-- Node 0 sends to a group through node 1. Node 2 is always a member, and node 3 from 1 to 2 s.
require("ns").scenario {
  build = function(sim)
    local n = sim:nodes(4)
    for _, leaf in ipairs { n[1], n[3], n[4] } do
      sim:link(leaf, n[2], { rate = "2Mb", delay = "10ms" })
    end
    sim:multicast { model = "dense", prune_timeout = "10s" }
    local group = sim:group { members = { n[3] } }
    sim:flow(n[1], group, { rate = "1Mb", packet_size = 1000, start = 0.1 })
    sim:at(1, group, "join", n[4])
    sim:at(2, group, "leave", n[4])
    sim:run(3)
  end,
}
