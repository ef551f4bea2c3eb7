# PackMime with sizes of the script's own, its logs, and a DelayBox.
source [file dirname [info script]]/common.inc
proc uniform_between {least most} {
    set variable [new RandomVariable/Uniform]
    $variable set min_ $least
    $variable set max_ $most
    $variable use-rng [new RNG]
    return $variable
}
nodes 3
set box [$ns DelayBox]
$ns duplex-link $n(0) $n(1) 10Mb 7ms DropTail
$ns duplex-link $n(2) $box 10Mb 1ms DropTail
$ns duplex-link $box $n(1) 10Mb 1ms DropTail
$box add-rule [$n(2) id] [$n(1) id] [uniform_between 5 20] [uniform_between 0 0.02] [uniform_between 1 2]
$box set-delay-file delays.log
$ns at 0.2 "[$ns create-connection TCP/Reno $n(2) TCPSink $n(1) 999] send 40000"
Agent/TCP/FullTcp set segsize_ 1460
set web [new PackMimeHTTP]
$web set-client $n(0)
$web set-server $n(1)
$web set-rate 10
$web set-TCP Newreno
$web set-warmup 1
foreach {what least most} {flow_arrive 0.01 0.2 req_size 100 900 rsp_size 200 20000 server_delay 0 0.05} {
    $web set-$what [uniform_between $least $most]
}
$web set-outfile responses.log
$web set-samples-outfile requests.log
$web set-filesz-outfile replies.log
$ns at 0 "$web start"
$ns at 3 "$web stop"
$ns at 4 {show {$web get-pairs}; $box close-delay-file}
run_until 4
