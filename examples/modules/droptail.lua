-- The smallest queue. With no `dequeue`, the packets that it does not drop wait in order.
local queue = {
  kind = "queue",
  name = "lua_droptail",
  doc = "First in, first out, with the limit of the built-in droptail",
  attributes = {
    limit = { unit = "packets", default = 50, min = 1, doc = "One more than the most packets that may wait" },
  },
}

function queue:enqueue(packet)
  if self.qlen + 1 >= self.limit then
    self:drop(packet)
  end
end

return queue
