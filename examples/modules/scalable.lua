-- Scalable TCP (Tom Kelly, 2003). A large window grows by a fixed share in each round trip, so the
-- time to recover from a loss does not depend on the link's rate.
local scalable = {
  kind = "congestion",
  name = "scalable",
  base = "newreno",
  doc = "TCP sender with multiplicative increase and a gentle decrease",
  attributes = {
    gain = { default = 0.01, min = 0, max = 1, doc = "What each acknowledged segment adds to a large window" },
    keep = { default = 0.875, min = 0.1, max = 1, doc = "The share of a large window that a loss leaves" },
    small_window = { unit = "packets", default = 16, doc = "Below this, it behaves as NewReno does" },
  },
}

function scalable:grow(segments)
  local cwnd = self.cwnd
  if cwnd < self.ssthresh then
    self.cwnd = cwnd + 1
  else
    self.cwnd = cwnd + segments * math.max(self.gain, 1 / cwnd)
  end
end

function scalable:cut()
  local window = math.min(self.cwnd, self.window)
  self.ssthresh = math.max(window * (window < self.small_window and 0.5 or self.keep), 2)
  self.cwnd = self.ssthresh
end

return scalable
