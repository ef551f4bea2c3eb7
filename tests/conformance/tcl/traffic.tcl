# Generators, random variables, each kind of source, the old forms, ping, and agents that move.
source [file dirname [info script]]/common.inc
set generator [new RNG]
show {$generator all-seeds} {$generator seed predef 7; $generator seed} {$generator uniform 1 2} {$generator exponential 3} \
    {$generator integer 100} {$generator normal 5 2} {$generator lognormal 0 1} {$generator next-substream; $generator next-random} \
    {$generator reset-start-substream; $generator next-random} {[new RNG] next-random} {ns-random 42} {ns-random} {uniform 0 9}
foreach kind {Constant Uniform Exponential Pareto ParetoII Normal LogNormal Weibull HyperExponential} {
    set variable [new RandomVariable/$kind]
    $variable use-rng $generator
    show "$variable value"
}
set file [open sizes.cdf w]
puts $file "10 1 0.2\n20 1 0.7\n90 1 1.0"
close $file
set variable [new RandomVariable/Empirical]
$variable set interpolation_ 1
$variable loadCDF sizes.cdf
$variable test 3

nodes 3
$ns duplex-link $n(0) $n(1) 2Mb 3ms DropTail
$ns duplex-link $n(1) $n(2) 1Mb 4ms FQ
foreach kind {Traffic/Exponential Traffic/Pareto Telnet} {
    set application [[$ns create-connection UDP $n(0) Null $n(2) [incr flow]] attach-app $kind]
    $ns at 0.1 "$application start"
    $ns at 4 "$application stop"
}
set file [open packets.bin wb]
puts -nonewline $file [binary format I* {50000 100 120000 900 10000 1500}]
close $file
set recording [new Tracefile]
$recording filename packets.bin
set replay [[$ns create-connection UDP $n(0) Null $n(2) 4] attach-app Traffic/Trace]
$replay attach-tracefile $recording
$ns at 0.2 "$replay start"

set old [$ns create-connection CBR $n(0) Null $n(2) 5]
$old set interval_ 0.05
$old set packetSize_ 1200
$ns at 1 "$old start"
set older [$ns create-connection CBR/UDP $n(0) LossMonitor $n(2) 6]
set bursts [new Traffic/Expoo]
foreach {name value} {packet-size 200 burst-time 200ms idle-time 100ms rate 100k} { $bursts set $name $value }
$older attach-traffic $bursts
$ns at 0 "$older start"

Agent/Ping instproc recv {from rtt} {
    $self instvar node_
    puts "node [$node_ id] hears from $from after $rtt ms"
}
lassign [$ns create-connection-list Ping $n(0) Ping $n(2) 7] asker answerer
$ns at 0.5 "$asker send"
$ns at 1.5 "$answerer send"

Class Reader -superclass Application
Reader instproc recv {bytes} { puts "[$::ns now] read $bytes" }
lassign [$ns create-connection-list TCP $n(0) TCPSink $n(2) 8] tcp sink
set reader [new Reader]
$reader attach-agent $sink
$ns at 0 "$reader start; $tcp send 5000"
$ns at 2 {
    $ns detach-agent $n(0) $old
    $ns detach-agent $n(2) $sink
    $tcp send 2000
    set late [$ns create-connection TCP/Sack1 $n(0) TCPSink/Sack1 $n(2) 9]
    [$late attach-source FTP] produce 5
}
run_until 5
