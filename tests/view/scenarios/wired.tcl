# For ns: TCP from 0 and a stream from 1 go through 2 to 3. Writes wired.tr and wired.nam.
set ns [new Simulator]
$ns trace-all [open wired.tr w]
$ns namtrace-all [open wired.nam w]
$ns color 1 blue
$ns color 2 red
foreach i {0 1 2 3} { set n($i) [$ns node] }
$n(3) shape box
foreach {from to rate delay way} {0 2 4Mb 5ms right-down 1 2 4Mb 5ms right-up 2 3 1Mb 20ms right} {
    $ns duplex-link $n($from) $n($to) $rate $delay DropTail
    $ns duplex-link-op $n($from) $n($to) orient $way
}
$ns queue-limit $n(2) $n(3) 8
$ns duplex-link-op $n(2) $n(3) queuePos 0.5

set tcp [$ns create-connection TCP/Reno $n(0) TCPSink $n(3) 1]
set cbr [[$ns create-connection UDP $n(1) Null $n(3) 2] attach-app Traffic/CBR]
$cbr set packetSize_ 500
$cbr set interval_ 0.01
$ns at 0.1 "[$tcp attach-app FTP] start"
$ns at 0.2 "$cbr start"
$ns at 1 "$n(1) color green; $n(1) label noisy; $n(2) add-mark busy purple; $ns trace-annotate Halfway"
$ns at 1.5 "$n(2) delete-mark busy"
$ns rtmodel-at 1.7 down $n(1) $n(2)
$ns rtmodel-at 1.8 up $n(1) $n(2)
$ns at 2 "$ns flush-trace; exit 0"
$ns run
