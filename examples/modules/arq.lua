-- Stop-and-wait ARQ. The link's after_link error models judge each attempt.
local DELAYS = { immediate = 0, delayed = 1, round_trip = 2 }

local arq = {
  kind = "stage",
  name = "lua_arq",
  doc = "Sends a packet again until it gets through",
  attributes = {
    retry_limit = { type = "integer", default = 3, min = 0, doc = "The most attempts after the first" },
    feedback = {
      choices = { "immediate", "delayed", "round_trip" },
      default = "immediate",
      doc = "The outcome is known when the last bit leaves, or one or two of the link's delays later",
    },
  },
  variables = {
    retransmissions = { unit = "packets", doc = "Attempts after the first, of all packets" },
  },
}

local function attempt(self)
  self.sent:start(self:transmission_time(self.packet))
end

local function on_sent(self)
  if not self:is_hit(self.packet) then
    self:pass(self.packet)
    self.packet = nil
  end
  self.answered:start(DELAYS[self.feedback] * self.link.delay)
end

local function on_answered(self)
  if self.packet and self.retries < self.retry_limit then
    self.retries, self.retransmissions = self.retries + 1, self.retransmissions + 1
    return attempt(self)
  elseif self.packet then
    self:drop(self.packet, "retry_limit")
  end
  self:resume()
end

function arq:init()
  self.sent, self.answered = self:timer(on_sent), self:timer(on_answered)
end

function arq:send(packet)
  self.packet, self.retries = packet, 0
  attempt(self)
end

return arq
