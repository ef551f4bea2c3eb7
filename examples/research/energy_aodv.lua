-- AODV that routes by remaining energy. A request notes the emptiest battery among its relays, and
-- a node prefers the copy for which that is fullest.
local aodv = {
  kind = "adhoc",
  base = "aodv",
  name = "energy_aodv",
  doc = "Chooses the route whose weakest relay has the most energy left",
  attributes = {
    refresh = { unit = "s", default = "10s", min = "1s", doc = "How long a source keeps a route" },
    margin = { default = 0.02, min = 0, doc = "Fraction by which a later copy of a request must be better" },
  },
  fields = { weakest = { bytes = 4 } },
}

function aodv:init()
  self.best, self.sought_at = {}, {}
end

function aodv:emit(message)
  if message.message == "request" and message.origin ~= self.id then
    message.weakest = math.min(message.weakest or math.huge, self:energy())
  end
end

-- A copy that this accepts is passed on again, or answered again with a newer sequence number.
function aodv:prefer(offer, current, message, verdict)
  if message.message ~= "request" then
    return verdict
  end
  local weakest = message.weakest or math.huge
  if current and offer.number == current.number then
    verdict = weakest > (self.best[offer.destination] or 0) * (1 + self.margin)
  end
  if verdict then
    self.best[offer.destination] = weakest
  end
  return verdict
end

-- AODV would keep a route for as long as it works, so the source gives it up now and then.
function aodv:route(_, from, target)
  local now = self.sim:now()
  if not from and target ~= self.id and now >= (self.sought_at[target] or -math.huge) + self.refresh then
    self.sought_at[target] = now
    self:remove_route(target)
  end
end

return aodv
