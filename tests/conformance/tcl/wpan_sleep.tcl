# A PAN without beacons, whose nodes pay for their assessments, and sleep after 4 s. One has a frame that is too long.
source [file dirname [info script]]/wpan.inc
file delete out.nam ;# ns-2 marks sleeping nodes there
Mac/802_15_4 wpanCmd verbose on
configure_wpan 5 -adhocRouting DumbAgent -energyModel EnergyModel -initialEnergy 3 -txPower 0.05 -rxPower 0.06 \
    -idlePower 0.02 -sleepPower 0.001 -transitionPower 0.03 -transitionTime 0.002 -sleepTime 4
place 20 20  28 21  13 24  19 12  25 25
set long [cbr 4 0 5 3.2]
$long set packetSize_ 130
[$long agent] set dst_addr_ -1
$ns at 0 {$n(0) sscs startPANCoord 0}
foreach id {1 2 3} {
    $ns at $id "\$n($id) sscs startDevice 0"
    report $id 0 50 0.2 [expr {2.5 + $id}]
}
$ns at 22 {show {$n(0) energy} {$n(2) energy}}
run_until 23
