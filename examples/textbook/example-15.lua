-- Examples 15.2 and 15.3: a generator's first numbers, and variables on streams of their own.

local ns = require "ns"

ns.scenario {
  name = "15.2",
  sweep = { seed = { 1, 101 } },
  build = function(sim, p)
    local generator = sim:generator { name = "generator", seed = p.seed }
    sim:at(0, generator, "draw")
    sim:at(0, generator, "draw")
    sim:run(1)
  end,
}

ns.scenario {
  name = "15.3",
  seed = 101,
  build = function(sim)
    local gap = sim:random { name = "gap", model = "exponential", mean = 5, generator = sim:generator() }
    local size = sim:random { name = "size", model = "uniform", min = 100, max = 5000, generator = sim:generator() }
    for _ = 1, 5 do
      sim:at(0, gap, "draw")
      sim:at(0, size, "draw")
    end
    sim:run(1)
  end,
}
