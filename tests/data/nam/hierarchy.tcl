# A transfer between two domains, whose addresses differ from the ids of their nodes.
set ns [new Simulator]
$ns node-config -addressType hierarchical
AddrParams set domain_num_ 2
AddrParams set cluster_num_ {1 1}
AddrParams set nodes_num_ {2 1}
$ns trace-all [open hierarchy.tr w]
$ns namtrace-all [open hierarchy.nam w]
foreach name {far hub near} address {1.0.0 0.0.0 0.0.1} { set $name [$ns node $address] }
$ns duplex-link $near $hub 2Mb 5ms DropTail
$ns duplex-link $hub $far 500kb 10ms DropTail
$ns attach-agent $near [set tcp [new Agent/TCP]]
$ns attach-agent $far [set sink [new Agent/TCPSink]]
$ns connect $tcp $sink
$ns at 0.1 "$tcp advance 8"
$ns at 1 "$ns flush-trace; exit"
$ns run
