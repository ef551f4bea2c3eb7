# A black hole beside a chain of radios, as a script for a patched ns-2 would have it.
#
#   nstcl --module black_hole.lua black_hole.tcl [honest]
#
# Node 0 sends to node 3 through 1 and 2. Node 4 hears only nodes 0 and 1.
set fifth [expr {$argv eq "honest" ? "AODV" : "black_hole"}]

set ns [new Simulator]
set field [new Topography]
$field load_flatgrid 700 300
create-god 5
$ns node-config -channel [new Channel/WirelessChannel] -topoInstance $field

foreach {id routing x y} [list 0 AODV 10 10  1 AODV 210 10  2 AODV 410 10  3 AODV 610 10  4 $fifth 60 180] {
    $ns node-config -adhocRouting $routing
    set node($id) [$ns node]
    $node($id) set X_ $x
    $node($id) set Y_ $y
}

lassign [$ns create-connection-list UDP $node(0) LossMonitor $node(3) 1] udp sink
set cbr [$udp attach-app Traffic/CBR]
$cbr set interval_ 0.1
$cbr set maxpkts_ 50
$ns at 1 "$cbr start"

proc finish {} {
    global sink node fifth
    puts "delivered [$sink set npkts_] of 50"
    if {$fifth ne "AODV"} { puts "swallowed [[$node(4) set ragent_] set swallowed_]" }
    exit 0
}
$ns at 10 finish
$ns run
