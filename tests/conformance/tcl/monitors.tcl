# Queue and flow monitors, loss monitors, and error models in each place.
source [file dirname [info script]]/common.inc
nodes 4
$ns duplex-link $n(0) $n(1) 10Mb 1ms DropTail
$ns duplex-link $n(1) $n(2) 1Mb 10ms RED
$ns duplex-link $n(2) $n(3) 2Mb 1ms DropTail
$ns queue-limit $n(1) $n(2) 30
set generator [new RNG]
set draws [new RandomVariable/Uniform]
$draws use-rng $generator
set early [new ErrorModel]
$early set rate_ 0.02
$early unit pkt
$early ranvar $draws
$early drop-target [new Agent/Null]
$ns lossmodel $early $n(1) $n(2)
$ns link-lossmodel [new ErrorModel/Uniform 0.00001 byte] $n(2) $n(3)
$ns lossmodel [new ErrorModel/Expo {80 2} pkt] $n(3) $n(2)
set hidden [new ErrorModel/Periodic]
$hidden set period_ 90
$ns lossmodel $hidden $n(1) $n(0)
$hidden drop-target [new Agent/Null]
set module [new ErrorModule Fid]
$ns lossmodel $module $n(0) $n(1)
set list [new ErrorModel/List]
$list droplist {5 3 40}
$module insert $list
$module bind $list 2
$module default pass

set link [$ns link $n(1) $n(2)]
set monitor [$ns monitor-queue $n(1) $n(2) [open queue.tr w] 0.25]
$link queue-sample-timeout
set waits [new Samples]
$monitor set-delay-samples $waits
$ns monitor-queue $n(2) $n(3) [open counts.tr w]
[$ns link $n(2) $n(3)] start-tracing
set flows [$ns makeflowmon Fid]
$ns attach-fmon [$ns link $n(0) $n(1)] $flows
$flows attach stdout

foreach flow {1 2} {
    $ns at 0.$flow "[[$ns create-connection TCP/Reno $n(0) TCPSink $n(3) $flow] attach-app FTP] start"
}
lassign [$ns create-connection-list UDP $n(0) LossMonitor $n(3) 3] udp counter
$ns at 0 "[$udp attach-app Traffic/CBR] start"
proc record {} {
    show {$counter set bytes_} {$counter set nlost_} {$counter set lastPktTime_} {$monitor set pkts_} {$monitor set pdrops_} \
        {[$monitor get-bytes-integrator] set sum_} {$waits mean} {[[$flows classifier] lookup auto 0 0 2] set pdrops_}
    $::counter set bytes_ 0
    $::flows dump
    $::ns after 1 record
}
$ns at 1 record
$ns at 2.5 {$monitor reset}
$ns rtmodel-at 3.3 down $n(1) $n(2)
$ns rtmodel-at 3.4 up $n(1) $n(2)
run_until 6
