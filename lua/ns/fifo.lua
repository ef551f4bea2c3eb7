--- A first-in, first-out list, for the packets that a module holds. `#fifo` is its length.

---@class ns.Fifo
local Fifo = {}
Fifo.__index = Fifo

---@param item any
function Fifo:push(item)
  local last = self.last + 1
  self.items[last], self.last = item, last
end

--- Takes out the oldest item, or gives nil.
---@return any
function Fifo:pop()
  local first, items = self.first, self.items
  local item = items[first]
  if first == self.last then -- starting again keeps a short list in the table's array
    items[first], self.first, self.last = nil, 1, 0
  elseif first < self.last then
    items[first], self.first = nil, first + 1
  end
  return item
end

--- The oldest item, or nil.
---@return any
function Fifo:peek()
  return self.items[self.first]
end

function Fifo:__len()
  return self.last - self.first + 1
end

---@return ns.Fifo
return function()
  return setmetatable({ items = {}, first = 1, last = 0 }, Fifo)
end
