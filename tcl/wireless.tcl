# Wireless nodes. One radio in the engine is the twin of all the parts of a node.

namespace eval nstcl {
    variable configuration {} ;# what node-config has been told
    variable propagation ""   ;# the one model, unless a script gives its own
    variable field {}         ;# the width and the height of the last topography
    variable god_count 2000000000

    # For each option of node-config, the values that we have; * stands for any text.
    variable supported {
        adhocRouting {AODV AOMDV DSDV DSR OLSR DumbAgent OFF {}} llType {LL LL/Sat}
        macType {Mac/802_11 Mac/802_15_4 Mac/Sat Mac/Sat/UnslottedAloha} antType Antenna/OmniAntenna
        ifqType {Queue/* CMUPriQueue} phyType {Phy/WirelessPhy Phy/WirelessPhy/802_15_4 Phy/Sat Phy/Repeater}
        channelType {Channel/WirelessChannel Channel/Sat}
        propType {Propagation/TwoRayGround Propagation/FreeSpace Propagation/Shadowing} energyModel {EnergyModel {}}
        ifqLen * propInstance * channel * topoInstance * agentTrace * routerTrace * macTrace * movementTrace *
        initialEnergy * txPower * rxPower * idlePower * sleepPower * transitionPower * transitionTime *
        sleepTime * toraDebug * addressType {flat def expanded hierarchical} wiredRouting {ON OFF} mobileIP {ON OFF}
        phyTrace OFF eotTrace OFF
        MPLS OFF IncomingErrProc * OutgoingErrProc * FECProc {{}} satNodeType * downlinkBW * rtAgentFunction {{}}
    }
}

proc nstcl::is_supported {option value args} {
    foreach pattern [dict get $::nstcl::supported $option] {
        if {[string match {*}$args $pattern $value]} { return 1 }
    }
    expr {$option eq "macType" && [is_mac_class $value]}
}

# Whether the class has a MAC model of the engine, as its own or an ancestor's.
proc nstcl::is_mac_class {class} {
    expr {[is_object $class] && ![catch {inherited models $class} model] && [lindex $model 0] eq "mac"}
}

proc nstcl::configured {option {otherwise ""}} {
    variable configuration
    if {[dict exists $configuration $option]} { return [dict get $configuration $option] }
    return $otherwise
}

# Stray words among the options do no harm, as in ns-2.
Simulator instproc node-config {args} {
    foreach word $args value [lrange $args 1 end] {
        set option [string range $word 1 end]
        if {![string match {-[a-zA-Z]*} $word] || ![string is wordchar $option]} continue
        if {$option eq "reset"} {
            set ::nstcl::configuration {}
        } elseif {![dict exists $::nstcl::supported $option]} {
            nstcl::warn "node-config has no option '$option'" [engine::nearest $option [dict keys $::nstcl::supported]]
        } elseif {![nstcl::is_supported $option $value]} {
            if {[nstcl::is_supported $option $value -nocase]} {
                nstcl::fail "node-config -$option has no value '$value'" "check its capitals, as in AODV and DumbAgent"
            }
            if {$option eq "adhocRouting" && $value ni {TORA PUMA MDART DIFFUSION/RATE DIFFUSION/PROB FLOODING OMNIMCAST Directed_Diffusion ManualRtg}} {
                nstcl::fail "there is no routing protocol '$value'" [nstcl::hint_at_module]
            }
            nstcl::refuse "node-config -$option $value"
        } else {
            dict set ::nstcl::configuration $option [expr {$value eq "OFF" ? "" : $value}]
            if {$option eq "addressType" && $value eq "hierarchical"} { $self set-address-format $value }
            if {$option eq "satNodeType"} { $self instvar satNodeType_; set satNodeType_ $value }
        }
    }
    if {[nstcl::configured channel] eq "" && [nstcl::configured channelType] ni {"" Channel/Sat}} {
        dict set ::nstcl::configuration channel [new Channel/WirelessChannel]
    }
    if {$::nstcl::propagation eq "" && [nstcl::configured propInstance] eq "" && [nstcl::configured propType] ne ""} {
        set ::nstcl::propagation [new [nstcl::configured propType]]
    }
}

foreach option [dict keys $::nstcl::supported] {
    Simulator instproc $option {value} "\$self node-config -$option \$value"
}
unset option

Simulator instproc use-newtrace {} {
    Simulator set WirelessNewTrace_ 1
}

Topography instproc load_flatgrid {width height {resolution 1}} {
    $self instvar field_
    set field_ [list width [nstcl::read_int $width] height [nstcl::read_int $height]]
    set ::nstcl::field [dict values $field_]
    return
}

proc create-god {count} {
    if {![info exists ::nstcl::god]} { set ::nstcl::god [new God] }
    $::nstcl::god num_nodes $count
    return $::nstcl::god
}

God proc instance {} {
    if {![info exists ::nstcl::god]} { set ::nstcl::god [new God] }
    return $::nstcl::god
}

God instproc num_nodes {{count ""}} {
    if {$count eq ""} { return $::nstcl::god_count }
    set ::nstcl::god_count [expr {max([nstcl::read_int $count], 0)}]
    engine::print-late "num_nodes is set $::nstcl::god_count" 0
}

# The trace repeats these numbers, true or not.
God instproc set-dist {from to hops} {
    engine::set-distance $from $to $hops
}

foreach method {new_node on off} { God instproc $method {args} {} }
unset method

foreach class {Phy/WirelessPhy Mac/802_11 LL Antenna/OmniAntenna Queue/DropTail/PriQueue} {
    nstcl::borrow_model $class radio
}
unset class

foreach class {Mac/802_15_4 Phy/WirelessPhy/802_15_4} { set auto_index($class) {engine::load tcl/wpan.tcl} }
unset class

nstcl::inert Channel delay_
nstcl::inert Phy/WirelessPhy bandwidth_
nstcl::inert LL bandwidth_ mindelay_
nstcl::inert Mac bandwidth_ delay_
nstcl::inert Mac/802_11 cwmax_ cwmin_ difs_ ifs_ pifs_ rtxAckLimit_ rtxLimit_ rtxRtsLimit_ sifs_ slotTime_ ScanType_
nstcl::inert Propagation/Shadowing seed_
nstcl::inert Agent/DSDV verbose_ trace_wst_ fid_
nstcl::inert Agent/AODV ttl_ fid_
nstcl::inert Agent/OLSR mid_ival_ ttl_ fid_
nstcl::inert Agent/DumbAgent ttl_ fid_
nstcl::inert Queue/DropTail/PriQueue mean_pktsize_
nstcl::typed Mac/802_11 real SlotTime_ SIFS_ PLCPDataRate_
nstcl::typed Agent/DSDV real perup_ wst0_
nstcl::typed Agent/DSDV int_flag use_mac_ be_random_
nstcl::typed Queue/DropTail/PriQueue int_flag Prefer_Routing_Protocols
nstcl::special Queue/DropTail/PriQueue limit_ {get $self queue_limit} {put $self queue_limit [read_int $value]}
nstcl::special Antenna/OmniAntenna Z_ {get $self antenna_height} {put $self antenna_height [read_real $value]}
nstcl::special Antenna/OmniAntenna X_ {get $self antenna_x} {put $self antenna_x [read_real $value]}
nstcl::special Antenna/OmniAntenna Y_ {get $self antenna_y} {put $self antenna_y [read_real $value]}

Agent/OLSR instproc nstcl-init {} {
    if {[incr ::nstcl::olsr_agents] == 1} { engine::load tcl/olsr.tcl }
    $self next
}

Mac/802_11 instproc nstcl-put {name value} {
    if {$name in {data_rate basic_rate} && $value == 0} { set value [bw_parse [$self set bandwidth_]] }
    $self next $name $value
}

Phy/WirelessPhy instproc nstcl-put {name value} {
    if {$name eq "frequency" && [nstcl::has_twin $self]} {
        return [nstcl::warn "freq_ has no effect once the node is made, as in ns-2" "set it on the class"]
    }
    $self next $name $value
}

Propagation instproc topography {topography} {}

# Like any seeding, this changes the generators that are made afterwards.
Propagation/Shadowing instproc nstcl-init {} {
    $self instvar generator_
    set generator_ [RNG create $self.generator]
    $generator_ seed predef [nstcl::read_int [nstcl::class_value [$self info class] seed_]]
    nstcl::put $self generator $generator_
}

Propagation/Shadowing instproc seed {way number} {
    [$self set generator_] seed $way $number
}

proc nstcl::channel_for_node {} {
    variable configuration
    if {[configured channel] eq ""} { dict set configuration channel [new Channel/WirelessChannel] }
    set channel [need Channel/WirelessChannel [configured channel]]
    if {![has_twin $channel]} {
        set propagation [configured propInstance]
        if {$propagation eq "" && $::nstcl::propagation eq ""} { set ::nstcl::propagation [new Propagation/TwoRayGround] }
        if {$propagation eq ""} { set propagation $::nstcl::propagation }
        set topography [configured topoInstance]
        set field [expr {$topography ne "" && "field_" in [$topography info vars] ? [$topography set field_] : ""}]
        make_twin $channel [list propagation [twin [need Propagation $propagation]] {*}$field]
    }
    return $channel
}

proc nstcl::battery_settings {} {
    if {[configured energyModel] eq ""} return
    if {[configured initialEnergy] eq ""} { fail "the energy model has no initial energy" "add -initialEnergy JOULES to node-config" }
    foreach {option name} {
        initialEnergy initial_energy txPower tx_draw rxPower rx_draw idlePower idle_draw
        sleepPower sleep_draw transitionPower transition_draw transitionTime transition_time
    } {
        if {[configured $option] ne ""} { lappend settings $name [read_real [configured $option]] }
    }
    lappend settings
}

proc nstcl::is_traced {layer} {
    set setting [configured ${layer}Trace unset]
    if {$setting eq "unset"} { set setting [Simulator set [string totitle $layer]Trace_] }
    expr {$setting eq "ON"}
}

# The queue that ns-2 has for radios is a part of ours. Any other is an object of its own.
proc nstcl::make_ifq {} {
    set ifq [new [configured ifqType Queue/DropTail/PriQueue]]
    write_option $ifq limit_ [configured ifqLen 50]
    return $ifq
}

# ns-2's 802.11 is a part of our radio. Any other MAC is an object of its own, and may have a use
# for the variables of the class Mac.
proc nstcl::make_mac {class} {
    foreach name {bandwidth_ delay_} {
        set rules [inherited rules $class]
        if {[dict exists $rules $name] && [look_up $class $name] eq "inert"} {
            set ::nstcl::declared($class,$name) [list bound {*}[dict get $rules $name]]
        }
    }
    new $class
}

proc nstcl::tap_radio {radio} {
    engine::set-up-radio $radio [list [expr {[is_traced router] ? "" : "forward hear"}] \
        [expr {[is_traced mac] ? "" : "transmit decode discard"}]]
    if {$::nstcl::trace_file ne ""} {
        engine::tap-radio $radio [expr {[Simulator set WirelessNewTrace_] ? "new-lines" : "lines"}] $::nstcl::trace_file
    }
    if {$::nstcl::nam_file ne ""} { engine::tap-radio $radio nam $::nstcl::nam_file }
}

# A wireless node of ns-2 has 16 objects, and more for its traces and its battery.
proc nstcl::skip_handles_of_parts {first} {
    set count [expr {16 + 2 * [is_traced router] + 4 * [is_traced mac] + ([configured energyModel] ne "")}]
    skip_handles [expr {max($first + $count - 1 - $::nstcl::serial, 0)}]
}

proc nstcl::add_error_models {radio} {
    foreach {option direction} {IncomingErrProc incoming OutgoingErrProc outgoing} {
        if {[configured $option] eq ""} continue
        [need ErrorModel [uplevel #0 [configured $option]]] nstcl-install-at $radio $direction
    }
}

nstcl::inert Node/MobileNode position_update_interval_ bandwidth_ delay_

# Finding the script's line is slow, so it is done once for all the parts.
Node/MobileNode instproc init {args} {
    set first_handle $::nstcl::serial
    set ::nstcl::held_place [nstcl::where 4]
    try {
        $self next {*}$args
        $self nstcl-make-radio
    } finally {
        set ::nstcl::held_place ""
    }
    if {[incr ::nstcl::radios] == $::nstcl::god_count + 1} {
        nstcl::warn "there are more wireless nodes than create-god was told of" "as in ns-2, duplicates of their frames go unnoticed"
    }
    nstcl::tap_radio $self.radio
    nstcl::skip_handles_of_parts $first_handle
    nstcl::add_error_models $self.radio
}

Node/MobileNode instproc nstcl-make-radio {} {
    foreach option {llType macType phyType channelType} {
        set part [nstcl::configured $option]
        if {[string match */Sat* $part] || $part eq "Phy/Repeater"} { nstcl::refuse "$part on a wireless node" }
    }
    set routing [$self nstcl-make-routing]
    set phy_class [nstcl::configured phyType Phy/WirelessPhy]
    set phy [new $phy_class]
    set mac_class [nstcl::configured macType Mac/802_11]
    set is_dcf [expr {$mac_class eq "Mac/802_11"}]
    set mac [expr {$is_dcf ? [new Mac/802_11] : [nstcl::make_mac $mac_class]}]
    set ifq [nstcl::make_ifq]
    set ll [new LL]
    set antenna [new Antenna/OmniAntenna]
    engine::store $self [list ragent_ $routing netif_(0) $phy mac_(0) $mac ifq_(0) $ifq ll_(0) $ll antenna_ $antenna]
    set parts [list $phy $mac $ll $antenna]
    set settings [list node $self channel [nstcl::channel_for_node] routing $routing \
        mac "{\"model\":\"802.11\",\"known_senders\":$::nstcl::god_count}" {*}[nstcl::battery_settings]]
    if {!$is_dcf} {
        set parts [lreplace $parts 1 1]
        dict set settings mac [nstcl::twin $mac]
    }
    if {[nstcl::is_a $ifq Queue/DropTail/PriQueue]} {
        lappend parts $ifq
        lappend settings queue routing_first
    } else {
        lappend settings queue [nstcl::twin $ifq]
    }
    set settings [dict merge {*}[lmap part $parts { set ::nstcl::pending($part) }] $settings]
    engine::create {radio radio ""} $self.radio $settings [nstcl::where]
    foreach part $parts { nstcl::become $part $self.radio }
    if {$phy_class ne "Phy/WirelessPhy" || !$is_dcf && [nstcl::is_a $mac Mac/802_15_4]} { nstcl::wpan::adopt $self }
    if {[dict exists $settings initial_energy] && [dict get $settings initial_energy] == 0} { engine::drain $self.radio }
}

Node/MobileNode instproc nstcl-make-routing {} {
    new Agent/[nstcl::configured adhocRouting]
}

lappend ::nstcl::before_start engine::print-powers

# An agent is traced if agents are when it is attached, and its two traces then take handles.
Node/MobileNode instproc attach {agent args} {
    set last_handle $::nstcl::serial
    $self next $agent {*}$args
    engine::trace-agent $agent [nstcl::is_traced agent]
    set ::nstcl::serial [expr {$last_handle + 2 * [nstcl::is_traced agent]}]
    return
}

foreach axis {x y z} {
    nstcl::special Node/MobileNode [string toupper $axis]_ "dict get \[engine::locate \$self.radio\] $axis" \
        "engine::store-position \$self.radio $axis \[read_real \$value\]"
}
unset axis
nstcl::special Node/MobileNode speed_ {dict get [engine::locate $self.radio] speed} {list}

Node/MobileNode instproc setdest {x y speed} {
    set x [nstcl::read_real $x]
    set y [nstcl::read_real $y]
    lassign $::nstcl::field width height
    if {$width ne "" && !($x > 0 && $x < $width && $y > 0 && $y < $height)} {
        nstcl::warn "the goal of setdest is not inside the field" "ns-2 stops here, also for a goal on the field's edge"
    }
    engine::command $self.radio setdest [list $x $y [nstcl::read_real $speed]]
}

Node/MobileNode instproc log-movement {} {
    engine::log-position $self.radio 1
}

Node/MobileNode instproc random-motion {is_on} {
    engine::store $self [list wanders_ $is_on]
}

Node/MobileNode instproc start {} {
    $self instvar wanders_
    if {![info exists wanders_] || !$wanders_} { return [engine::log-position $self.radio 0] }
    set channel [engine::get $self.radio channel]
    foreach axis {x y} side {width height} {
        engine::store-position $self.radio $axis [expr {[engine::uniform default] * [engine::get $channel $side]}]
    }
    engine::store-position $self.radio z 0
    engine::command $self.radio wander {}
}

Node/MobileNode instproc energy {} {
    format %f [engine::energy $self.radio]
}

Node/MobileNode instproc agent {port} {
    expr {$port == 255 ? [$self set ragent_] : [$self next $port]}
}

Node/MobileNode instproc getMac {index} {
    $self set mac_($index)
}

Node/MobileNode instproc radius {metres} {}

Node/MobileNode instproc topography {topography} {}

# It resets no agent.
Node/MobileNode instproc reset {} {
    engine::command $self.radio flush {}
}
