#!/usr/bin/env bats
# Congestion modules on the sender of CUBIC, DCTCP and BBR, and their examples.
source "$BATS_TEST_DIRNAME/common.bash"

examples=$BATS_TEST_DIRNAME/../examples/research

# module BASE: writes m.lua, a module `m` whose hooks are on stdin, from line 2 on.
module() {
    {
        echo "local m = { kind = 'congestion', name = 'm', base = '$1' }"
        cat
        echo 'return m'
    } >m.lua
}

# path OPTIONS [MORE]: one flow of m for 1 s, on 10 Mb/s and a round trip of 20 ms.
path() {
    script s.lua <<LUA
require("ns").module "m.lua"
sim:link(a, b, { rate = "10Mb", delay = "10ms", queue = { model = "droptail", limit = 1000 } })
local flow = sim:flow(a, b, { transport = "m", $1 }) ${2:-}
sim:run(1)
LUA
    nsgen s.lua | nsrun >t
}

# crowd TRANSPORT: the packets of long and short flows that meet losses, marks and an outage.
crowd() {
    script s.lua <<LUA
require("ns").module "m.lua"
local link = sim:link(a, b, { rate = "5Mb", delay = "5ms", queue = { model = "step", mark_above = 10, limit = 20 } })
sim:loss(a, b, { model = "uniform", rate = 0.01 })
sim:flow(a, b, { transport = "$1", ecn = true })
sim:flow(a, b, { transport = "$1", app = "telnet", interval = 0.3 })
${2:-}
sim:at(1, link, "down") sim:at(1.5, link, "up")
sim:run(3)
LUA
    nsgen s.lua | nsrun --headers | grep -v '"flow_info"' | cksum
}

@test "a module with no hook is its base, byte for byte, also among pooled flows" {
    for base in cubic dctcp bbr; do
        module "$base" </dev/null
        arrivals='sim:arrivals(a, b, { load = 0.2, size = "20kB", transport = "%s" })'
        same "$(crowd m "${arrivals/\%s/m}")" "$(crowd "$base" "${arrivals/\%s/$base}")"
    done
}

@test "a module whose hooks only call self:base() is its base" {
    for base in cubic dctcp bbr; do
        module "$base" <<'LUA'
function m:ack() self:base() end
function m:cut() self:base() end
for _, hook in ipairs { "start", "recovered", "undo", "resume" } do m[hook] = function() end end
LUA
        same "$(crowd m)" "$(crowd "$base")"
    done
}

@test "DCTCP in Lua has the fingerprint of the built-in one, and holds the queue at the threshold" {
    nsgen --set tcp=dctcp,lua_dctcp --set threshold=20 --set seconds=0.1 "$examples/dctcp_threshold.lua" | nsrun --events none >t
    of end .fingerprint | holds 'length == 2 and .[0] == .[1]'
    near "$(of link 'select(.from == 0 and .to == 1) | .qlen_integral / .t')[1]" 20 0.2
    sed 's/lua_dctcp/m/' "$examples/dctcp.lua" >m.lua
    same "$(crowd m)" "$(crowd dctcp)"
}

@test "a sample has the bytes, the round trip and the delivery rate" {
    module cubic <<<'function m:ack(sample) self:record("sample", sample) self.cwnd = 50 end'
    path ''
    # The first segment and its ACK: 20 ms, and 1040 + 40 bytes at 10 Mb/s.
    first=$(of sample . | jq -c '.[0]')
    holds '[.segments, .acked, .marked, .lost, .in_flight, .delivered - .prior_delivered, .phase] == [1, 1000, 0, 0, 9000, 1000, "open"]' <<<"$first"
    near "$first.rtt" 0.020864 1e-9
    # A full link delivers 1000 bytes of data in each 1040, and 50 segments take 41.6 ms.
    last=$(of sample . | jq -c '.[-1]')
    near "$last.delivery_rate" '1e7 / 1.04' 1e-6
    near "$last.rtt" 0.0416 1e-6
    holds '.in_flight == 49000 and .app_limited == false and .may_grow' <<<"$last"
    path 'app = "cbr", rate = "1Mb", packet_size = 1000'
    of sample .app_limited | holds '.[20:] | length > 0 and all'
}

@test "the samples count each byte that is lost or marked, and the hooks come in order" {
    module dctcp <<'LUA'
function m:ack(sample) self:record("sample", sample) self:base() end
function m:cut(cause) self:record("hook", { what = cause }) self:base() end
for _, hook in ipairs { "start", "recovered", "resume" } do
  m[hook] = function(self) self:record("hook", { what = hook }) end
end
LUA
    path 'size = "100kB"' 'sim:loss(a, b, { model = "list", packets = { 20, 21, 22 } }) sim:at(0.9, flow.app, "send", 1)'
    same "$(of sample .lost | jq add)" 3000
    same "$(of sample .acked | jq add)" 101000
    same "$(of hook .what)" '["start","loss","recovered","resume"]'
    path 'size = "100kB"' 'sim:loss(a, b, { model = "list", packets = { 20, 21 }, mark = true })'
    same "$(of sample .marked | jq add)" 2000
    same "$(of hook .what)" '["start","ecn","recovered"]'
}

@test "undo tells of a cut for a segment that was only late" {
    module cubic <<<'function m:undo() self:record("undone") end'
    path 'size = "200kB"' 'require("ns").module { kind = "hook", name = "late", egress = function(self, packet)
  if packet.seq == 40 and not self.done then self.done = true self:release(packet, "12ms") end
end } sim:hook(a, "late")'
    same "$(of undone 1)" '[1]'
}

@test "a pacing rate spaces the segments, and a new one holds at once" {
    for base in cubic bbr; do
        module "$base" <<'LUA'
function m:start()
  self.pacing_rate = 1
  self:after(0.5, function() self.pacing_rate = "800kb" end)
end
LUA
        path ''
        # One segment leaves at the start, and then one in each 10 ms from 0.52 s on.
        times=$(of send 'select(.type == "tcp" and .seq > 1) | .t')
        near "$times | length" 48 0
        near "$times | (.[-1] - .[0]) / 47" 0.01 1e-9
    done
}

@test "grow and cut work on CUBIC's sender, with no cap on the window" {
    module cubic <<'LUA'
function m:grow(segments) self.cwnd = math.min(self.cwnd + segments, 100) end
function m:cut() self:record("cut", { cwnd = self.cwnd }) self.cwnd, self.ssthresh = 40, 60 end
function m:recovered() self:record("after", { cwnd = self.cwnd, ssthresh = self.ssthresh }) end
LUA
    path '' 'sim:loss(a, b, { model = "list", packets = { 500 } })'
    same "$(of cut .cwnd) $(of after '.cwnd, .ssthresh')" '[100] [40,60]'
}

@test "a module that the inherited window of 20 holds back is warned once" {
    module newreno <<<'function m:grow() self.base = 1 self.cwnd = self.cwnd + self.base end'
    path '' 'sim:flow(a, b, { transport = "m" })' 2>err
    same "$(wc -l <err)" 1
    contains "$(cat err)" 'warning: m is held back by the window of 20 segments'
    path 'window = 20' 2>err
    path 'app = "cbr", rate = "100kb"' 2>>err
    empty "$(cat err)"
}

@test "a wrong hook gets an error with its file and line" {
    wrong() {
        module "$1" <<<"$2"
        refused 1 "$3" path '' 'sim:loss(a, b, { model = "list", packets = { 20 } })'
        contains "$stderr" "${4:-m.lua:2}"
    }
    wrong cubic 'function m:ack(sample) self.cwnd = sample.akced + 1 end' akced
    wrong cubic 'function m:ack() self.cwnd = 0 / 0 end' cwnd
    wrong bbr 'function m:ack() self.pacing_rate = {} end' pacing_rate
    wrong bbr 'function m:ack() self:base() self:base() end' 'nothing to do here'
    wrong cubic 'function m:ack() self:after(0, function() self:base() end) end' 'nothing to do here'
    wrong cubic 'function m:start() self:base() end' 'nothing to do here'
    wrong cubic 'function m:cut() self.base({}) end' 'call it with a colon'
    wrong dctcp 'function m:ack() self.window = 5 end' "'ack' cannot set an attribute"
    wrong dctcp 'function m:ack() self.alpha = 0 end' read-only
    wrong cubic 'function m:ack() while true do end end' instructions
    wrong cubic 'function m:recovered() local t = {} for i = 1, 1e4 do t[i] = ("x"):rep(1e6) end end' 'its limit'
    wrong newreno 'function m:ack() end' "the base newreno never calls 'ack'" m.lua
    wrong bbr 'function m:grow() end' "the base bbr never calls 'grow'" m.lua
    wrong cubic 'function m:grow() end function m:ack() end' "both 'grow' and 'ack'" m.lua
}

@test "a module can have 32 attributes on the largest base" {
    module bbr <<<'m.attributes = {} for i = 1, 32 do m.attributes["a" .. i] = { default = i } end'
    path 'a32 = 1'
    of flow .delivered | holds 'all(. > 0)'
}

@test "the paced controller keeps its rate in spite of loss, and leaves the buffer nearly empty" {
    nsgen --set tcp=paced,cubic --set loss=0,0.01 "$examples/paced_loss.lua" | nsrun --events none |
        nsstat --utilisation --queue 2>/dev/null | jq -sc 'map(select(.from == 0) | {"\(.params.tcp) \(.params.loss)": .}) | add' >rows
    # The path holds 67 packets. By Mathis's formula, 1% of loss leaves CUBIC about a fifth of the link.
    holds '.["paced 0"].utilisation > 0.95 and .["paced 0"].qlen < 20 and .["cubic 0"].qlen > 200' rows
    holds '.["paced 0.01"].utilisation > 0.9 and .["cubic 0.01"].utilisation < 0.3' rows
}

@test "on a varying link CUBIC and BBR both use the capacity, and BBR waits far less" {
    nsgen "$examples/varying_link.lua" | nsrun --events none | nsstat --utilisation --queue 2>/dev/null |
        jq -sc 'map(select(.from == 0) | {(.params.tcp): .}) | add' >rows
    holds '.cubic.utilisation > 0.9 and .bbr.utilisation > 0.9 and .bbr.wait < .cubic.wait / 4' rows
}

@test "the published flow sizes have their published means" {
    # pFabric's scripts take 1138 and 5117 packets of 1460 bytes. The first table's own mean is 1141.
    for row in 'web_search 1138 0.003' 'data_mining 5117 0.0001'; do
        read -r name packets fraction <<<"$row"
        script s.lua <<LUA
sim:link(a, b, { rate = "1Gb", delay = "1ms" })
sim:arrivals(a, b, { load = 0.1, size = "$name" })
local sizes = sim:random(require("ns").flow_sizes "$name")
sim:at(0, function(sim)
  local sum = 0
  for _ = 1, 100000 do sum = sum + sizes:draw() end
  sim:record("drawn", { mean = sum / 100000 })
  sim:stop()
end)
sim:run(1)
LUA
        nsgen s.lua >s.jsonl
        near "$(jq '.mean_size // empty' s.jsonl)" "$packets * 1460" "$fraction"
        nsrun s.jsonl >t
        near "$(of drawn .mean)[0]" "$packets * 1460" 0.08 # over three standard errors
    done
    sed -i 's/size = "data_mining"/size = "datamining"/' s.lua
    refused 1 '"web_search" or "data_mining"' nsgen s.lua
}

@test "in nstcl a module on CUBIC's sender has no cap until the script sets window_" {
    module cubic <<<'function m:ack() self.cwnd = 100 end'
    cat >s.tcl <<'TCL'
set ns [new Simulator]
set a [$ns node]; set b [$ns node]
$ns duplex-link $a $b 10Gb 50ms DropTail
$ns queue-limit $a $b 200
set tcp [new Agent/TCP/m]; set sink [new Agent/TCPSink/Sack1]
foreach window $argv { $tcp set window_ $window }
$ns attach-agent $a $tcp; $ns attach-agent $b $sink; $ns connect $tcp $sink
$ns at 0 "[$tcp attach-app FTP] start"
$ns at 0.95 {puts [expr [$tcp set maxseq_] - [$tcp set ack_]]; exit 0}
$ns run
TCL
    same "$(nstcl --module m.lua s.tcl) $(nstcl --module m.lua s.tcl 30)" '100 30'
}
