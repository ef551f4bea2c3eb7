# Traces of the variables of TCP and of RED.

namespace eval nstcl {
    variable variable_files ;# by object
    variable traced_agents  ;# by the name that nam knows them by
    variable agent_names    ;# by agent
    variable shown          ;# by agent and variable: the value that nam saw last
}

proc nstcl::watch {object name command} {
    set rules [inherited rules [$object info class]]
    if {![dict exists $rules $name] || [lindex [dict get $rules $name] 2] eq "attribute"} {
        fail "[$object info class] has no variable '$name' to trace" [engine::nearest $name [dict keys $rules]]
    }
    set ours [lindex [dict get $rules $name] 0]
    engine::watch [twin $object] $ours $command
    engine::follow $object $ours
}

proc nstcl::write_variable {object line} {
    variable variable_files
    if {[info exists variable_files($object)]} { write_line $variable_files($object) $line }
}

foreach class {Agent Queue/RED Trace/Var} {
    $class instproc attach {channel} {
        set ::nstcl::variable_files($self) [nstcl::need_channel $channel]
        return
    }
}
unset class

# In seconds, where the variable counts ticks.
proc nstcl::scaled {tcp name} {
    set value [$tcp set $name]
    switch $name {
        rtt_ { expr {$value * [$tcp set tcpTick_]} }
        srtt_ { expr {$value / 8 * [$tcp set tcpTick_]} }
        rttvar_ { expr {$value * [$tcp set tcpTick_] / 4.0} }
        cwnd_ { get $tcp cwnd }
        default { return $value }
    }
}

proc nstcl::show_to_nam {tcp name} {
    variable shown
    variable agent_names
    if {!$::nstcl::is_started || ![info exists agent_names($tcp)]} return
    set value [format [expr {$name eq "cwnd_" ? "%g" : "%d"}] [$tcp set $name]]
    set old [expr {[info exists shown($tcp,$name)] ? " -o $shown($tcp,$name)" : ""}]
    set shown($tcp,$name) $value
    write_variable $tcp [format "f -t %.15g -s %d -d %d -n %s -a %s -v %s%s -T v" [engine::now] \
        [$tcp set agent_addr_] [$tcp set dst_addr_] $name $agent_names($tcp) $value $old]
}

proc nstcl::show_tcp {tcp name} {
    if {[read_flag [$tcp set nam_tracevar_]]} { return [show_to_nam $tcp $name] }
    set ends [list [engine::now] {*}[lmap part {agent_addr_ agent_port_ dst_addr_ dst_port_} { $tcp set $part }]]
    if {[read_flag [$tcp set trace_all_oneline_]]} {
        set layout "time: %-8.5f saddr: %-2d sport: %-2d daddr: %-2d dport: %-2d maxseq: %-4d hiack: %-4d seqno: %-4d\
            cwnd: %-6.3f ssthresh: %-3d dupacks: %-2d rtt: %-6.3f srtt: %-6.3f rttvar: %-6.3f bkoff: %-d"
        set names {maxseq_ ack_ t_seqno_ cwnd_ ssthresh_ dupacks_ rtt_ srtt_ rttvar_ backoff_}
    } else {
        set layout "%-8.5f %-2d %-2d %-2d %-2d $name [expr {$name in {cwnd_ rtt_ srtt_ rttvar_} ? "%-6.3f" : "%d"}]"
        set names $name
    }
    write_variable $tcp [format $layout {*}$ends {*}[lmap each $names { scaled $tcp $each }]]
}

proc nstcl::show_through {tracer object name} {
    write_variable $tracer [format "f t%.15g a%s n%s v%s" [expr {round([engine::now] * 1e6) / 1e6}] \
        $object $name [$object set $name]]
}

Agent/TCP instproc trace {name {tracer ""}} {
    set show [expr {$tracer eq "" ? "nstcl::show_tcp" : [list nstcl::show_through [nstcl::need Trace/Var $tracer]]}]
    nstcl::watch $self $name [lappend show $self $name]
    {*}$show
}

Agent/TCP instproc tracevar {name} {
    $self trace $name
}

proc nstcl::show_red {queue name} {
    set letter [dict get {cur_max_p_ c ave_ a curq_ Q prob1_ p} $name]
    write_variable $queue [format "$letter %g [expr {$letter eq "Q" ? "%d" : "%g"}]" [engine::now] [$queue set $name]]
}

# ns-2's cur_max_p_ is 0 until the run, and its changes come before those of the average.
Queue/RED instproc trace {name} {
    set show [list nstcl::show_red $self $name]
    set watch [list nstcl::watch $self $name $show]
    if {$::nstcl::is_started || $name ni {cur_max_p_ ave_}} { return [{*}$watch] }
    if {$name eq "cur_max_p_"} {
        set ::nstcl::after_start [list $show $watch {*}$::nstcl::after_start]
    } else {
        lappend ::nstcl::after_start $watch
    }
    return
}

Simulator instproc add-agent-trace {agent name {channel ""}} {
    set ::nstcl::traced_agents($name) [nstcl::need Agent $agent]
    set ::nstcl::agent_names($agent) $name
    if {$channel eq ""} { set channel $::nstcl::nam_file }
    if {$channel ne ""} { $agent attach $channel }
    if {$::nstcl::is_started} { nstcl::announce_agent $agent }
}

Simulator instproc delete-agent-trace {agent} {}

Simulator instproc monitor-agent-trace {agent} {
    lappend ::nstcl::monitored_agents $agent
}

proc nstcl::announce_agent {agent} {
    write_variable $agent [format "a -t %.17g -s %d -d %d -n %s" [engine::now] [$agent set agent_addr_] \
        [$agent set dst_addr_] $::nstcl::agent_names($agent)]
}

proc nstcl::announce_agents {} {
    variable traced_agents
    variable agent_names
    variable monitored_agents
    foreach name [array names traced_agents] { announce_agent $traced_agents($name) }
    foreach agent [lappend monitored_agents] {
        if {[info exists agent_names($agent)]} {
            write_variable $agent "v -t 0 -e monitor_agent [$agent set agent_addr_] $agent_names($agent)"
        }
    }
}
