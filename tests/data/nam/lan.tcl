# Two stations of an Ethernet send at once, through a third, to a node beyond it.
set ns [new Simulator]
$ns trace-all [open lan.tr w]
$ns namtrace-all [open lan.nam w]
foreach name {a b gate far} { set $name [$ns node] }
$ns make-lan [list $a $b $gate] 2Mb 100us LL Queue/DropTail Mac/802_3 Channel
$ns duplex-link $gate $far 500kb 5ms DropTail
$ns queue-limit $gate $far 3
foreach node [list $a $b] flow {1 2} {
    set udp [new Agent/UDP]
    $udp set fid_ $flow
    $ns attach-agent $node $udp
    $ns attach-agent $far [set null [new Agent/Null]]
    $ns connect $udp $null
    set cbr [new Application/Traffic/CBR]
    $cbr set packetSize_ 500
    $cbr set interval_ 0.01
    $cbr attach-agent $udp
    $ns at 0.1 "$cbr start"
    $ns at 0.3 "$cbr stop"
}
$ns at 1 "$ns flush-trace; exit"
$ns run
