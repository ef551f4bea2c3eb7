# Routing, and links that fail.

namespace eval nstcl {
    variable module_routers {} ;# the protocols that modules have added
    variable protocol ""
    variable unrouted ;# by id: the wireless nodes that get no wired routes
}

nstcl::inert Agent/rtProto/DV mid_ UNREACHABLE
nstcl::inert Agent/rtProto/LS INFINITY UNREACHABLE

Agent/rtProto instproc nstcl-init {} {
    nstcl::refuse "the class [$self info class]"
}

Simulator instproc rtproto {protocol args} {
    nstcl::need_open_network "a routing protocol"
    if {$protocol eq "Dummy"} return
    if {$protocol ni [list Static Session DV LS Manual {*}$::nstcl::module_routers]} { nstcl::refuse "the routing protocol $protocol" }
    if {$::nstcl::protocol ni [list "" $protocol]} { nstcl::refuse "more than one routing protocol" }
    lappend ::nstcl::speakers {*}$args
    if {$::nstcl::protocol ne ""} return
    nstcl::need_route_logic
    set ::nstcl::protocol $protocol
    lappend ::nstcl::before_start [list nstcl::make_router $protocol [nstcl::where]]
    return
}

proc nstcl::make_router {protocol place} {
    if {[llength $::nstcl::sat_nodes]} {
        if {$protocol eq "Static"} return
        fail "rtproto $protocol is not supported with satellites" "take it out; SatRouteObject finds the routes" $place
    }
    variable speakers
    set settings {}
    if {[llength $speakers] && [llength [lsort -unique $speakers]] != [array size ::nstcl::nodes]} {
        fail "a routing protocol on only some nodes is not supported" "" $place
    }
    if {$protocol in $::nstcl::module_routers} {
        return [engine::create $::nstcl::models(Agent/rtProto/$protocol) "" [settings_of_class Agent/rtProto/$protocol] $place]
    }
    if {$protocol in {DV LS}} {
        set settings [list interval [Agent/rtProto/$protocol set advertInterval] \
            multipath [read_flag [Node set multiPath_]] preference [Agent/rtProto/$protocol set preference_] \
            direct_preference [Agent/rtProto/Direct set preference_]]
    }
    if {$protocol eq "DV"} {
        lappend settings infinity [expr {max([Agent/rtProto/DV set INFINITY], [Agent set ttl_])}]
    }
    engine::create $::nstcl::models(Agent/rtProto/$protocol) "" $settings $place
}

# The flat addresses up to which ns-2's table of routes reaches.
proc nstcl::size_of_route_table {} {
    set highest 0
    foreach key [array names ::nstcl::links] { set highest [tcl::mathfunc::max $highest {*}[split $key :]] }
    for {set size 16} {$size <= $highest + 1} {incr size $size} {}
    return $size
}

# ns-2 says so for each pair of nodes that its table does not hold.
proc nstcl::tell_of_missing_routes {} {
    variable nodes
    variable unrouted
    set count [array size nodes]
    if {[llength $::nstcl::sat_nodes]} return
    if {$::nstcl::protocol ni {"" Static} || [is_hierarchical] || $count < 2 || $count == [array size unrouted]} return
    set held [expr {[array size ::nstcl::links] ? [size_of_route_table] - 1 : 0}]
    set line [expr {$held ? "node out of range" : "routes not yet computed"}]
    for {set id 0} {$id < $count && $held < $count} {incr id} {
        if {[info exists unrouted($id)]} continue
        print_late [join [lrepeat [expr {$id < $held ? $count - $held : $count - 1}] $line] \n]
    }
}

lappend ::nstcl::after_start nstcl::tell_of_missing_routes

Simulator instproc compute-routes {} {
    nstcl::need_open_network "new routes"
}

Node instproc add-route-to-adj-node {args} {
    set via [lindex $args end]
    set to [expr {[lindex $args 0] eq "-default" ? "" : [list to $via]}]
    engine::create {route route ""} "" [list node $self via $via {*}$to] [nstcl::where]
}

# A link has no parts here, so it is its own head.
SimpleLink instproc head {} {
    return $self
}

Node instproc add-route {destination head} {
    if {[nstcl::is_hierarchical]} { return [nstcl::add_prefix_route $self $destination [nstcl::need SimpleLink $head]] }
    set to [expr {$destination eq "default" ? "" : [list to [nstcl::node $destination]]}]
    engine::create {route route ""} "" [list node $self via [[nstcl::need SimpleLink $head] dst] {*}$to] [nstcl::where]
}

# The twin that is to fail, from a node or from the two ends of a link.
proc nstcl::failing {nodes} {
    engine::report
    skip_handles_of_failure $nodes
    if {[llength $nodes] == 1} { return [node [lindex $nodes 0]] }
    if {[llength $nodes] != 2} { fail "what is to fail is not one node or two" }
    set link [link {*}$nodes]
    if {[$link nstcl-reverse] ne ""} { engine::pair $link [$link nstcl-reverse] }
    return $link
}

Simulator instproc rtmodel-at {time change args} {
    if {$change ni {down up}} { nstcl::fail "a link cannot go '$change'" "use down or up" }
    set target [nstcl::failing $args]
    if {$time == 0} { return [nstcl::warn "a change of a link at time 0 is left out, as in ns-2"] }
    engine::plan $target $change $time
    return
}

# The parameters are: ?start? up down ?finish?
Simulator instproc rtmodel {kind parameters args} {
    if {$kind ni {Deterministic Exponential}} { nstcl::refuse "rtmodel $kind" }
    set values [list [rtModel set startTime_] [rtModel/$kind set upInterval_] [rtModel/$kind set downInterval_] -]
    set place [expr {[llength $parameters] == 2}]
    foreach parameter [lrange $parameters 0 3] {
        if {$parameter ne "-"} { lset values $place $parameter }
        incr place
    }
    set settings [list target [nstcl::failing $args]]
    foreach name {start up_time down_time until} value $values {
        if {$value ne "-"} { lappend settings $name $value }
    }
    engine::create $::nstcl::models(rtModel/$kind) "" $settings [nstcl::where]
}

SimpleLink instproc trace-dynamics {ns channel} {
    lappend ::nstcl::dynamics_files([join [$self nstcl-ends] :]) [nstcl::need_channel $channel]
    return
}

# ns-2 announces a change once for each failure that is declared on the link.
proc nstcl::announce_change {change facts} {
    variable trace_file
    variable nam_file
    set now [engine::now]
    dict with facts {}
    for {} {$models > 0} {incr models -1} {
        foreach channel [list $trace_file {*}[lappend ::nstcl::dynamics_files($from:$to)]] {
            write_line $channel "v $now link-$change $from $to"
        }
        write_line $nam_file "l -t $now -s $from -d $to -S [string toupper $change]\nv -t $now link-$change $now $from $to"
    }
}

proc nstcl::on-down {facts} {
    announce_change down $facts
}

proc nstcl::on-up {facts} {
    announce_change up $facts
}
