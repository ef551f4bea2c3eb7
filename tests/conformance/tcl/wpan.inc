# What the scripts of 802.15.4 share. Radios reach 15 m.
source [file dirname [info script]]/wireless.inc
Phy/WirelessPhy set CSThresh_ 6e-07
Phy/WirelessPhy set RXThresh_ 8.5457e-07

proc configure_wpan {count args} {
    configure $count -macType Mac/802_15_4 -phyType Phy/WirelessPhy/802_15_4 -propType Propagation/TwoRayGround \
        -agentTrace ON -routerTrace ON -macTrace ON {*}$args
}

proc report {from to size interval start} {
    set app [cbr $from $to $interval $start]
    $app set packetSize_ $size
    $app set interval_ $interval
    $app set random_ 1
}
