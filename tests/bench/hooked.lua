-- AODV with hooks that read every control message, and change none.
local hooked = { kind = "adhoc", base = "aodv", name = "hooked", tcl = "Agent/Hooked" }

function hooked:init()
  self.hops = 0
end

function hooked:hear(message)
  if message.message == "request" then
    self.hops = self.hops + message.hops
  end
end

hooked.emit = hooked.hear

return hooked
