--- The scenario library: `local ns = require "ns"`. docs/lua.md is its manual.

local check = require "ns.check"
local fifo = require "ns.fifo"
local flow_sizes = require "ns.flow_sizes"
local movement = require "ns.movement"
local sweep = require "ns.sweep"

local ns = {}

---@alias ns.Quantity number|string A number in bit/s, seconds or bytes, or a text such as "1.5Mb".
---@alias ns.Value number|string|boolean|table

---@class ns.Spec
---@field build fun(sim: ns.Sim, p: table<string, any>) Describes one run.
---@field name? string The script's file name, if left out.
---@field sweep? table<string, ns.Value[]> Each combination of these values is run.
---@field params? table<string, ns.Value> Parameters with one value, which `--set` can replace.
---@field replications? integer Runs of each combination, on separate random substreams.
---@field seed? integer

--- Declares a scenario. It is built after the whole script has run.
---@param spec ns.Spec
function ns.scenario(spec)
  sweep.declare(spec)
end

--- The number that a quantity stands for, in bit/s, seconds or bytes.
---@param quantity ns.Quantity
---@return number
function ns.quantity(quantity)
  return check.quantity(quantity)
end

--- What a module's file returns. docs/module-reference.md lists the hooks of each kind.
---@class ns.Module
---@field kind "queue"|"loss"|"stage"|"congestion"|"agent"|"app"|"routing"|"adhoc"|"hook"|"mac"
---@field name string
---@field doc? string
---@field tcl? string Its class under `nstcl --module`, such as "Agent/GPSR".
---@field attributes? table<string, ns.Row>
---@field variables? table<string, ns.Row>
---@field commands? table<string, function|{ run: function, doc: string?, args: ns.Row[]? }>
---@field [string] any Its hooks.

--- A module that sees the packets of one node. It needs at least one of the four functions.
--- Neighbours are given by their ids, and -1 stands for all.
---@class ns.HookModule: ns.Module
---@field ingress? fun(self: ns.Hook, packet: ns.Packet, from: integer) It has arrived.
---@field forward? fun(self: ns.Hook, packet: ns.Packet, from: integer) And it is for another node.
---@field egress? fun(self: ns.Hook, packet: ns.Packet, to: integer) It is about to leave.
---@field overhear? fun(self: ns.Hook, packet: ns.Packet, from: integer, to: integer) It was sent to another.

--- The `self` of such a module.
---@class ns.Hook
---@field node ns.Node
---@field drop fun(self: ns.Hook, packet: ns.Packet, why: string?)
---@field hold fun(self: ns.Hook, packet: ns.Packet) Keeps it, to release or drop later.
---@field release fun(self: ns.Hook, packet: ns.Packet, delay: ns.Quantity?) Lets it go on.
---@field [string] any Its attributes, variables and state.

--- A route of an ad hoc protocol. Nodes are given by their ids.
---@class ns.Route
---@field destination integer
---@field next_hop integer
---@field hops integer
---@field number? integer The destination's sequence number.
---@field expiry? number
---@field path? integer[] With DSR: from this node to the destination.

--- A module of the kind "adhoc" that changes a built-in protocol. Every hook is optional.
---@class ns.DerivedModule: ns.Module
---@field base "aodv"|"aomdv"|"dsdv"|"dsr"|"olsr"
---@field fields? table<string, { bytes: integer }> Those that it adds to packets.
---@field hear? fun(self: ns.Derived, message: ns.Packet, from: integer) It has arrived.
---@field emit? fun(self: ns.Derived, message: ns.Packet, to: integer) It is about to be sent.
---@field route? fun(self: ns.Derived, packet: ns.Packet, from: integer?, target: integer) Data has arrived.
---@field forward? fun(self: ns.Derived, packet: ns.Packet, to: integer, target: integer) Data is about to be sent.
---@field link_failed? fun(self: ns.Derived, packet: ns.Packet, to: integer)
---@field overhear? fun(self: ns.Derived, packet: ns.Packet, from: integer, to: integer)
---@field prefer? fun(self: ns.Derived, new: ns.Route, old: ns.Route?, message: ns.Packet?, verdict: boolean): boolean?
---@field choose? fun(self: ns.Derived, routes: ns.Route[], packet: ns.Packet): ns.Route?

--- The `self` of such a module.
---@class ns.Derived: ns.Hook
---@field id integer
---@field forward fun(self: ns.Derived, packet: ns.Packet, neighbour: integer, delay: ns.Quantity?)
---@field broadcast fun(self: ns.Derived, packet: ns.Packet, delay: ns.Quantity?)
---@field hand fun(self: ns.Derived, packet: ns.Packet, node: integer, delay: ns.Quantity?) Without the radio.
---@field inject fun(self: ns.Derived, packet: ns.Packet, from: integer, delay: ns.Quantity?) To its own base.
---@field message fun(self: ns.Derived, kind: string, fields: table?): ns.Packet
---@field packet fun(self: ns.Derived, data: string|integer): ns.Packet A control packet that the base ignores.
---@field route_to fun(self: ns.Derived, node: integer): ns.Route?
---@field routes fun(self: ns.Derived, node: integer?): ns.Route[]
---@field set_route fun(self: ns.Derived, route: ns.Route|{ path: integer[] })
---@field remove_route fun(self: ns.Derived, node: integer)
---@field lose_neighbour fun(self: ns.Derived, node: integer)
---@field position fun(self: ns.Derived): number, number, number
---@field energy fun(self: ns.Derived): number

--- A variant of one-way TCP. All but `grow` and `cut` need the base "cubic", "dctcp" or "bbr".
---@class ns.CongestionModule: ns.Module
---@field base? "newreno"|"reno"|"sack"|"tahoe"|"cubic"|"dctcp"|"bbr"
---@field grow? fun(self: ns.Sender, segments: integer, rtt: number) The window may grow.
---@field cut? fun(self: ns.Sender, cause: "loss"|"ecn"|"timeout") Sets `cwnd` and `ssthresh`.
---@field ack? fun(self: ns.Sender, sample: ns.AckSample) Takes each acknowledgement, in place of the base.
---@field start? fun(self: ns.Sender) The first segment of data is about to leave.
---@field recovered? fun(self: ns.Sender) All that was in flight at the last cut is acknowledged.
---@field undo? fun(self: ns.Sender) The last cut was needless, and is about to be taken back.
---@field resume? fun(self: ns.Sender) Sending resumes, with nothing in flight.

--- The `self` of such a module.
---@class ns.Sender
---@field cwnd number In segments.
---@field ssthresh integer In segments.
---@field pacing_rate number In bit/s of data; 0 leaves the pacing to the base.
---@field base fun(self: ns.Sender) In `ack` or `cut`: does what the base would have done.
---@field [string] any Its attributes, variables and state.

--- What one acknowledgement has told. Amounts are bytes of data, without headers.
---@class ns.AckSample
---@field now number
---@field segments integer Newly acknowledged.
---@field acked integer The same in bytes.
---@field marked integer `acked` if it echoes an ECN mark, or else 0.
---@field lost integer Taken for lost since the last sample.
---@field in_flight integer
---@field delivered integer Acknowledged so far.
---@field prior_delivered integer `delivered` when the newest of these segments was sent.
---@field rtt? number
---@field min_rtt? number
---@field delivery_rate? number In bit/s.
---@field app_limited boolean The application had too little to send when that segment left.
---@field may_grow boolean
---@field phase "open"|"reduced"|"recovering"|"timed_out"

---@class ns.Packet
---@field type string
---@field size integer
---@field payload integer
---@field flow integer
---@field seq integer
---@field uid integer
---@field src integer
---@field sport integer
---@field dst integer
---@field dport integer
---@field ttl integer
---@field dscp integer
---@field sent_at number
---@field queued_at? number
---@field ecn_capable boolean
---@field marked boolean
---@field is_fragment boolean
---@field [string] any Its methods, and the fields of its header: see `nsrun --describe packet`.

---@class ns.Row
---@field type? "number"|"integer"|"flag"|"choice"|"text"|"numbers"|"random"|"node"|"object"
---@field unit? "bit/s"|"s"|"bytes"|"packets"
---@field default? ns.Value
---@field min? ns.Quantity
---@field max? ns.Quantity
---@field choices? string[]
---@field fixed? boolean
---@field doc? string
---@field tcl? string Its name under `nstcl --module`, if that is not its own with an underscore.
---@field name? string Of a command's argument.

--- Gives a module to every scenario of this script; or, inside a build function, to that run.
---@param module string|ns.Module The name of its file, or its table.
function ns.module(module)
  sweep.add_module(module)
end

--- An empty first-in, first-out list.
---@return ns.Fifo
function ns.fifo()
  return fifo()
end

--- A published distribution of flow sizes in bytes, as the options of `sim:random`.
---@param name "web_search"|"data_mining"
---@return table
function ns.flow_sizes(name)
  return flow_sizes.get(name)
end

--- Random-waypoint movement, for `sim:wireless`.
---@param options ns.WaypointOptions
---@return ns.Movement
function ns.waypoints(options)
  return movement.waypoints(options)
end

--- The movement in a file that ns-2's `setdest`, SUMO or BonnMotion has written.
---@param path string
---@return ns.Movement
function ns.movement(path)
  return require "ns.movement_file"(path)
end

return check.strict(ns, "ns has no function")
