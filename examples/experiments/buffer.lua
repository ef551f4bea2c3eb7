-- What does a longer queue buy, and cost?

local dumbbell = require "lib.dumbbell"

require("ns").scenario {
  sweep = { limit = { 5, 10, 25, 50, 100 } },
  replications = 4,
  build = function(sim, p)
    dumbbell(sim, 3, p.limit)
  end,
}
