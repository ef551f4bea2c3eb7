# A stream crosses a chain of three radios with small batteries, until the last one has left.
set ns [new Simulator]
$ns trace-all [open wireless.tr w]
$ns namtrace-all-wireless [open wireless.nam w] 900 300
set field [new Topography]
$field load_flatgrid 900 300
create-god 3
$ns node-config -adhocRouting [expr {$argc ? [lindex $argv 0] : "AODV"}] -llType LL -macType Mac/802_11 \
    -ifqType [expr {$argv eq "DSR" ? "CMUPriQueue" : "Queue/DropTail/PriQueue"}] -ifqLen 10 \
    -antType Antenna/OmniAntenna -propType Propagation/TwoRayGround -phyType Phy/WirelessPhy \
    -channel [new Channel/WirelessChannel] -topoInstance $field \
    -agentTrace ON -routerTrace ON -macTrace ON -movementTrace ON \
    -energyModel EnergyModel -initialEnergy 0.2 -txPower 1 -rxPower 0.5 -idlePower 0
foreach i {0 1 2} {
    set n($i) [$ns node]
    $n($i) set X_ [expr {50 + 200 * $i}]
    $n($i) set Y_ 100
    $n($i) set Z_ 0
    $ns initial_node_pos $n($i) 20
}
$ns attach-agent $n(0) [set udp [new Agent/UDP]]
$ns attach-agent $n(2) [set null [new Agent/Null]]
$ns connect $udp $null
set cbr [new Application/Traffic/CBR]
$cbr set packetSize_ 500
$cbr set interval_ 0.2
$cbr attach-agent $udp
$ns at 1 "$cbr start"
$ns at 1.5 "$n(2) setdest 850 100 40"
$ns at 3.3 "$cbr stop"
$ns at 4 "$ns nam-end-wireless 4; $ns flush-trace; exit"
$ns run
