# The Simulator's clock and traces. A process has one simulation, however many of these it makes.

namespace eval nstcl {
    variable is_started 0
    variable simulator ""
    variable trace_file ""
    variable before_start {} ;# scripts that finish the scenario
    variable after_start {}
}

nstcl::inert Simulator AgentTrace_ RouterTrace_ MacTrace_ MovementTrace_ WirelessNewTrace_ useasim_ \
    McastAddr_ McastBaseAddr_

Simulator instproc init {args} {
    nstcl::skip_handles 2
    $self instvar nullAgent_
    set nullAgent_ [new Agent/Null]
    nstcl::skip_handles 3
    if {$::nstcl::simulator eq ""} { set ::nstcl::simulator $self }
    $self next {*}$args
}

Simulator proc instance {} {
    if {$::nstcl::simulator eq ""} { nstcl::fail "there is no Simulator yet" "make one with new" }
    return $::nstcl::simulator
}

Simulator instproc nullagent {} {
    $self set nullAgent_
}

Simulator instproc use-scheduler {kind} {
    if {$kind eq "RealTime"} { nstcl::refuse "the scheduler RealTime" }
}

Simulator instproc now {} {
    engine::now
}

# A negative time counts from now.
Simulator instproc at {time script} {
    if {[scan $time %f seconds] != 1} { nstcl::fail "'$time' is not a time" "give it first, in seconds" }
    set now [engine::now]
    if {$seconds >= 0 && $seconds < $now} { nstcl::fail "the time $time s has passed" "it is now $now s" }
    nstcl::schedule [expr {$seconds < 0 ? -$seconds : $seconds - $now}] $script
}

# Finding the line takes most of the time, so a long chain of events at one instant keeps its own.
proc nstcl::schedule {delay script} {
    if {[incr ::nstcl::made] >= $::nstcl::next_look} look_for_loop
    engine::after $delay $script [expr {$delay == 0 && [engine::is_stalled] ? $::nstcl::event_place : [where 3]}]
}

Simulator instproc after {delay args} {
    $self at [expr {[engine::now] + $delay}] {*}$args
}

Simulator instproc at-now {script} {
    nstcl::schedule 0 $script
}

Simulator instproc cancel {id} {
    engine::cancel $id
}

Simulator instproc halt {} {
    engine::halt
}

Simulator instproc is-started {} {
    return $::nstcl::is_started
}

Simulator instproc run {} {
    if {$::nstcl::run_depth > 0} { nstcl::fail "the simulation is running already" }
    if {!$::nstcl::is_started} {
        foreach script $::nstcl::before_start { uplevel #0 $script }
        engine::start
        set ::nstcl::is_started 1
        foreach script $::nstcl::after_start { uplevel #0 $script }
    }
    set ::nstcl::run_depth [info frame]
    try {
        engine::run
    } finally {
        set ::nstcl::run_depth 0
        set ::nstcl::event_place ""
    }
}

proc nstcl::need_open_network {what} {
    if {$::nstcl::is_started} { refuse "making $what during the run" }
}

proc nstcl::need_channel {channel} {
    if {$channel ni [chan names] || [chan pending output $channel] < 0} {
        fail "'$channel' is not a channel that is open for writing" "give the result of \[open NAME w\]"
    }
    return $channel
}

# A line for a trace that is missing, or closed, goes nowhere.
proc nstcl::write_line {channel line} {
    if {$channel ne "" && [chan names $channel] ne ""} { puts $channel $line }
}

Simulator instproc trace-all {channel} {
    $self instvar traceAllFile_
    set ::nstcl::trace_file [set traceAllFile_ [nstcl::need_channel $channel]]
}

Simulator instproc get-ns-traceall {} {
    return $::nstcl::trace_file
}

Simulator instproc puts-ns-traceall {line} {
    nstcl::write_line $::nstcl::trace_file $line
}

Simulator instproc flush-trace {} {
    engine::flush
}

Simulator instproc trace-annotate {text} {
    set now [engine::now]
    $self puts-ns-traceall "v $now eval {set sim_annotation {$text}}"
    $self puts-nam-traceall [format "v -t %.15g -e sim_annotation %.15g %d %s" $now $now [incr ::nstcl::annotations] $text]
    engine::show annotation [list text $text]
}

Simulator instproc bw_parse {text} {
    bw_parse $text
}

Simulator instproc delay_parse {text} {
    delay_parse $text
}

proc trace_annotate {text} {
    [Simulator instance] trace-annotate $text
}

set PERL perl
set TCLSH tclsh
set MAXSEQ 1073741824

proc ns-version {} {
    return 2.35
}

# Our packets have just the headers that are in use.
foreach name {add-packet-header remove-packet-header add-all-packet-headers remove-all-packet-headers} {
    proc $name {args} {}
}
unset name

# ns-2 takes a handle for the first file that a script reads in.
trace add execution source enter {apply {{args} {
    if {[incr ::nstcl::sources] == 2} { ::nstcl::skip_handles 1 }
}}}

Timer instproc init {ns} {
    $self instvar ns_
    set ns_ $ns
    $self next
}

Timer instproc sched {delay} {
    $self instvar ns_ id_
    $self cancel
    set id_ [$ns_ after $delay [list $self expire]]
}

Timer instproc resched {delay} {
    $self sched $delay
}

Timer instproc cancel {} {
    $self instvar id_
    if {[info exists id_]} { engine::cancel $id_ }
    unset -nocomplain id_
}

Timer instproc expire {} {
    $self instvar id_
    unset id_
    $self timeout
}

Timer instproc destroy {} {
    $self cancel
    $self next
}
