-- Radios 0 and 2 cannot hear each other, so their frames collide at 1. Radio 3 goes 100 m north from 1 s on, at
-- 50 m/s. Radio 4 is far away, and its battery of 10 J idles away at 4 W.
require("ns").scenario {
  build = function(sim)
    local options = { routing = "aodv", range = 250, sense_range = 250, initial_energy = 10, rts_threshold = 3000 }
    local n = sim:wireless({ { 100, 100 }, { 300, 100 }, { 500, 100 }, { 300, 200 }, { 900, 400 } }, options)
    sim:at(0, n[5], "set", { idle_draw = 4 })
    sim:flow(n[1], n[3], { app = "cbr", packet_size = 512, interval = 0.05, start = 0.5 })
    sim:flow(n[3], n[2], { app = "cbr", packet_size = 512, interval = 0.05, start = 1 })
    sim:at(1, n[4], "setdest", 300, 300, 50)
    sim:run(4)
  end,
}
