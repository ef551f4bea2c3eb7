# IEEE 802.15.4. This file is loaded when a script first names one of its two classes.

namespace eval nstcl::wpan {
    variable radios {}
    variable commands {ack4data on callBack 1 verbose off txOption Direct}
    variable looks {
        namStatus off emHandling on PANCoorClr tomato CoorClr blue DevClr green3 ColFlashClr gold NodeFailClr grey
    }
    variable takes_children ;# by node id
}

foreach {class model} {Mac/802_15_4 802.15.4 Phy/WirelessPhy/802_15_4 radio} {
    unset -nocomplain auto_index($class)
    nstcl::stock $class
    nstcl::make_class $class
    set ::nstcl::models($class) $::nstcl::models($model)
    set ::nstcl::rules($class) $::nstcl::rules($model)
}
unset class model

nstcl::inert Mac/802_15_4 dataRate_ basicRate_

Mac/802_15_4 instproc nstcl-init {} {
    nstcl::put $self ns2_sizes 1 ns2_sleep_time [expr {min(max([nstcl::read_real [nstcl::configured sleepTime 10000]], 0), 1e9)}]
}

Mac/802_15_4 instproc id {} {
    engine::mac-address [$self set radio_]
}

proc nstcl::wpan::set_up {radio} {
    variable commands
    dict with commands {}
    engine::wpan-set-up $radio [expr {$ack4data eq "on"}] $callBack [expr {$verbose eq "on"}]
}

# For a node whose MAC or whose radio is of 802.15.4.
proc nstcl::wpan::adopt {node} {
    set mac [$node set mac_(0)]
    if {![nstcl::is_a $mac Mac/802_15_4] || ![nstcl::is_a [$node set netif_(0)] Phy/WirelessPhy/802_15_4]} {
        nstcl::fail "802.15.4 needs both its MAC and its radio" \
            "give node-config -macType Mac/802_15_4 -phyType Phy/WirelessPhy/802_15_4"
    }
    engine::store $mac [list radio_ $node.radio]
    lappend ::nstcl::wpan::radios $node.radio
    set_up $node.radio
}

proc nstcl::wpan::need_name {command name names} {
    if {$name ni $names} { nstcl::fail "$command has no setting '$name'" [engine::nearest $name $names] }
}

proc nstcl::wpan::on_or_off {value} {
    expr {$value eq "on" ? "on" : "off"}
}

Mac/802_15_4 proc wpanCmd {name args} {
    upvar #0 ::nstcl::wpan::commands commands
    nstcl::wpan::need_name wpanCmd $name [list {*}[dict keys $commands] link-down link-up]
    if {$name in {link-down link-up}} {
        if {[llength $args] != 2} { nstcl::fail "wpanCmd $name needs two nodes" "give the sender's number and the receiver's" }
        set ends [lmap id $args { string cat [nstcl::node [nstcl::read_int $id]] .radio }]
        return [engine::wpan-link {*}$ends [expr {$name eq "link-up"}]]
    }
    if {![llength $args]} { return [dict get $commands $name] }
    set value [lindex $args 0]
    if {$name in {callBack txOption}} {
        set value [nstcl::read_int $value]
        if {$value != 0 && ($value != 1 || $name eq "txOption")} { nstcl::refuse "wpanCmd $name $value" }
        if {$name eq "txOption"} return
    } else {
        set value [nstcl::wpan::on_or_off $value]
    }
    dict set commands $name $value
    foreach radio $::nstcl::wpan::radios { nstcl::wpan::set_up $radio }
}

Mac/802_15_4 proc wpanNam {name args} {
    upvar #0 ::nstcl::wpan::looks looks
    nstcl::wpan::need_name wpanNam $name [list {*}[dict keys $looks] PlaybackRate FlowClr]
    if {$name eq "FlowClr"} return
    if {$name eq "PlaybackRate"} {
        if {[llength $args]} { nstcl::tell_nam [format "v -t %.9f -e set_rate_ext %s 1" [engine::now] [lindex $args 0]] }
        return
    }
    if {![llength $args]} { return [dict get $looks $name] }
    set value [lindex $args 0]
    dict set looks $name [expr {$name in {namStatus emHandling} ? [nstcl::wpan::on_or_off $value] : $value}]
    if {[dict get $looks namStatus] eq "on"} engine::report
}

# With namStatus, a node's colour shows its place in the PAN.
proc nstcl::on-pan {facts} {
    upvar #0 ::nstcl::wpan::looks looks
    set id [dict get $facts node]
    if {[dict get $looks namStatus] ne "on" || [dict get $facts event] ni {start join}} return
    set look [expr {[dict get $facts event] eq "start" ? "PANCoorClr" : $::nstcl::wpan::takes_children($id) ? "CoorClr" : "DevClr"}]
    [node $id] color [dict get $looks $look]
}

# Gives the numbers, with the defaults for those that are left out.
proc nstcl::wpan::read_numbers {words defaults} {
    lmap default $defaults word [lrange $words 0 [llength $defaults]-1] {
        expr {$word eq "" ? $default : [nstcl::read_int $word]}
    }
}

# Gives the orders of the node's own beacons.
proc nstcl::wpan::orders {has_beacons beacon_order superframe_order} {
    if {!$has_beacons || $beacon_order == 15} { return {15 15} }
    if {$superframe_order >= 0 && $superframe_order <= $beacon_order && $beacon_order < 15} {
        return [list $beacon_order $superframe_order]
    }
    nstcl::warn "there can be no beacons with the orders $beacon_order and $superframe_order" \
        "the beacon order must be below 15, and the superframe order not above it"
    return {15 15}
}

proc nstcl::wpan::start {node leads permits scan_order orders} {
    if {$scan_order < 0 || $scan_order > 14} {
        return [nstcl::warn "node [$node id] cannot scan with this beacon order, and gets no PAN, as in ns-2" \
            "use at most 14 for a PAN coordinator, and 13 for a device"]
    }
    set ::nstcl::wpan::takes_children([$node id]) $permits
    engine::wpan-start $node.radio $leads $permits $scan_order {*}$orders
}

Node/MobileNode instproc sscs {command args} {
    switch -- $command {
        startPANCoord - startCTPANCoord {
            lassign [nstcl::wpan::read_numbers $args {1 3 3}] has_beacons order active_order
            nstcl::wpan::start $self 1 1 $order [nstcl::wpan::orders $has_beacons $order $active_order]
        }
        startDevice - startCTDevice {
            lassign [nstcl::wpan::read_numbers $args {1 1 0 3 3}] is_full permits has_beacons order active_order
            nstcl::wpan::start $self 0 [expr {$is_full && $permits}] [expr {$order + 1}] \
                [nstcl::wpan::orders [expr {$is_full && $has_beacons}] $order $active_order]
        }
        startBeacon { engine::wpan-beacons $self.radio {*}[nstcl::wpan::orders 1 {*}[nstcl::wpan::read_numbers $args {3 3}]] }
        stopBeacon { engine::wpan-beacons $self.radio 15 15 }
        default {
            nstcl::warn "sscs has no command '$command', so this has no effect" \
                [engine::nearest $command {startPANCoord startDevice startBeacon stopBeacon}]
        }
    }
}

Node/MobileNode instproc node-down {} {
    engine::wpan-switch $self.radio 0
}

Node/MobileNode instproc node-up {} {
    engine::wpan-switch $self.radio 1
}

Node/MobileNode instproc NodeLabel {args} {
    $self label [string trim [join $args] \"]
    return
}

Node/MobileNode instproc NodeClr {colour} {
    $self color $colour
    return
}
