#!/usr/bin/env bats
# nstcl --module: Lua modules in the scripts of ns-2.

source "$BATS_TEST_DIRNAME/common.bash"

modules=$root/examples/modules

# line QUEUE: a script in which 0 sends to 2 through 1, whose link is slow. More comes from stdin.
line() {
    cat >s.tcl <<END
set ns [new Simulator]
\$ns trace-all [open out.tr w]
foreach i {0 1 2} { set n(\$i) [\$ns node] }
\$ns duplex-link \$n(0) \$n(1) 10Mb 1ms DropTail
\$ns duplex-link \$n(1) \$n(2) 1Mb 10ms $1
$(cat)
\$ns at 2 {exit 0}
\$ns run
END
}

# Ten packets of 1000 bytes, 1 ms apart.
burst() {
    cat <<'END'
set cbr [[$ns create-connection UDP $n(0) Null $n(2) 1] attach-app Traffic/CBR]
$cbr set packetSize_ 1000
$cbr set interval_ 0.001
$cbr set maxpkts_ 10
$ns at 0.1 {$cbr start}
END
}

arrivals() {
    awk '$1 == "r" && $4 == 2' out.tr | wc -l
}

@test "a queue is Queue/NAME, and takes queue-limit" {
    { burst && echo "\$ns queue-limit \$n(1) \$n(2) 4"; } | line DropTail
    nstcl s.tcl
    mv out.tr stock.tr
    sed -i '/10ms/s/DropTail/lua_droptail/' s.tcl
    nstcl --module "$modules/droptail.lua" s.tcl
    cmp stock.tr out.tr
    # One is sent at once, three wait, and one more gets in when the first has taken its 8 ms.
    same "$(arrivals)" 5
}

@test "a module takes the place of the class that it names, with ns-2's names for its attributes" {
    cat >every.lua <<'END'
local queue = { kind = "queue", name = "every", tcl = "Queue/DropTail",
  attributes = { period = { default = 2, type = "integer", tcl = "nth_" } }, variables = { seen = {} } }
function queue:enqueue(packet)
  self.seen = self.seen + 1
  if self.seen % self.period == 0 then self:drop(packet) end
end
return queue
END
    { burst && echo "\$ns at 1 { puts [[[\$ns link \$n(1) \$n(2)] queue] set seen_] }"; } | line DropTail
    sed -i '1i Queue/DropTail set nth_ 5' s.tcl
    # The first link drops the fifth and the tenth, and the second the fifth of the other eight.
    same "$(nstcl --module every.lua s.tcl)" 8
    same "$(arrivals)" 7
}

@test "a hook goes on a node, and its commands work before and during the run" {
    cat >gate.lua <<'END'
local gate = { kind = "hook", name = "gate", variables = { dropped = {} }, commands = {
  shut = { args = { { name = "after", type = "integer" } }, run = function(self, after) self.after_count = after end },
  count = function(self) return self.dropped end } }
function gate:forward(packet)
  if packet.seq >= self.after_count then self.dropped = self.dropped + 1 self:drop(packet) end
end
function gate:finish() print("dropped " .. math.tointeger(self.dropped)) end
return gate
END
    { burst && cat <<'END'; } | line DropTail
set gate [new Hook/gate]
$gate attach $n(1)
$gate shut 3
$ns at 1 { puts [$gate count] }
END
    same "$(nstcl --module gate.lua s.tcl 2>said)" 7
    same "$(cat said)" "dropped 7"
    same "$(arrivals)" 3
    nstcl --jsonl --module gate.lua s.tcl 2>said | nsstat --loss | holds '.delivered == 3 and .dropped_hook == 7'
}

@test "a congestion control is Agent/TCP/NAME, and an error model ErrorModel/NAME" {
    cat >fixed.lua <<'END'
return { kind = "congestion", name = "fixed", attributes = { segments = { default = 1 } },
  grow = function(self) self.cwnd = self.segments end }
END
    echo 'return { kind = "loss", name = "never", hits = function() return false end }' >never.lua
    line DropTail <<'END'
set tcp [$ns create-connection TCP/fixed $n(0) TCPSink $n(2) 1]
$tcp set segments_ 3
$ns lossmodel [new ErrorModel/never] $n(1) $n(2)
$ns at 0 {[$tcp attach-app FTP] start}
$ns at 1 {puts [$tcp set cwnd_]}
END
    same "$(nstcl --module fixed.lua --module never.lua s.tcl)" 3
}

@test "an agent and an application can be modules" {
    cat >echo.lua <<'END'
return { kind = "agent", name = "echo", tcl = "Agent/Echo", variables = { got = {} },
  receive = function(self, packet) self.got = self.got + packet.size end,
  message = function(self, size) self:send(self:packet(size)) end }
END
    cat >twice.lua <<'END'
return { kind = "app", name = "twice", attributes = { size = { default = 1, unit = "bytes" } },
  commands = { start = function(self) self:send(self.size) self:send(self.size) end, stop = function() end } }
END
    line DropTail <<'END'
lassign [$ns create-connection-list Echo $n(0) Echo $n(2) 1] near far
set app [$near attach-app twice]
$app set size_ 300
$ns at 0.1 {$app start}
$ns at 1 {puts [$far set got_]}
END
    same "$(nstcl --module echo.lua --module twice.lua s.tcl)" 600
}

@test "rtproto takes a module of wired routing" {
    echo 'return { kind = "routing", name = "onward", attributes = { step = { default = 0, type = "integer" } },
      next_hop = function(self, node) return node + self.step end }' >onward.lua
    { burst && echo "Agent/rtProto/onward set step_ 1; \$ns rtproto onward"; } | line DropTail
    nstcl --module onward.lua s.tcl
    same "$(arrivals)" 10
}

@test "-adhocRouting takes a module's name" {
    cat >s.tcl <<'END'
set ns [new Simulator]
create-god 3
$ns node-config -adhocRouting flood
foreach i {0 1 2} { set n($i) [$ns node]; $n($i) set X_ [expr {200 * $i}] }
set cbr [[$ns create-connection UDP $n(0) Null $n(2) 1] attach-app Traffic/CBR]
$cbr set interval_ 0.1
$cbr set maxpkts_ 5
$ns at 0.1 {$cbr start}
$ns at 2 {exit 0}
$ns run
END
    nstcl --jsonl --module "$modules/flood.lua" s.tcl | nsstat --loss --hops | holds '.delivered == 5 and .hops == 2'
    refused 1 "s.tcl:3: there is no routing protocol 'flood'; if a patch" nstcl s.tcl
}

@test "an unknown class points to modules" {
    echo 'new Agent/GPSR' >s.tcl
    refused 1 "s.tcl:1: there is no class 'Agent/GPSR'" nstcl s.tcl
    refused 1 "nstcl --module FILE.lua" nstcl s.tcl
    echo 'Agent/GPSR set planar_type_ 1' >s.tcl
    refused 1 "s.tcl:1: there is no class 'Agent/GPSR'" nstcl s.tcl
    same "$(nstcl s.tcl 2>&1 | wc -l || true)" 1
}

@test "a wrong module is refused with its place" {
    burst | line bad
    refused 1 "missing.lua" nstcl --module missing.lua s.tcl
    echo 'local x = 1' >bad.lua
    refused 1 "bad.lua: this file declares no module" nstcl --module bad.lua s.tcl
    echo 'return { kind = "queue", name = "bad", tcl = "Agent/Bad", enqueue = function() end }' >bad.lua
    refused 1 "is no Tcl class for a module of the kind queue" nstcl --module bad.lua s.tcl
    sed -i 's,Agent/Bad,Queue/DropTail/PriQueue,' bad.lua
    refused 1 "cannot be the class Queue/DropTail/PriQueue" nstcl --module bad.lua s.tcl
    printf 'return { kind = "queue", name = "bad",\n enqueue = function() error "no" end }' >bad.lua
    refused 1 "bad.lua:2:" nstcl --module bad.lua s.tcl
    echo 'return { kind = "queue", name = "bad", enqueue = function() while true do end end }' >bad.lua
    refused 1 "instructions" nstcl --module bad.lua s.tcl
}

@test "the black hole works from a Tcl script, on one node or in place of Agent/AODV" {
    cp "$root"/examples/research/black_hole.{lua,tcl} .
    same "$(nstcl --module black_hole.lua black_hole.tcl honest)" "delivered 50 of 50"
    same "$(nstcl --module black_hole.lua black_hole.tcl)" $'delivered 0 of 50\nswallowed 50'

    # The commonest patch adds a command to AODV itself.
    cat >patch.lua <<'END'
return { kind = "adhoc", base = "aodv", name = "patched", tcl = "Agent/AODV",
  commands = { malicious = function(self) self.is_malicious = true end },
  route = function(self, packet, from) if from and self.is_malicious then self:drop(packet, "attack") end end }
END
    sed -i '1a set argv honest' black_hole.tcl
    same "$(nstcl --module patch.lua black_hole.tcl)" "delivered 50 of 50"
    sed -i "s/^.ns run/[\$node(2) set ragent_] malicious\n&/" black_hole.tcl
    same "$(nstcl --module patch.lua black_hole.tcl)" "delivered 0 of 50"
    refused 1 "nstcl --module FILE.lua" nstcl black_hole.tcl
}

@test "a module's drop is not read back from ns-2's trace as an overflow" {
    cp "$root"/examples/research/black_hole.{lua,tcl} .
    sed -i "s/^set field/\$ns trace-all [open out.tr w]\n\$ns node-config -agentTrace ON -routerTrace ON\n&/" black_hole.tcl
    nstcl --module black_hole.lua black_hole.tcl
    nsstat --loss out.tr | holds '.dropped == 50 and .dropped_unknown == 50'
}
