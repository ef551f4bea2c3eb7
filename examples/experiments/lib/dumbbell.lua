-- Some TCP flows, which start at random times, share 10 Mb/s.
return function(sim, flows, limit)
  local left, right = sim:node(), sim:node()
  sim:link(left, right, { rate = "10Mb", delay = "20ms", queue = { model = "droptail", limit = limit } })
  for _ = 1, flows do
    sim:flow(left, right, { transport = "sack", window = 1000, start = math.random() })
  end
  sim:run(20)
end
