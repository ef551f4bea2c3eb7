# Connections that are used again: both ends are reset while segments, gaps and a delayed
# acknowledgement are outstanding.
source [file dirname [info script]]/common.inc
nodes 3
$ns duplex-link $n(0) $n(1) 10Mb 2ms DropTail
$ns duplex-link $n(1) $n(2) 700kb 25ms DropTail
$ns queue-limit $n(1) $n(2) 7
foreach {sender receiver period} {Newreno TCPSink 0.83  Reno TCPSink/DelAck 0.61  Sack1 TCPSink/Sack1 0.47} {
    lassign [$ns create-connection-list TCP/$sender $n(0) $receiver $n(2) [incr flow]] tcp sink
    for {set round 0} {$round < 5} {incr round} {
        $ns at [expr {$round * $period}] "$tcp reset; $sink reset; $tcp advance 60"
    }
    $ns at 4.9 "show {$sink set bytes_}"
}
run_until 5
