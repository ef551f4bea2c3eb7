-- Do more flows fill a link with a short queue better?

local dumbbell = require "lib.dumbbell"

require("ns").scenario {
  sweep = { flows = { 1, 2, 4, 8, 16 } },
  replications = 4,
  build = function(sim, p)
    dumbbell(sim, p.flows, 10)
  end,
}
