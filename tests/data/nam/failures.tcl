# A stream goes round a square while first a link fails, and then a node.
set ns [new Simulator]
$ns trace-all [open failures.tr w]
$ns namtrace-all [open failures.nam w]
foreach i {0 1 2 3} { set n($i) [$ns node] }
foreach {i j} {0 1 1 2 2 3 3 0} { $ns duplex-link $n($i) $n($j) 1Mb 20ms DropTail }
$ns rtproto DV
set udp [new Agent/UDP]
$udp set fid_ 1
$ns attach-agent $n(0) $udp
$ns attach-agent $n(1) [set null [new Agent/Null]]
$ns connect $udp $null
set cbr [new Application/Traffic/CBR]
$cbr set packetSize_ 500
$cbr set interval_ 0.02
$cbr attach-agent $udp
$ns at 0.2 "$cbr start"
$ns rtmodel-at 0.41 down $n(0) $n(1)
$ns rtmodel-at 0.61 up $n(0) $n(1)
$ns rtmodel-at 0.7 down $n(3)
$ns rtmodel-at 0.8 up $n(3)
$ns at 0.9 "$cbr stop"
$ns at 1.2 "$ns flush-trace; exit"
$ns run
