# A TCP transfer and a stream share a bottleneck. first.lua is the same scenario.
set ns [new Simulator]
set trace [open out.tr w]
$ns trace-all $trace

foreach name {server camera router client} { set $name [$ns node] }
$ns duplex-link $server $router 10Mb 2ms DropTail
$ns duplex-link $camera $router 10Mb 2ms DropTail
$ns duplex-link $router $client 1.5Mb 20ms DropTail

set tcp [$ns create-connection TCP/Newreno $server TCPSink $client 1]
$ns at 0.1 "[$tcp attach-app FTP] start"

set stream [[$ns create-connection UDP $camera Null $client 2] attach-app Traffic/CBR]
$stream set rate_ 500kb
$ns at 1 "$stream start"

$ns at 5 "close $trace; exit"
$ns run
