# Nodes, and the agents on them.

namespace eval nstcl {
    variable nodes ;# by id; the order of an array shows in nam's header
}

nstcl::inert Node nn_ multiPath_

Node instproc init {args} {
    nstcl::need_open_network "a node"
    $self next
    set address [lindex $args 0]
    if {[nstcl::is_hierarchical]} {
        nstcl::make_addressed_twin $self $address
    } else {
        nstcl::make_twin $self
    }
    nstcl::skip_handles [expr {$::nstcl::is_multicast ? 6 : 2}]
    set id [nstcl::get $self id]
    set ns [Simulator instance]
    set ::nstcl::nodes($id) $self
    engine::store $self [list address_ [expr {$address eq "" ? $id : $address}] ns_ $ns neighbor_ {} agents_ {}]
    engine::store $ns [list Node_($id) $self]
    engine::store Node [list nn_ [expr {$id + 1}]]
}

Node proc expandaddr {} { return }

Node instproc id {} {
    nstcl::get $self id
}

Node instproc node-addr {} {
    $self set address_
}

Node instproc neighbors {} {
    lsort [$self set neighbor_]
}

Node instproc attach {agent {port -1}} {
    $self instvar ports_
    if {![info exists ports_]} { nstcl::skip_handles 1 }
    set port [engine::attach [nstcl::twin [nstcl::need Agent $agent]] $self $port]
    $self nstcl-enrol $agent $port
}

Node instproc nstcl-enrol {agent port} {
    $self instvar agents_ ports_
    set ports_($port) $agent
    lappend agents_ $agent
    engine::store $agent [list node_ $self]
    set ::nstcl::addresses($agent) [list [nstcl::number_of $self] $port]
    return
}

Node instproc detach {agent args} {
    $self instvar agents_ ports_
    if {$agent ni $agents_} {
        return [nstcl::warn "$agent is not on node [$self id], so it is not detached"]
    }
    unset ports_([$agent port])
    set agents_ [lsearch -all -inline -not -exact $agents_ $agent]
    engine::detach $agent
    $agent instvar node_
    set node_ ""
    lset ::nstcl::addresses($agent) 0 0
    return
}

Node instproc agent {port} {
    $self instvar ports_
    expr {[info exists ports_($port)] ? $ports_($port) : ""}
}

# Not in ns-2. Without a channel, the table goes to that of trace-all.
Node instproc trace-routes {{channel ""}} {
    if {$channel eq ""} { set channel $::nstcl::trace_file }
    if {$channel eq ""} { nstcl::fail "there is no trace for the routes" "give a channel, or call trace-all first" }
    nstcl::once_started [list engine::trace-routes $self [nstcl::need_channel $channel]]
}

Node instproc reset {} {
    foreach agent [$self set agents_] { $agent reset }
}

Simulator instproc node {args} {
    if {[llength $args] && ![nstcl::is_hierarchical]} {
        nstcl::warn "the address [lindex $args 0] has no effect on packets, since addresses are flat" \
            "begin with \$ns node-config -addressType hierarchical"
    }
    if {[nstcl::sat_kind] ne ""} { return [new Node/SatNode {*}$args] }
    if {[nstcl::configured adhocRouting] eq ""} { return [new Node {*}$args] }
    set node [new [nstcl::wireless_node_class] {*}$args]
    nstcl::equip_station $node
    return $node
}

Simulator instproc get-node-by-id {id} {
    nstcl::node $id
}

Simulator instproc get-number-of-nodes {} {
    array size ::nstcl::nodes
}

Simulator instproc all-nodes-list {} {
    lmap id [lsort -integer [array names ::nstcl::nodes]] { set ::nstcl::nodes($id) }
}

# From a handle or an id.
proc nstcl::node {word} {
    variable nodes
    expr {[info exists nodes($word)] ? $nodes($word) : [need Node $word]}
}

Simulator instproc attach-agent {node agent} {
    [nstcl::need Node $node] attach $agent
}

Simulator instproc detach-agent {node agent} {
    [nstcl::need Node $node] detach $agent
}

Simulator instproc simplex-connect {from to} {
    [nstcl::need Agent $from] connect $to
    return $from
}

Simulator instproc connect {from to} {
    $self simplex-connect $from $to
    $self simplex-connect $to $from
    return $from
}

Simulator instproc create-connection-list {source_class from sink_class to flow} {
    set source [new Agent/$source_class]
    set sink [new Agent/$sink_class]
    $source set fid_ $flow
    $sink set fid_ $flow
    $self attach-agent $from $source
    $self attach-agent $to $sink
    $self connect $source $sink
    list $source $sink
}

Simulator instproc create-connection {args} {
    lindex [$self create-connection-list {*}$args] 0
}

Simulator instproc create-connection-listen {args} {
    lassign [$self create-connection-list {*}$args] source sink
    $sink listen
    return $source
}
