# Generators and random variables.

RNG instproc init {{stream ""}} {
    $self next
    if {$stream in {default routing}} { nstcl::become $self $stream } else { nstcl::make_twin $self }
}

# The seed 0 means one from the clock.
RNG instproc seed {args} {
    lassign $args way number
    switch [llength $args]/$way {
        0/ { return [lindex [$self all-seeds] 0] }
        2/predef { set number [lindex $::nstcl::predefined_seeds [expr {$number % 64}]] }
        2/heuristic { set number 0 }
        2/raw {}
        default { set number $way }
    }
    set number [nstcl::read_int $number]
    engine::seed [nstcl::twin $self] [expr {$number == 0 ? ([clock microseconds] ^ [pid] << 20) % 2147483646 + 1 : $number}]
}

RNG instproc all-seeds {} {
    engine::state [nstcl::twin $self]
}

RNG instproc next-substream {} {
    engine::skip [nstcl::twin $self] 1
}

RNG instproc reset-start-substream {} {
    engine::skip [nstcl::twin $self] 0
}

RNG instproc next-random {} {
    engine::draw [nstcl::twin $self]
}

RNG instproc uniform {low high} {
    expr {$low + ($high - $low) * ([$self next-random] / 2147483647.0)}
}

RNG instproc exponential {{mean 1.0}} {
    expr {-$mean * log(([$self next-random] + 1.0) / 2147483648.0)}
}

RNG instproc integer {count} {
    expr {[$self next-random] % abs($count)}
}

RNG instproc testint {count} {
    $self integer $count
}

RNG instproc testdouble {most} {
    format %6e [nstcl::draw_once $self uniform [list min 0 max $most]]
}

RNG instproc normal {mean deviation} {
    format %g [nstcl::draw_once $self normal [list mean $mean stddev $deviation]]
}

RNG instproc lognormal {mean deviation} {
    format %g [nstcl::draw_once $self lognormal [list mu $mean sigma $deviation]]
}

# The two handles trade their twins, whose states have been traded.
RNG instproc default {} {
    set twin [nstcl::twin $self]
    if {$twin eq "default"} return
    engine::exchange $twin
    foreach {other its} [array get ::nstcl::twins] {
        if {$its eq "default"} { set ::nstcl::twins($other) $twin }
    }
    set ::nstcl::twins($self) default
    return
}

proc nstcl::generator_setting {generator} {
    set twin [twin [need RNG $generator]]
    if {$twin eq "routing"} { refuse "drawing from \$rtglibRNG" }
    expr {$twin eq "default" ? "" : [list generator $twin]}
}

proc nstcl::draw_from {object generator} {
    put $object {*}[generator_setting $generator]
}

proc nstcl::draw_once {generator model settings} {
    set name [twin $generator].$model
    if {[catch {engine::get $name generator}]} {
        engine::create [list random $model ""] $name [generator_setting $generator] ""
    }
    engine::put $name $settings
    engine::command $name draw {}
}

set defaultRNG [new RNG default]
set rtglibRNG [new RNG routing]

proc ns-random {args} {
    if {[llength $args] == 0} { return [$::defaultRNG next-random] }
    $::defaultRNG seed [lindex $args 0]
    $::defaultRNG seed
}

foreach name {uniform exponential integer} {
    proc $name {args} "\$::defaultRNG $name {*}\$args"
}
unset name

RandomVariable instproc use-rng {generator} {
    nstcl::draw_from $self $generator
}

# As in ns-2, it keeps to the default generator.
RandomVariable/HyperExponential instproc use-rng {generator} {}

RandomVariable instproc value {} {
    format %6e [engine::command [nstcl::twin $self] draw {}]
}

RandomVariable instproc test {count} {
    for {} {$count > 0} {incr count -1} { puts [$self value] }
}

nstcl::inert RandomVariable/Empirical maxEntry_
nstcl::special RandomVariable/Empirical interpolation_ {
    lsearch {none linear integer} [get $self interpolation]
} {
    put $self interpolation [lindex {none linear integer} [read_int $value]]
}

# Each line has a value, a number that is not used, and the cumulative probability.
RandomVariable/Empirical instproc loadCDF {path} {
    set file [open $path]
    set rows [lsearch -all -inline -regexp [split [read $file] \n] {\S}]
    close $file
    foreach row $rows {
        if {[scan $row "%f %*f %f" value probability] != 2} {
            nstcl::fail "cannot read the line '[string range $row 0 59]' of $path" "each has three numbers"
        }
        lappend values $value
        lappend probabilities $probability
    }
    nstcl::put $self values [lappend values] cdf [lappend probabilities]
    llength $rows
}
