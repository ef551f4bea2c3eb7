-- Six sensors report to a PAN coordinator once a second, and sleep between its active parts of 61 ms.
-- Each step of the beacon order doubles the time between beacons: less energy, but more delay.
--   nsgen examples/duty_cycle.lua | nsrun | nsstat --energy --by all | nsplot -o duty_cycle.png

local ns = require "ns"

ns.scenario {
  sweep = { beacon_order = { 2, 3, 4, 5, 6 }, sleeps = { false, true } },
  replications = 3,
  build = function(sim, p)
    local places = { { 0, 0, mac = { role = "pan_coordinator" } } }
    for i = 1, 6 do
      places[i + 1] = { 7 * math.cos(i), 7 * math.sin(i), mac = { start = 4 * i } }
    end
    local nodes = sim:wireless(places, {
      mac = {
        model = "802.15.4",
        role = "device",
        beacon_order = p.beacon_order,
        superframe_order = 2,
        sleeps = p.sleeps,
        stalls = false,
      },
      routing = "direct",
      range = 15,
      initial_energy = 100,
      tx_draw = 0.052,
      rx_draw = 0.056,
      idle_draw = 0.056, -- listening costs as much as receiving
      sleep_draw = 0.00006,
    })
    for i = 2, #nodes do
      sim:flow(nodes[i], nodes[1], { app = "cbr", packet_size = 40, interval = 1, random = true, start = 40 + i })
    end
    sim:run(300)
  end,
}
