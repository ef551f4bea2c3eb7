--- How a viewer shows nodes, links and flows. None of this changes the simulation.

local check = require "ns.check"
local native = require "ns.native"

---@alias ns.Color string A name from CSS, such as "red", or "#rrggbb".
---@alias ns.Shape "circle"|"box"|"hexagon"
---@alias ns.Direction string|number As in "up" or "right-down"; or degrees anticlockwise from "right".

---@class ns.NodeStyle
---@field color? ns.Color
---@field shape? ns.Shape
---@field label? string An empty text removes it.
---@field label_color? ns.Color
---@field label_at? "up"|"down"|"left"|"right"|"up-left"|"up-right"|"down-left"|"down-right"
---@field x? number With `y`, where a wired node is drawn.
---@field y? number

---@class ns.LinkStyle
---@field color? ns.Color
---@field label? string An empty text removes it.
---@field label_color? ns.Color
---@field orient? ns.Direction Where the link's second node lies, as seen from its first.
---@field queue_at? ns.Direction Where the queue at its first node is drawn.

---@class ns.FlowStyle
---@field color? ns.Color Of the packets with the flow's id.

---@class ns.MarkStyle
---@field color? ns.Color
---@field shape? ns.Shape

local style = {}

--- Unlike `add`, the run's `show` may be called from any hook.
local show = native.show or native.add

local function write(record, options, time)
  record.t = time
  for key, value in pairs(check.options(options, "the " .. record.kind)) do
    if key == "t" or key == "removed" or record[key] ~= nil then
      native.fail(("a %s cannot have '%s' here"):format(record.kind, key), key == "t" and "use sim:at" or "take it out")
    end
    record[key] = value
  end
  show(record)
end

local function restyle(key)
  return function(time, target, options)
    if type(options) ~= "table" then
      native.fail("the style is " .. check.show(options), 'give a table, as in { color = "red" }')
    end
    write({ kind = "style", [key] = target }, options, time)
  end
end

local function mark(time, node, name, options)
  if options ~= nil and type(options) ~= "table" then
    native.fail("the mark's style is " .. check.show(options), 'give a table, as in { color = "red" }')
  end
  write({ kind = "mark", node = node, name = check.given(name, "the mark's name") }, options, time)
end

local function unmark(time, node, name)
  write({ kind = "mark", node = node, name = check.given(name, "the mark's name"), removed = true }, nil, time)
end

--- By name, and then by the kind of target. Each takes the time, or nil for now.
local COMMANDS = {
  style = { node = restyle "node", link = restyle "link", flow = restyle "flow" },
  mark = { node = mark },
  unmark = { node = unmark },
}

---@param time ns.Quantity? By default, now.
---@param text string
function style.annotate(time, text)
  write({ kind = "annotation", text = check.given(text, "the annotation") }, nil, time)
end

---@param options table A style, with its `node`, `link` or `flow`.
function style.set(options)
  write({ kind = "style" }, options)
end

local function is_flow(target)
  local meta = type(target) == "table" and getmetatable(target)
  return type(meta) == "table" and rawget(meta, "is_flow")
end

--- Returns the function for one of the commands above, and what it takes for `target`; or nothing.
---@param target any
---@param name any
function style.command(target, name)
  local by_kind = COMMANDS[name]
  if by_kind and is_flow(target) then
    return by_kind.flow, target.id
  elseif by_kind and target ~= nil then
    return by_kind[native.kind(target)], target
  end
end

--- The same as a method of `target`, which acts at once; or nil.
---@param target ns.Handle|ns.Flow
---@param name any
---@return function?
function style.method(target, name)
  local command, subject = style.command(target, name)
  return command and function(self, ...)
    if not rawequal(self, target) then
      native.fail(name .. " is a method", "call it with a colon")
    end
    command(nil, subject, ...)
  end
end

--- As `check.strict`, for a flow, which then has the method `style`.
---@generic T: table
---@param flow T
---@param complaint string
---@return T
function style.strict_flow(flow, complaint)
  local meta = getmetatable(check.strict(flow, complaint))
  local refuse = meta.__index
  meta.is_flow = true
  function meta.__index(_, key)
    return style.method(flow, key) or refuse(flow, key)
  end
  return flow
end

return style
