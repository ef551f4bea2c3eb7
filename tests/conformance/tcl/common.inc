# What the scripts here share: a simulator with both traces, and a few helpers.
set ns [new Simulator]
set trace [open out.tr w]
set nam [open out.nam w]
$ns trace-all $trace
$ns namtrace-all $nam

proc nodes {count} {
    global ns n
    for {set i 0} {$i < $count} {incr i} { set n($i) [$ns node] }
}

# Prints the value of each of these commands.
proc show {args} {
    foreach command $args { puts "$command: [uplevel #0 $command]" }
}

proc run_until {time} {
    global ns
    $ns at $time {
        $ns flush-trace
        close $trace
        close $nam
        exit 0
    }
    $ns run
}
