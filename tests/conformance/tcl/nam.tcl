# The layout, colours, labels and marks of nam; annotations; and the order of traces and puts.
source [file dirname [info script]]/common.inc
foreach {flow colour} {1 Blue 2 Red 10 green} { $ns color $flow $colour }
nodes 13
$n(0) color red
$n(1) shape box
$n(2) label "two words"
$n(2) label-color blue
$n(2) label-at up
$n(3) add-mark m1 blue box
$n(4) set X_ 50
$n(4) set Y_ 7.5
for {set i 1} {$i < 13} {incr i} {
    $ns duplex-link $n([expr {$i / 3}]) $n($i) ${i}Mb 1ms [lindex {DropTail RED SFQ} [expr {$i % 3}]]
    $ns duplex-link-op $n($i) $n([expr {$i / 3}]) [lindex {orient queuePos color} [expr {$i % 3}]] [lindex {right-up 0.3 green} [expr {$i % 3}]]
}
$ns duplex-link $n(4) $n(1) 500kb 5ms DropTail
$ns simplex-link $n(5) $n(6) 1Mb 1ms DropTail
$ns simplex-link-op $n(5) $n(6) label one-way
$ns trace-queue $n(0) $n(1) stdout
$ns set-animation-rate 2ms
set tcp [$ns create-connection TCP/Newreno $n(4) TCPSink $n(2) 2]
$tcp set nam_tracevar_ true
$ns add-agent-trace $tcp sender
$ns monitor-agent-trace $tcp
$tcp tracevar cwnd_
$tcp tracevar maxseq_
$ns at 0.1 "[$tcp attach-source FTP] produce 6"
foreach command {
    {$n(0) color blue} {$n(0) color green} {$n(0) label x} {$n(0) label y} {$n(0) label-color red} {$n(0) add-mark m2 red}
    {$n(0) delete-mark m2} {$ns duplex-link-op $n(0) $n(1) color red} {$ns duplex-link-op $n(0) $n(1) color blue}
    {$ns duplex-link-op $n(0) $n(1) label busy} {$ns trace-annotate "so far"} {puts "in between"} {puts $trace mine}
} { $ns at [expr {0.11 + 0.003 * [incr step]}] $command }
run_until 0.4
