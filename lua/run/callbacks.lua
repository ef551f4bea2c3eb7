--- The methods of `sim` that take functions or look at the run. It stands in for ns.callbacks.

local check = require "ns.check"
local native = require "ns.native"

local callbacks = { now = native.now, earliest = native.now, stop = native.stop, object = native.find }

function callbacks.timer(fn)
  return native.timer(fn, callbacks.sim)
end

function callbacks.after(delay, fn)
  return callbacks.timer(fn):start(delay)
end

--- A time that has passed only by a rounding error is now.
local function future(time, what)
  local seconds = check.amount(time, what, 0)
  return seconds >= native.now() * (1 - 1e-14) and seconds or check.amount(time, what, native.now())
end

function callbacks.at(time, fn)
  return callbacks.timer(fn):start_at(future(time, "the time"))
end

--- The calls fall on start + n * interval, so that no error builds up.
function callbacks.repeating(argument, interval, fn, start)
  local count, timer = 0, nil
  interval = check.amount(interval, "the interval", 1e-12)
  start = start and future(start, "the start") or native.now() + interval
  if type(fn) ~= "function" then
    native.fail("every has " .. check.show(fn) .. " to call", "give it a function")
  end
  timer = native.timer(function()
    count = count + 1
    timer:start_at(start + count * interval)
    if fn(argument) == false then
      timer:cancel()
    end
  end, argument)
  return timer:start_at(start)
end

function callbacks.every(interval, fn, start)
  return callbacks.repeating(callbacks.sim, interval, fn, start)
end

function callbacks.on(object, event, fn)
  native.watch(object, event, function(facts)
    return fn(callbacks.sim, facts)
  end)
end

function callbacks.record(name, facts)
  native.record(name, check.options(facts, "the facts"))
end

function callbacks.flush() end

return callbacks
