#!/usr/bin/env bats
# What nstcl does beyond ns-2. That it does the same as ns-2 is tested with tests/conformance/tcl.
source "$BATS_TEST_DIRNAME/common.bash"

# tcl: writes s.tcl, whose lines from 2 on are on stdin. It has a link from $a to $b, and $udp aims along it.
tcl() {
    {
        # shellcheck disable=SC2016 # Tcl's variables
        echo 'set ns [new Simulator]; $ns trace-all [set f [open out.tr w]]; set a [$ns node]; set b [$ns node];' \
            '$ns duplex-link $a $b 1Mb 10ms DropTail; set udp [$ns create-connection UDP $a Null $b 1]'
        cat
    } >s.tcl
}

# stops PART: the lines on stdin end in an error with this part.
stops() {
    tcl
    refused 1 "$1" nstcl s.tcl
}

@test "the example gives the same trace in Tcl and in Lua, and joins the pipeline" {
    nstcl "$root/examples/first.tcl"
    cmp out.tr <(nsgen "$root/examples/first.lua" | nsrun --format ns2)
    same "$(nstcl --jsonl "$root/examples/first.tcl" | nsstat --throughput | jq -c '[.name, .flow, .throughput]')" \
        "$(nsgen "$root/examples/first.lua" | nsrun | nsstat --throughput | jq -c '[.name, .flow, .throughput]')"
}

@test "with --jsonl the script's output goes to stderr, and its arguments are its own" {
    tcl <<'TCL'
puts $argv
exec echo child >@ stdout
set tcp [$ns create-connection TCP $a TCPSink $b 2]
$tcp trace cwnd_
$ns at 0 "$tcp send 1000"
$ns at 0.1 exit
$ns run
TCL
    nstcl --jsonl s.tcl --help -x >t 2>printed
    same "$(xargs <printed)" "--help -x child"
    same "$(of var .value) $(tail -1 t | jq -r .ev)" "[1,2,3] end"
}

@test "a failure of the script reaches the end of the pipe" {
    tcl <<<$'$ns at 1 {error oops}\n$ns run'
    refused 1 "s.tcl:2: oops" bash -c 'nstcl --jsonl s.tcl 2>/dev/null | nsstat'
    tcl <<<$'$ns at 1 {exit 7}\n$ns run'
    run -7 nstcl --jsonl s.tcl
    contains "$output" '"ev":"error"'
    refused 1 "without running a simulation" nstcl --jsonl - <<<'puts hello'
}

@test "an attribute that the object lacks is a warning, with its line and the nearest name" {
    tcl <<'TCL'
set cbr [$udp attach-app Traffic/CBR]
$cbr set type_ CBR
foreach i {1 2} { $cbr set packetsize_ 500 }
Queue/RED set thesh_ 3
$ns at 1 "$udp set packetSize_ 1Mb"
$ns run
puts [$cbr set packetsize_]
TCL
    run -0 --separate-stderr nstcl s.tcl
    same "$output" 500
    same "$stderr" "nstcl: s.tcl:4: warning: Application/Traffic/CBR has no attribute 'packetsize_', so this has no effect; did you mean 'packetSize_'?
nstcl: s.tcl:5: warning: Queue/RED has no attribute 'thesh_', so this has no effect; did you mean 'thresh_'?
nstcl: s.tcl:6: warning: packetSize_ '1Mb' counts as 1, as in ns-2"
}

@test "a class, an option or a method that we lack is an error that names it" {
    stops "s.tcl:3: the class Agent/TFRC is not supported" <<<$'Agent/TFRC set packetSize_ 5\nnew Agent/TFRC'
    stops "s.tcl:2: there is no class 'Agent/TCP/NewReno'; did you mean 'Agent/TCP/Newreno'?" <<<'new Agent/TCP/NewReno'
    stops "s.tcl:2: Agent/TCP/Reno windowOption_ 8 is not supported" <<<$'Agent/TCP set windowOption_ 8\nnew Agent/TCP/Reno'
    stops "s.tcl:3: Agent/TCP frto_enabled_ 1 is not supported" <<<$'set t [new Agent/TCP]; $t set frto_enabled_ 0\n$t set frto_enabled_ 1'
    stops "Simulator has no method 'make-abslan'" <<<$'$ns make-abslan'
    stops "node-config -adhocRouting TORA is not supported" <<<$'$ns node-config -adhocRouting TORA'
    stops "the class Node has no method 'enable-module'" <<<'Node enable-module VC'
}

@test "slips that crash ns-2 are told" {
    stops "s.tcl:2: this Application/Traffic/CBR has no agent" <<<$'$ns at 1 "[new Application/Traffic/CBR] start"\n$ns run'
    stops "sends to no agent" <<<$'set t [new Agent/TCP]; $ns attach-agent $a $t; $ns at 1 "$t send 1"; $ns run'
    stops "node 0 has no route to node 2" <<<$'$ns at 1 "[$ns create-connection UDP $a Null [$ns node] 1] send 1"; $ns run'
    stops "sends before the run" <<<$'$udp send 1'
    stops "'_o10' is no Agent" <<<$'$ns attach-agent $a $a'
    tcl <<<$'$ns at 1 {$udp send 1; close $f; $ns flush-trace}; $ns at 2 exit; $ns run'
    run -0 --separate-stderr nstcl s.tcl
    contains "$stderr" "packets went on after the trace"
    same "$(cut -c1 out.tr | xargs)" "+ -"
}

@test "an error of Tcl has its line, a missing viewer is a note, and a full disk is an error" {
    stops "s.tcl:3: can't read \"nothing\"" <<<$'\nputs $nothing'
    refused 1 "couldn't read file" nstcl missing.tcl
    tcl <<<$'set env(PATH) /nowhere\nexec nam out.nam &\nexec xgraph out.tr\nputs after'
    run -0 --separate-stderr nstcl --viewer original s.tcl
    same "$output" after
    contains "$stderr" "s.tcl:4: note: xgraph is not installed"
    stops "cannot write the trace" <<<$'$ns trace-queue $a $b [open /dev/full w]; $ns at 1 "$udp send 1"; $ns run'
}

@test "every option's default is the engine's" {
    run -0 nstcl - <<'TCL'
set ns [new Simulator]
foreach class [array names nstcl::defaults] {
    if {![regexp {^(Agent/(UDP|Ping|TCP)|Application/T.*[^e]$|Queue/(DropTail|DRR|SFQ)$)} $class] || [regexp {Traffic$|FullTcp/} $class]} continue
    set object [new $class]
    nstcl::twin $object
    dict for {name rule} [nstcl::inherited rules $class] {
        lassign [nstcl::binding $object $name] how ours type access
        foreach value [nstcl::stock_value $class $name] {
            if {$access eq "attribute" && [incr count] && [$object set $name] != [nstcl::read_$type $value]} { puts "$class $name" }
        }
    }
}
puts [expr {$count > 200}]
TCL
    same "$output" 1
}

@test "a wireless script moves its nodes, spends energy, and traces the layers that it asks for" {
    cat >s.tcl <<'TCL'
set ns [new Simulator]
$ns use-newtrace
$ns trace-all [open out.tr w]
set field [new Topography]
$field load_flatgrid 900 100
set god [create-god 3]
Mac/802_11 set dataRate_ 2Mb
$ns node-config -adhocRouting AODV -llType LL -macType Mac/802_11 -ifqType Queue/DropTail/PriQueue -ifqLen 50 \
    -antType Antenna/OmniAntenna -propType Propagation/TwoRayGround -phyType Phy/WirelessPhy -topoInstance $field \
    -channelType Channel/WirelessChannel -agentTrace ON -routerTrace OFF -macTrace OFF -energyModel EnergyModel -initialEnergy 5
foreach i {0 1 2} { [set n($i) [$ns node]] set X_ [expr {200 * $i}] }
$god set-dist 0 2 2
set cbr [[$ns create-connection UDP $n(0) Null $n(2) 1] attach-app Traffic/CBR]
$cbr set interval_ 1
$ns at 1 "$cbr start"
$ns at 4.5 "$n(2) setdest 800 0 400"
$ns at 5 {puts "[$n(2) set X_] [expr {[$n(0) energy] < 5}]"}
$ns at 7.5 exit
$ns run
TCL
    same "$(nstcl s.tcl)" "400 1" # X_ is the stored position, which nothing has refreshed since the setdest
    same "$(nsstat --loss --hops out.tr | jq -c '[.sent, .delivered, .hops]')" "[7,4,2]"
    same "$(grep '^[srf] ' out.tr | grep -o -- '-Nl [A-Z]*' | sort -u)" "-Nl AGT"
    same "$(grep '^M ' out.tr)" "M 4.50000 2 (400.00, 0.00, 0.00), (800.00, 0.00), 400.00"
}
