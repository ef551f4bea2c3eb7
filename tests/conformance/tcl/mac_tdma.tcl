# Mac/Tdma under DSDV, with the energy of its sleep, and for a moment frames that outlast their slots.
source [file dirname [info script]]/wireless.inc
Mac/Tdma set slot_packet_len_ 700
configure 4 -macType Mac/Tdma -adhocRouting DSDV -propType Propagation/TwoRayGround -macTrace ON -routerTrace OFF \
    -energyModel EnergyModel -initialEnergy 1.1 -txPower 0.8 -rxPower 0.4 -idlePower 0.15 \
    -sleepPower 0.002 -transitionPower 0.25 -transitionTime 0.001
place 50 100 250 120 450 90 200 260
cbr 0 2 0.1 3
cbr 3 1 0.04 3.5
set long [cbr 1 0 0.05 5]
$long set packetSize_ 1000
$ns at 5.3 "$long stop"
$ns at 7 {show {$n(0) energy} {$n(1) energy}}
run_until 13
