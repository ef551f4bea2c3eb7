-- The network of example 10.1, which chapters 13 and 14 build on: three nodes, each two joined by
-- 5 Mb/s and 2 ms. Returns the two that talk.
return function(sim, queue)
  local sender, bystander, receiver = sim:node(), sim:node(), sim:node()
  sim:link(sender, bystander, { rate = "5Mb", delay = "2ms" })
  sim:link(bystander, receiver, { rate = "5Mb", delay = "2ms" })
  sim:link(sender, receiver, { rate = "5Mb", delay = "2ms", queue = queue })
  return sender, receiver
end
