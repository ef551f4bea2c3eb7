# Two-way TCP, and the options of earlier versions of one-way TCP.
Trace set show_tcphdr_ 1
source [file dirname [info script]]/common.inc
nodes 2
$ns duplex-link $n(0) $n(1) 1Mb 30ms DropTail
$ns lossmodel [new ErrorModel/Uniform 0.04] $n(0) $n(1)
Agent/TCP/FullTcp set segsize_ 1000
Agent/TCP/FullTcp instproc done {} { puts "[$::ns now] [$self set fid_] is closed" }
foreach kind {"" /Newreno /Tahoe /Sack} {
    set client [$ns create-connection-listen TCP/FullTcp$kind $n(0) TCP/FullTcp$kind $n(1) [incr flow]]
    $ns at $flow "$client advance-bytes 20000"
    $ns at [expr {$flow + 3}] "$client advance 3"
    $ns at [expr {$flow + 9}] "$client sendmsg 700 MSG_EOF"
}
foreach option {rfc2988_ precisionReduce_ timerfix_ bugfix_ss_ SetCWRonRetransmit_ updated_rttvar_} {
    set tcp [$ns create-connection TCP/Newreno $n(0) TCPSink $n(1) [incr flow]]
    $tcp set $option false
    $ns at 0 "$tcp send 300000"
}
run_until 40
