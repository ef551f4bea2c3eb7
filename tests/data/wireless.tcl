# Writes the two wireless traces here: `ns wireless.tcl old` and `ns wireless.tcl new`, then gzip.
# Node 0 sends 2 a stream by way of 1, until 2 has moved out of range.
set layout [lindex $argv 0]
set ns [new Simulator]
if {$layout == "new"} { $ns use-newtrace }
set trace [open wireless-$layout.tr w]
$ns trace-all $trace
set ground [new Topography]
$ground load_flatgrid 2000 100
create-god 3
$ns node-config -adhocRouting AODV -llType LL -macType Mac/802_11 -phyType Phy/WirelessPhy \
    -ifqType Queue/DropTail/PriQueue -ifqLen 20 -antType Antenna/OmniAntenna \
    -propType Propagation/TwoRayGround -channel [new Channel/WirelessChannel] -topoInstance $ground \
    -agentTrace ON -routerTrace ON -macTrace ON -movementTrace ON \
    -energyModel EnergyModel -initialEnergy 10 -txPower 0.6 -rxPower 0.3
foreach id {0 1 2} {
    set node($id) [$ns node]
    $node($id) set X_ [expr {10 + 200 * $id}]
    $node($id) set Y_ 50
}
set stream [[$ns create-connection UDP $node(0) Null $node(2) 4] attach-app Traffic/CBR]
$stream set packetSize_ 512
$stream set interval_ 0.2
$ns at 1 "$stream start"
$ns at 3 "$node(2) setdest 1900 50 100"
$ns at 5 {$ns flush-trace; exit}
$ns run
