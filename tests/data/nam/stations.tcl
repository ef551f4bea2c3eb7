# A server and a host exchange data through a base station, until the host leaves its range.
set ns [new Simulator]
$ns node-config -addressType hierarchical
AddrParams set domain_num_ 2
AddrParams set cluster_num_ {1 1}
AddrParams set nodes_num_ {1 3}
$ns trace-all [set trace [open out.tr w]]
$ns namtrace-all-wireless [set nam [open out.nam w]] 900 300
set field [new Topography]
$field load_flatgrid 900 300
create-god 3

set server [$ns node 0.0.0]
$ns node-config -adhocRouting DSDV -llType LL -macType Mac/802_11 -ifqType Queue/DropTail/PriQueue -ifqLen 50 \
    -antType Antenna/OmniAntenna -propType Propagation/TwoRayGround -phyType Phy/WirelessPhy \
    -channel [new Channel/WirelessChannel] -topoInstance $field -wiredRouting ON \
    -agentTrace ON -routerTrace ON -macTrace ON
foreach name {station leaver stayer} member {0 1 2} x {200 400 100} {
    set node [set $name [$ns node 1.0.$member]]
    $node set X_ $x
    $node set Y_ 100
    $node base-station [AddrParams addr2id 1.0.0]
    $ns node-config -wiredRouting OFF
}
# The header has no line for the other host.
$ns initial_node_pos $stayer 30
$ns duplex-link $server $station 100kb 5ms DropTail

set down [[$ns create-connection TCP $server TCPSink $leaver 1] attach-app FTP]
set up [[$ns create-connection TCP $stayer TCPSink $server 2] attach-app FTP]
$ns at 3 "$up produce 5"
$ns at 4 "$down start"
$ns at 4 "$leaver setdest 800 100 40"
$ns at 6.5 "$down stop"
$ns at 9 {$ns flush-trace; close $trace; close $nam; exit 0}
$ns run
