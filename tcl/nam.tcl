# What nam shows beside packets: the layout, colours, labels and marks. Each goes into nam's file,
# and through engine::show into the trace in JSON.

namespace eval nstcl {
    variable nam_file ""
    variable nam_links {} ;# one for each pair of nodes, in the order of the header
    variable nam_field {} ;# its width and height
    variable colours      ;# by flow id
    variable looks        ;# by object and trait
    variable last_shown "" ;# of a link, in JSON
}

proc nstcl::tell_nam {line} {
    write_line $::nstcl::nam_file $line
}

Simulator instproc namtrace-all {channel} {
    $self instvar namtraceAllFile_
    set ::nstcl::nam_file [set namtraceAllFile_ [expr {$channel eq "" ? "" : [nstcl::need_channel $channel]}]]
}

Simulator instproc namtrace-all-wireless {channel width height} {
    set ::nstcl::nam_field [list $width $height]
    $self namtrace-all $channel
}

Simulator instproc get-nam-traceall {} {
    return $::nstcl::nam_file
}

Simulator instproc puts-nam-traceall {line} {
    nstcl::tell_nam $line
}

Simulator instproc puts-nam-config {line} {
    nstcl::tell_nam $line
}

Simulator instproc nam-end-wireless {time} {
    nstcl::tell_nam "W -t $time"
}

Simulator instproc color {flow colour} {
    engine::show style [list flow $flow color $colour]
    set ::nstcl::colours($flow) $colour
}

Simulator instproc get-color {flow} {
    return $::nstcl::colours($flow)
}

Simulator instproc set-animation-rate {rate} {
    nstcl::tell_nam "v -t [engine::now] set_rate_ext [time_parse $rate] 1"
}

Simulator instproc initial_node_pos {node size} {
    set colour [expr {[nstcl::configured energyModel] ne "" ? "green" : "black"}]
    set place "-x [$node set X_] -y [$node set Y_] -Z 0"
    if {[nstcl::is_hierarchical]} {
        nstcl::tell_nam "n -t * -a [$node node-addr]  -s [$node id] $place  -z $size -v circle -c $colour"
    } else {
        nstcl::tell_nam "n -t * -s [$node id]  $place -z $size  -v circle -c $colour"
    }
}

proc nstcl::look {object trait otherwise} {
    variable looks
    if {[info exists looks($object,$trait)]} { return $looks($object,$trait) }
    return $otherwise
}

# Changes a trait whose line has its new value, in quotes, and its old one.
proc nstcl::relabel {object subject trait letter text {first {""}}} {
    set old [look $object $trait $first]
    set new [set ::nstcl::looks($object,$trait) "\"$text\""]
    tell_nam "[lindex $subject 0] -t [engine::now] [lindex $subject 1] -S $trait -$letter $new -[string toupper $letter] $old"
    return $new
}

proc nstcl::our_shape {shape} {
    string map {square box} $shape
}

Node instproc label {text} {
    engine::show style [list node [$self id] label $text]
    nstcl::relabel $self [list n "-s [$self id]"] DLABEL l $text
}

Node instproc label-color {colour} {
    engine::show style [list node [$self id] label_color $colour]
    nstcl::relabel $self [list n "-s [$self id]"] DCOLOR e $colour [expr {$::nstcl::is_started ? "black" : {""}}]
}

Node instproc label-at {side} {
    engine::show style [list node [$self id] label_at $side]
    nstcl::relabel $self [list n "-s [$self id]"] DIRECTION p $side
}

Node instproc color {colour} {
    engine::show style [list node [$self id] color $colour]
    set old [nstcl::look $self COLOR black]
    if {$::nstcl::is_started} {
        nstcl::tell_nam "n -t [format %.15g [engine::now]] -s [$self id] -S COLOR -c $colour -o $old -i $colour -I $old"
    }
    set ::nstcl::looks($self,COLOR) $colour
}

Node instproc change-color {colour} {
    $self color $colour
}

Node instproc get-color {} {
    nstcl::look $self COLOR black
}

Node instproc shape {shape} {
    engine::show style [list node [$self id] shape [nstcl::our_shape $shape]]
    set ::nstcl::looks($self,SHAPE) $shape
}

Node instproc get-shape {} {
    nstcl::look $self SHAPE circle
}

Node instproc add-mark {name colour {shape circle}} {
    engine::show mark [list node [$self id] name $name color $colour shape [nstcl::our_shape $shape]]
    set ::nstcl::looks($self,mark.$name) "-n $name -c $colour -h $shape"
    nstcl::tell_nam "m -t [engine::now] -s [$self id] [nstcl::look $self mark.$name ""]"
    return $shape
}

Node instproc delete-mark {name} {
    set mark [nstcl::look $self mark.$name ""]
    if {$mark eq ""} return
    engine::show mark [list node [$self id] name $name removed 1]
    nstcl::tell_nam "m -t [engine::now] -s [$self id] $mark -X"
}

SimpleLink instproc nstcl-subject {} {
    list l [format "-s %d -d %d" {*}[$self nstcl-ends]]
}

# A colour or a label is for both directions, so the second call of duplex-link-op adds nothing.
proc nstcl::show_link {link key value} {
    variable last_shown
    if {![engine::shows_styles]} return
    lassign [$link nstcl-ends] from to
    if {$key in {orient queue_at} || $last_shown ne [list $to $from $key $value]} {
        engine::show style [list from $from to $to $key $value]
    }
    set last_shown [list $from $to $key $value]
}

SimpleLink instproc label {text} {
    nstcl::show_link $self label $text
    nstcl::relabel $self [$self nstcl-subject] DLABEL l $text
}

SimpleLink instproc label-color {colour} {
    nstcl::show_link $self label_color $colour
    nstcl::relabel $self [$self nstcl-subject] DCOLOR e $colour
}

SimpleLink instproc label-at {side} {
    nstcl::relabel $self [$self nstcl-subject] DIRECTION p $side
}

SimpleLink instproc color {colour} {
    nstcl::show_link $self color $colour
    if {$::nstcl::is_started} {
        nstcl::tell_nam "l -t [engine::now] [lindex [$self nstcl-subject] 1] -S COLOR -c $colour -o [$self get-color]"
    }
    set ::nstcl::looks($self,COLOR) $colour
}

SimpleLink instproc change-color {colour} {
    $self color $colour
}

SimpleLink instproc get-color {} {
    nstcl::look $self COLOR black
}

SimpleLink instproc queuePos {position} {
    nstcl::show_link $self queue_at $position
    set ::nstcl::looks($self,QUEUE) $position
}

SimpleLink instproc orient {direction} {
    nstcl::show_link $self orient $direction
    set ::nstcl::looks($self,ORIENTATION) $direction
    nstcl::unlist_for_nam [$self src] [$self dst]
    nstcl::list_for_nam $self
    return
}

proc nstcl::pair_of {a b} {
    lsort [list $a $b]
}

proc nstcl::list_for_nam {link} {
    variable nam_links
    set pair [pair_of [$link src] [$link dst]]
    if {![dict exists $nam_links $pair] || [[dict get $nam_links $pair] src] eq [$link src]} {
        dict set nam_links $pair $link
    }
}

proc nstcl::unlist_for_nam {a b} {
    dict unset ::nstcl::nam_links [pair_of $a $b]
}

# Of a wired node that the script has placed: X_, Y_ and perhaps Z_.
proc nstcl::nam_place {node} {
    set known [expr {[is_a $node Node/MobileNode] ? "X_ Y_ Z_" : [$node info vars]}]
    if {"X_" ni $known || "Y_" ni $known} return
    list -x [$node set X_] -y [$node set Y_] {*}[expr {"Z_" in $known ? [list -Z [$node set Z_]] : ""}]
}

proc nstcl::write_nam_field {wired} {
    variable nam_field
    set places [lsearch -all -inline -not [lmap node $wired { nam_place $node }] ""]
    if {$nam_field eq "" && $places ne ""} {
        set nam_field [lmap axis {-x -y} { tcl::mathfunc::max 10 {*}[lmap place $places { dict get $place $axis }] }]
    }
    if {$nam_field ne ""} { tell_nam "W -t * -x [lindex $nam_field 0] -y [lindex $nam_field 1]" }
}

proc nstcl::write_nam_links {} {
    variable links
    foreach link [dict values $::nstcl::nam_links] {
        set direction [look $link ORIENTATION ""]
        tell_nam "l -t * [lindex [$link nstcl-subject] 1] -S UP -r [$link bw] -D [$link delay] -c [$link get-color][
            expr {$direction eq "" ? "" : " -o $direction"}]"
    }
    foreach id [array names ::nstcl::nodes] {
        if {[is_a $::nstcl::nodes($id) LanNode]} { $::nstcl::nodes($id) nstcl-write-nam }
    }
    foreach key [array names links] {
        set position [look $links($key) QUEUE ""]
        if {$position ne ""} { tell_nam "q -t * [lindex [$links($key) nstcl-subject] 1] -a $position" }
    }
}

proc nstcl::write_nam_header {} {
    variable colours
    variable nodes
    if {$::nstcl::nam_file eq ""} return
    set wired [lmap id [array names nodes] { expr {[info exists ::nstcl::plain($id)] || [is_a $nodes($id) LanNode] ? [continue] : $nodes($id)} }]
    tell_nam "V -t * -v 1.0a5 -a 0"
    write_nam_field $wired
    tell_nam "A -t * -n [AddrParams hlevel] -p 0 -o 0x7fffffff -c 30 -a 1"
    for {set level 1} {$level <= [AddrParams hlevel]} {incr level} {
        tell_nam "A -t * -h $level -m [AddrParams NodeMask $level] -s [AddrParams NodeShift $level]"
    }
    foreach flow [array names colours] { tell_nam "c -t * -i $flow -n $colours($flow)" }
    foreach node $wired {
        set colour [$node get-color]
        tell_nam [string trimright "n -t * -a [$node node-addr] -s [$node id] -S UP -v [$node get-shape] -c $colour -i $colour [nam_place $node]"]
    }
    write_nam_links
}

proc nstcl::show_places {} {
    variable nodes
    if {![engine::shows_styles]} return
    foreach id [lsort -integer [array names nodes]] {
        if {[is_a $nodes($id) Node/MobileNode] || [is_a $nodes($id) LanNode]} continue
        set place [nam_place $nodes($id)]
        if {$place ne ""} { engine::show style [list node $id x [dict get $place -x] y [dict get $place -y]] }
    }
}

lappend ::nstcl::after_start nstcl::show_places nstcl::write_nam_header nstcl::announce_agents
