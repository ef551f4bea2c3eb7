# DSR: its nodes, its agent and its queue.

namespace eval nstcl {
    variable dsr_agents {}
    variable dsr_settings {} ;# what any of them has been told
}

proc nstcl::wireless_node_class {} {
    expr {[configured adhocRouting] eq "DSR" ? "SRNodeNew" : "Node/MobileNode"}
}

SRNodeNew instproc nstcl-make-routing {} {
    set agent [new Agent/DSRAgent]
    engine::store $self [list dsr_agent_ $agent]
    return $agent
}

nstcl::inert Agent/DSRAgent fid_

Agent/DSRAgent instproc nstcl-structure {} {
    lappend ::nstcl::dsr_agents $self
    return $::nstcl::dsr_settings
}

# As in ns-2, all agents share these three values.
proc nstcl::set_for_dsr {name value} {
    set seconds [read_real $value]
    foreach agent $::nstcl::dsr_agents { engine::put $agent [list $name $seconds] }
    dict set ::nstcl::dsr_settings $name $seconds
    return
}

foreach {method name} {rt_rq_period request_period rt_rq_max_period max_request_period send_timeout send_timeout} {
    Agent/DSRAgent instproc $method {seconds} "nstcl::set_for_dsr $name \$seconds"
}
unset method name

nstcl::inert CMUPriQueue qlen_logthresh_ fw_logthresh_
nstcl::special CMUPriQueue limit_ {get $self limit} {
    if {![is_same_value $value 50]} {
        warn "CMUPriQueue ignores its limit, as in ns-2" "it holds 50 packets of each of its four classes"
    }
}
