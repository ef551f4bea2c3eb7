# Classes, defaults, units, printing, instance variables, subclasses, and the clock.
source [file dirname [info script]]/common.inc
show {list $argc $argv} {expr 0.1} {exec echo from a process} {ns-version}
Agent/TCP set window_ 50
Agent/TCP/Reno set packetSize_ 500
Agent set ttl_ 20
Queue set limit_ 7
Class Eager -superclass Agent/TCP/Reno
Eager set windowInit_ 4
Eager instproc init {label} {
    $self next
    $self instvar label_ window_
    set label_ $label
    set window_ [expr {$window_ / 2}]
}
Eager instproc done {} {
    $self instvar label_ cwnd_ ack_ node_
    puts "[[Simulator instance] now] $label_ on [$node_ id] is done at $ack_ with $cwnd_"
    if {$ack_ < 60} { $self advanceby 25 }
}
nodes 2
$ns duplex-link $n(0) $n(1) 8.2Mb 9ms DropTail
set link [$ns link $n(0) $n(1)]
set tcp [new Eager first]
set sink [new Agent/TCPSink/DelAck]
$sink set interval_ 13ms
$ns attach-agent $n(0) $tcp
$ns attach-agent $n(1) $sink
$ns connect $tcp $sink
set cbr [new Application/Traffic/CBR]
foreach rate {1MB 100B 10mb 1E3 "1 Mb" 2.5k} {
    $cbr set rate_ $rate
    show {$cbr set rate_}
}
$cbr set interval_ 0.005
$cbr set packet_size_ 010
$tcp set class_ 3
$tcp set bugFix_ yes
show {$cbr set interval_} {$cbr set packetSize_} {$tcp set window_} {$tcp set windowInit_} {$tcp set packetSize_} \
    {$tcp set ttl_} {$tcp set fid_} {$tcp set bugFix_} {$tcp set rttvar_} {$sink set interval_} {$link bw} {$link delay} \
    {$link qsize} {$tcp info class} {list $ns $n(1) $link [$link queue] $tcp} {Agent/TCP set window_} {$n(0) neighbors}
delete $cbr
show {info commands $cbr}

Class Ticker -superclass Timer
Ticker instproc timeout {} {
    puts "tick [$::ns now] [$::tcp set seqno_] [$::tcp set srtt_] [$::sink set bytes_]"
    $::sink set bytes_ 0
    $self sched 0.13
}
[new Ticker $ns] sched 0.1
$ns at 0.01 "$tcp advance 20"
$ns cancel [$ns at 0.2 {puts cancelled}]
$ns at 0.3 {
    $ns after 0.1 {puts "later [$ns now]"}
    $ns at-now {puts "at once"}
    $ns at -0.05 {puts "negative [$ns now]"}
    $tcp set cwnd_ 2
    $ns bandwidth $n(0) $n(1) 1Mb duplex
    $ns delay $n(1) $n(0) 2ms
}
$ns at 1.5 {$ns halt}
$ns run
show {$ns now}
$ns flush-trace
