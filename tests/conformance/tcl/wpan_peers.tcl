# 802.15.4 without a PAN: hidden nodes under AODV, an error model, a node and a link that fail, and a size that is cut.
source [file dirname [info script]]/wpan.inc
proc bad_frames {} { new ErrorModel/Uniform 0.03 pkt }
$ns use-newtrace
configure_wpan 7 -adhocRouting AODV -IncomingErrProc bad_frames
place 10 10  20 11  30 10  40 12  21 20  31 21  12 21
report 0 3 70 0.04 0.5
report 5 0 512 0.1 0.7
$ns at 2 {$n(1) node-down}
$ns at 3 {$n(1) node-up}
$ns at 4 {Mac/802_15_4 wpanCmd link-down 2 3}
$ns at 5 {Mac/802_15_4 wpanCmd link-up 2 3}
$ns at 6 {Mac/802_15_4 wpanCmd ack4data off}
show {Mac/802_15_4 wpanCmd ack4data} {Mac/802_15_4 wpanCmd callBack} {Mac/802_15_4 wpanCmd txOption} \
    {Mac/802_15_4 wpanNam DevClr} {[$n(3) set mac_(0)] id} {new Agent/Null}
run_until 9
