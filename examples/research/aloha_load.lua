-- 100 radios offer a 1 Mb/s channel more and more. Slotted ALOHA carries at most 1/e of that rate,
-- and pure ALOHA half as much.
--   nsgen examples/research/aloha_load.lua | nsrun | nsstat --throughput --by all | nsplot -o aloha.png

local ns = require "ns"

ns.module "aloha.lua"

local SENDERS = 100
local AIRTIME = 0.008 -- of 1000 bytes at 1 Mb/s
local GUARD = 1e-6 -- for the way to the receiver

ns.scenario {
  name = "aloha",
  sweep = { access = { "slotted", "pure" }, load = { 0.1, 0.25, 0.5, 0.75, 1, 1.5, 2, 3 } },
  build = function(sim, p)
    -- All are equally far from the receiver, so no frame survives another.
    local places = { { 0, 0 } }
    for i = 1, SENDERS do
      local angle = 2 * math.pi * i / SENDERS
      places[i + 1] = { 50 * math.cos(angle), 50 * math.sin(angle) }
    end
    local mac = { model = "aloha", rate = "1Mb", slot = p.access == "slotted" and AIRTIME + GUARD or 0 }
    local nodes = sim:wireless(places, { routing = "direct", arp = false, mac = mac })
    for i = 2, #nodes do
      sim:flow(nodes[i], nodes[1], { app = "poisson", packet_size = 1000, interval = SENDERS * AIRTIME / p.load })
    end
    sim:run(40)
  end,
}
