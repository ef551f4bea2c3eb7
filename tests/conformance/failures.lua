-- Links and nodes that fail, under each kind of routing.

local chance = require "lib.chance"
local ns = require "ns"

ns.scenario {
  sweep = { routing = { "static", "session", "dv" } },
  replications = 8,
  build = function(sim, p)
    sim:routing(p.routing)
    local costs = chance.pick { { 1 }, { 1, 2 }, { 0.7, 1.1 } }
    local nodes, links = chance.network(sim, math.random(4, p.routing == "dv" and 7 or 14), function()
      return { cost = chance.pick(costs), queue = chance.pick { "droptail", "red", "drr", "sfq" } }
    end)
    chance.flows(sim, nodes, 3, chance.tcp)
    chance.flows(sim, nodes, 4, chance.cbr)

    local targets = { chance.pick(links).link, chance.pick(links).link }
    targets[3] = p.routing ~= "dv" and chance.pick(nodes) or nil
    for _, target in ipairs(targets) do
      sim:at(chance.time(2, 3), target, "down")
      sim:at(chance.pick { 3.5, 4 }, target, "up")
    end
    if p.routing ~= "dv" then -- a node that is cut off for long makes ns-2 count to infinity, slowly
      local periodic = { model = "periodic", start = 0.25, up_time = 1.25, down_time = 0.5, ["until"] = 5.25 }
      sim:failure(chance.pick(nodes), periodic)
    end
    sim:failure(chance.pick(links).link, { model = "exponential", start = 0.5, up_time = 1.5, down_time = 0.2 })
    sim:run(6)
  end,
}
