-- A small relative of BBR. It paces at the highest delivery rate of the last rounds, probes above
-- that in one round of eight, and keeps at most twice the path's capacity in flight.
local paced = {
  kind = "congestion",
  name = "paced",
  base = "bbr", -- so the sender leaves the window to the hooks, even after a loss
  doc = "TCP sender that paces at its estimate of the bottleneck's rate",
  attributes = { memory = { type = "integer", default = 8, min = 1, doc = "Rounds for which a rate counts" } },
  variables = { estimate = { unit = "bit/s", doc = "Highest delivery rate of the last rounds" } },
}

local STARTUP_GAIN, GAINS = 2.885, { 0.75, 1, 1, 1, 1, 1, 1, 1.25 }

function paced:start()
  self.rates, self.round, self.round_end, self.flat_rounds, self.last_estimate = { 0 }, 0, 0, 0, 0
end

-- A round ends when a segment that was sent after its beginning is acknowledged.
local function begin_round(self, sample)
  self.round, self.round_end = self.round + 1, sample.delivered
  table.insert(self.rates, 1, 0)
  self.rates[self.memory + 1] = nil
  if self.flat_rounds < 3 and self.estimate >= 1.25 * self.last_estimate then
    self.flat_rounds, self.last_estimate = 0, self.estimate
  else
    self.flat_rounds = self.flat_rounds + 1 -- after three of these, the path is full
  end
end

function paced:ack(sample)
  local rate = sample.delivery_rate
  if not rate or not sample.min_rtt or sample.app_limited and rate < self.estimate then
    return
  elseif sample.prior_delivered >= self.round_end then
    begin_round(self, sample)
  end
  self.rates[1] = math.max(self.rates[1], rate)
  self.estimate = math.max(table.unpack(self.rates))

  local path = self.estimate * sample.min_rtt / 8 -- the bytes that it holds with no queue
  local gain = self.flat_rounds < 3 and STARTUP_GAIN or GAINS[self.round % #GAINS + 1]
  if gain == 1 and sample.in_flight > 1.25 * path then
    gain = 0.75 -- drain the queue
  end
  self.pacing_rate = gain * self.estimate
  self.cwnd = math.max(math.max(gain, 2) * path / self.packet_size, 4)
end

function paced:cut() -- luacheck: no self
  -- A loss says nothing about the path's rate.
end

return paced
