# Distance-vector routing in a grid, where ties go by the numbers of handles, and links that fail.
source [file dirname [info script]]/common.inc
$ns rtproto DV
for {set i 0} {$i < 9} {incr i} {
    set n($i) [$ns node]
    if {$i % 3} { $ns duplex-link $n([expr {$i - 1}]) $n($i) 1Mb 2ms DropTail }
    if {$i > 2} { $ns duplex-link $n([expr {$i - 3}]) $n($i) 1Mb 3ms [expr {$i % 2 ? "RED" : "DRR"}] }
    $ns attach-agent $n($i) [new Agent/Null]
}
$ns cost $n(0) $n(1) 2
foreach {from to} {0 8 6 2} {
    $ns at 0.3 "[[$ns create-connection UDP $n($from) Null $n($to) $from] attach-app Traffic/CBR] start"
}
$ns rtmodel-at 1.0 down $n(3) $n(4)
$ns rtmodel-at 2.5 up $n(3) $n(4)
$ns rtmodel Deterministic {0.7 0.4} $n(5) $n(8)
$ns rtmodel Exponential {1 0.8 0.2} $n(7) $n(6)
run_until 4
