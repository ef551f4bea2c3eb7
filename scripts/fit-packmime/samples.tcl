# Draws from PackMime's random variables under ns-2, and prints [table, score, value] for each draw.
# A twin of the generator repeats the draws, and so tells the score: the uniform or normal number
# that the value was made from.
set count 300000

proc twins {class args} {
    global twin
    foreach name {own other} {
        set $name [new RNG]
        [set $name] seed 1
    }
    set twin [new RandomVariable/Uniform]
    $twin use-rng $other
    return [new RandomVariable/PackMimeHTTP$class {*}$args $own]
}

proc uniform {} { $::twin value }

proc normal {{times 1}} {
    while {$times > 0} {
        set u [uniform]
        set x [expr {sqrt(8 / exp(1)) * ([uniform] - 0.5) / $u}]
        if {$x * $x <= -4 * log($u)} { incr times -1 }
    }
    return $x
}

# At a vast rate of connections, nothing is left of the long memory but its draws.
foreach {table class kind memory} {request FileSize 0 5000 client_delay Xmit 0 1000 server_delay Xmit 1 1000} {
    set variable [twins $class 1e200 $kind]
    normal [expr {$memory + 2}]
    for {set i 0} {$i < $count} {incr i} {
        puts "\[\"$table\", {\"normal\": [normal 2]}, [$variable value]\]"
    }
}

# At a rate of 1, the shapes of the lengths of runs are the logistic function of 1.293 and 0.718.
set variable [twins FileSize 1 1]
normal 5002
for {set i 0} {$i < $count} {} {
    foreach {table logit scale} {download 1.293 3.11 validation 0.718 0.775} {
        set left [expr {ceil($scale * pow(-log([uniform]), 1 + pow(2, -$logit)))}]
        for {} {$left > 0} {set left [expr {$left - 1}]; incr i} {
            puts "\[\"$table\", {\"uniform\": [uniform]}, [$variable value]\]"
        }
    }
}
