-- ALOHA: a radio sends each packet once, without listening first.
local aloha = {
  kind = "mac",
  name = "aloha",
  doc = "Sends each packet once: at the start of the next slot, or with no slots at once",
  attributes = {
    slot = { unit = "s", default = 0, min = 0, doc = "Length of a slot; with 0 there are none" },
  },
}

function aloha:send(packet)
  local wait = self.slot > 0 and -self.sim:now() % self.slot or 0
  self:after(wait, function()
    self.current = packet
    self:transmit(packet)
  end)
end

function aloha:sent()
  self:done(self.current)
end

return aloha
