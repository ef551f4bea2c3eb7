# Dense mode on a star. One leaf joins the group and stays; another joins late and leaves.
set ns [new Simulator -multicast on]
$ns trace-all [open multicast.tr w]
$ns namtrace-all [open multicast.nam w]
foreach name {source hub early late} { set $name [$ns node] }
foreach leaf [list $source $early $late] { $ns duplex-link $leaf $hub 1Mb 5ms DropTail }
$ns mrtproto DM
set group [Node allocaddr]
set udp [new Agent/UDP]
$udp set fid_ 1
$udp set dst_addr_ $group
$udp set dst_port_ 0
$ns attach-agent $source $udp
set cbr [new Application/Traffic/CBR]
$cbr set packetSize_ 500
$cbr set interval_ 0.03
$cbr attach-agent $udp
$ns attach-agent $early [set first [new Agent/LossMonitor]]
$ns attach-agent $late [set second [new Agent/LossMonitor]]
$ns at 0.05 "$early join-group $first $group"
$ns at 0.1 "$cbr start"
$ns at 0.3 "$late join-group $second $group"
$ns at 0.5 "$late leave-group $second $group"
$ns at 0.7 "$cbr stop"
$ns at 1 "$ns flush-trace; exit"
$ns run
