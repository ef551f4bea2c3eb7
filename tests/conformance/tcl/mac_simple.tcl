# Mac/Simple under AODV: collisions, frames too weak to read, and a battery that runs out.
source [file dirname [info script]]/wireless.inc
Mac set bandwidth_ 1Mb
configure 5 -macType Mac/Simple -adhocRouting AODV -propType Propagation/TwoRayGround -macTrace ON -routerTrace ON \
    -energyModel EnergyModel -initialEnergy 1.2 -txPower 0.8 -rxPower 0.4 -idlePower 0.05
place 50 100 250 120 450 90 620 130
Mac/Simple set fullduplex_mode_ 1
place 300 260
cbr 0 3 0.03 0.2
cbr 4 1 0.011 0.5
cbr 3 4 0.05 0.9
show {[$n(0) getMac 0] set bandwidth_} {[$n(4) getMac 0] set fullduplex_mode_} {[$n(4) getMac 0] info class}
run_until 6
