# Traces of the variables of RED; and of each kind of TCP, in one file with the packets.
Trace set show_tcphdr_ 1
source [file dirname [info script]]/common.inc
nodes 3
Queue/RED set adaptive_ 1
$ns duplex-link $n(0) $n(1) 10Mb 2ms DropTail
$ns duplex-link $n(1) $n(2) 1Mb 20ms RED
set red [[$ns link $n(1) $n(2)] queue]
$red set thresh_ 16
$red set maxthresh_ 20
$red set thresh_ 3
$red set q_weight_ 0.02
$red set limit_ 25
foreach name {curq_ prob1_ ave_ cur_max_p_} { $red trace $name }
$red attach [open red.tr w]
foreach {sender sink} {TCP TCPSink TCP/Reno TCPSink TCP/Newreno TCPSink/DelAck TCP/Sack1 TCPSink/Sack1 TCP/Fack TCPSink/Sack1/DelAck TCP/Vegas TCPSink} {
    set tcp [$ns create-connection $sender $n(0) $sink $n(2) [incr flow]]
    $tcp attach $trace
    foreach name {
        cwnd_ ssthresh_ rtt_ srtt_ rttvar_ backoff_ dupacks_ t_seqno_ maxseq_ ack_ ndatapack_ nackpack_ nrexmit_ nrexmitpack_ ncwndcuts_
    } { $tcp trace $name }
    $ns at 0.$flow "[$tcp attach-app FTP] start"
}
set tcp [$ns create-connection TCP/Reno $n(0) TCPSink $n(2) 8]
$tcp set trace_all_oneline_ true
$tcp attach stdout
$tcp trace cwnd_
set tracer [new Trace/Var]
$tracer attach [open var.tr w]
$tcp trace ssthresh_ $tracer
$ns at 1 "$tcp send 90000"
$ns at 7 {
    show {$red set ave_} {$red set prob1_} {$red set cur_max_p_} {$red set q_weight_} {$tcp set cwnd_} {[$n(0) agent 5] set v_rtt_}
}
run_until 20
