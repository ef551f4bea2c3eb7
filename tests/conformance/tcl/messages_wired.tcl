# Agent/MessagePassing on links, by itself and under a CBR source.
set ns [new Simulator]
set trace [open out.tr w]
$ns trace-all $trace
foreach id {0 1 2} {
    set n($id) [$ns node]
    set agent($id) [new Agent/MessagePassing]
    $n($id) attach $agent($id) 9
}
$ns duplex-link $n(0) $n(1) 1Mb 5ms DropTail
$ns duplex-link $n(1) $n(2) 1Mb 5ms DropTail
Agent/MessagePassing instproc recv {from port size text} {
    puts "[$::ns now]: $size bytes from $from:$port: '$text'"
    if {$text eq "question"} { $self sendto 40 answer $from $port }
}
$ns connect $agent(1) $agent(2)
set source [new Application/Traffic/CBR]
$source attach-agent $agent(1)
$ns at 0.1 "$agent(0) sendto 300 question 2 9"
$ns at 0.2 "$agent(2) sendto 300 question 0 0"
$ns at 0.3 "$source start"
$ns at 0.33 {
    $ns flush-trace
    close $trace
    exit 0
}
$ns run
