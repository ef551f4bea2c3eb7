-- DCTCP (RFC 8257), written out. The base only repairs losses and asks the sink for exact echoes of
-- the ECN marks; both hooks replace its decisions. The trace is that of the built-in DCTCP.
local dctcp = {
  kind = "congestion",
  name = "lua_dctcp",
  base = "dctcp",
  doc = "DCTCP sender, which cuts its window by the share of its data that is marked",
  attributes = { g = { default = 1 / 16, min = 0, max = 1, doc = "Weight of the latest window in share" } },
  variables = { share = { doc = "Moving average of the share of the data that is marked" } },
}

function dctcp:start()
  self.share, self.window_end, self.seen, self.marked = 1, 0, 0, 0
end

function dctcp:ack(sample)
  self.seen, self.marked = self.seen + sample.acked, self.marked + sample.marked
  if self.acked > self.window_end and self.seen > 0 then -- a whole window has been acknowledged
    self.share = self.share * (1 - self.g) + self.g * (self.marked / self.seen)
    self.window_end, self.seen, self.marked = self.highest_sent, 0, 0
  end
  if sample.may_grow and self.cwnd < self.ssthresh then
    self.cwnd = math.min(self.cwnd + sample.segments, self.ssthresh)
  elseif sample.may_grow then
    self.cwnd = self.cwnd + sample.segments / self.cwnd
  end
end

function dctcp:cut(cause)
  self.cwnd = self.cwnd * (1 - (cause == "ecn" and self.share or 1) / 2)
  self.ssthresh = self.cwnd
end

return dctcp
