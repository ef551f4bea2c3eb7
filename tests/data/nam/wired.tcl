# TCP and a stream share a short queue. The script uses each of nam's colours, labels and marks.
set ns [new Simulator]
$ns trace-all [open wired.tr w]
$ns namtrace-all [open wired.nam w]
$ns color 1 SteelBlue
$ns color 2 #ff8000
foreach name {a b hub far} { set $name [$ns node] }
$hub shape box
$far shape hexagon
$far color red
$a label "the {first} -s 7 one"
$ns duplex-link $a $hub 2Mb 5ms DropTail
$ns duplex-link $b $hub 2Mb 5ms DropTail
$ns duplex-link $hub $far 400kb 20ms DropTail
$ns queue-limit $hub $far 4
$ns duplex-link-op $a $hub orient right-down
$ns duplex-link-op $b $hub orient 30deg
$ns duplex-link-op $hub $far orient right
$ns duplex-link-op $hub $far queuePos 0.5
$ns duplex-link-op $hub $far color green
$ns duplex-link-op $hub $far label "slow link"

set tcp [new Agent/TCP/Reno]
$tcp set fid_ 1
$tcp set nam_tracevar_ true
$ns attach-agent $a $tcp
$ns attach-agent $far [set sink [new Agent/TCPSink]]
$ns connect $tcp $sink
$ns add-agent-trace $tcp upload
$ns monitor-agent-trace $tcp
$tcp tracevar cwnd_
set udp [new Agent/UDP]
$udp set fid_ 2
$ns attach-agent $b $udp
$ns attach-agent $far [set null [new Agent/Null]]
$ns connect $udp $null
set cbr [new Application/Traffic/CBR]
$cbr set packetSize_ 500
$cbr set interval_ 0.03
$cbr attach-agent $udp

$ns at 0 "$ns set-animation-rate 2ms"
$ns at 0.05 "$tcp advance 25"
$ns at 0.1 "$cbr start"
$ns at 0.2 "$hub color blue; $hub label-color red; $hub label-at down; $hub label {a router}"
$ns at 0.3 "$b add-mark watch orange hexagon"
$ns at 0.4 "$b delete-mark watch"
$ns at 0.5 "$ns trace-annotate {The queue is \"full\" -t 9}"
$ns at 0.6 "\[$ns link $a $hub\] color purple; $a label {}"
$ns at 0.9 "$cbr stop"
$ns at 3 "$ns flush-trace; exit"
$ns run
