# For ns: radio 0 sends to 2 through 1, which goes 60 m north from 1 s on, at 30 m/s.
# With the argument FORM, old or new, it writes FORM.tr and FORM.nam.
set form [lindex $argv 0]
set ns [new Simulator]
if {$form == "new"} { $ns use-newtrace }
$ns trace-all [open $form.tr w]
$ns namtrace-all-wireless [open $form.nam w] 600 300
set field [new Topography]
$field load_flatgrid 600 300
create-god 3
$ns node-config -channel [new Channel/WirelessChannel] -topoInstance $field -propType Propagation/TwoRayGround \
    -antType Antenna/OmniAntenna -phyType Phy/WirelessPhy -macType Mac/802_11 -llType LL \
    -ifqType Queue/DropTail/PriQueue -ifqLen 20 -adhocRouting AODV \
    -energyModel EnergyModel -initialEnergy 5 -txPower 2 -rxPower 1 \
    -agentTrace ON -routerTrace ON -macTrace ON -movementTrace ON
foreach {i x} {0 100 1 300 2 500} {
    set n($i) [$ns node]
    $n($i) set X_ $x
    $n($i) set Y_ 100
    $n($i) set Z_ 0
    $ns initial_node_pos $n($i) 20
}
set cbr [[$ns create-connection UDP $n(0) Null $n(2) 1] attach-app Traffic/CBR]
$cbr set packetSize_ 512
$cbr set interval_ 0.1
$ns at 0.5 "$cbr start"
$ns at 1 "$n(1) setdest 300 160 30"
$ns at 4 "$ns flush-trace; exit 0"
$ns run
