# A PAN with beacons: association, an inactive part, an orphan that is found, and beacons that stop and start.
source [file dirname [info script]]/wpan.inc
configure_wpan 5 -adhocRouting AODV
place 20 20  28 21  13 24  19 12  39 22
$ns at 0 {$n(0) sscs startPANCoord 1 3 2}
$ns at 0.6 {$n(1) sscs startDevice}
$ns at 1.5 {$n(2) sscs startDevice 0}
$ns at 1.6 {$n(3) sscs startDevice 1 0}
$ns at 3 {$n(4) sscs startDevice 0 0 0 2 2}
report 1 0 40 0.1 6
report 0 2 60 0.3 6.2
report 4 0 30 0.4 6.5
$ns at 8 {Mac/802_15_4 wpanCmd link-down 0 3}
$ns at 8.7 {Mac/802_15_4 wpanCmd link-up 0 3}
$ns at 11 {$n(0) sscs stopBeacon}
$ns at 12 {$n(0) sscs startBeacon 4 4}
run_until 14
