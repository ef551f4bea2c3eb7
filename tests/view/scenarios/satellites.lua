-- Lisbon sends to Cairo through a polar constellation, for long enough to need hand-offs.
require("ns").scenario {
  build = function(sim)
    sim:constellation { planes = 6, satellites = 11, altitude = 780, inclination = 86.4, spacing = 31.6 }
    local lisbon = sim:terminal { latitude = 38.7, longitude = -9.1, rate = "1.5Mb", elevation_mask = 8.2 }
    local cairo = sim:terminal { latitude = 30, longitude = 31.2, rate = "1.5Mb", elevation_mask = 8.2 }
    sim:flow(lisbon, cairo, { app = "cbr", packet_size = 1000, interval = 20, start = 5 })
    sim:run(900)
  end,
}
