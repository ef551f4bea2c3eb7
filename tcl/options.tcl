# What `set` and `instvar` do with an option. Its *binding* is one of:
#   bound NAME TYPE ACCESS   an attribute or a variable of the twin
#   special GETTER SETTER    bodies that see `self`, and `value`
#   inert                    it has no effect in ns-2 either, on a model that we have
#   fixed                    ns-2 has it, and we have only its default
#   plain                    an ordinary instance variable

namespace eval nstcl {
    variable declared ;# by class and name: a binding
    variable types    ;# by class and name: how ns-2 reads its text, if not by the attribute's type and unit
    variable bindings ;# by class and name: what has been looked up
    variable changed  ;# by class: the options that the script has set on it
    variable to_take  ;# by class of ours: the class values that a new object takes, until one is set
    variable tied     ;# by object and name: the instance variables that have a trace
    variable harmless {type_ X_ Y_ Z_}
}

proc nstcl::special {class name getter {setter {}}} {
    if {$setter eq ""} { set setter [list fail "$class $name cannot be set"] }
    set ::nstcl::declared($class,$name) [list special [list self $getter ::nstcl] [list {self value} $setter ::nstcl]]
}

proc nstcl::synonym {class name other} {
    special $class $name "\$self set $other" "\$self set $other \$value"
}

proc nstcl::inert {class args} {
    foreach name $args { set ::nstcl::declared($class,$name) inert }
}

proc nstcl::typed {class type args} {
    foreach name $args { set ::nstcl::types($class,$name) $type }
}

# Gives a list with ns-2's default, or an empty one.
proc nstcl::stock_value {class name} {
    variable defaults
    foreach each [lineage $class] {
        if {[info exists defaults($each)] && [dict exists $defaults($each) $name]} {
            return [list [dict get $defaults($each) $name]]
        }
    }
}

proc nstcl::class_value {class name} {
    foreach each [lineage $class] {
        if {$name in [$each info vars]} { return [$each set $name] }
    }
}

proc nstcl::look_up {class name} {
    variable declared
    variable types
    set rules [inherited rules $class]
    set type ""
    foreach each [lineage $class] {
        if {[info exists declared($each,$name)]} { return $declared($each,$name) }
        if {$type eq "" && [info exists types($each,$name)]} { set type $types($each,$name) }
    }
    if {[dict exists $rules $name]} {
        lassign [dict get $rules $name] ours stored access
        return [list bound $ours [expr {$type eq "" ? $stored : $type}] $access]
    }
    expr {[llength [stock_value $class $name]] ? "fixed" : "plain"}
}

proc nstcl::binding {object name} {
    variable bindings
    set class [$object info class]
    if {![info exists bindings($class,$name)]} { set bindings($class,$name) [look_up $class $name] }
    return $bindings($class,$name)
}

proc nstcl::show_as {type value} {
    if {$type in {text object}} { return $value }
    format %.17g $value
}

proc nstcl::read_option {object name} {
    lassign [binding $object $name] how ours type
    if {$how eq "special"} { return [apply $ours $object] }
    if {$how eq "bound" && [dict exists $::nstcl::pending($object) $ours]} {
        return [show_as $type [dict get $::nstcl::pending($object) $ours]]
    }
    if {$how eq "bound" && [has_twin $object]} {
        if {$type eq "traced"} { return [format %g [get $object $ours]] }
        return [get $object $ours]
    }
    set value [class_value [$object info class] $name]
    if {$how eq "bound"} { return [show_as $type [expr {$type eq "object" ? $value : [read_$type $value]}]] }
    return $value
}

proc nstcl::write_option {object name value} {
    lassign [binding $object $name] how ours type access
    if {$how eq "special"} {
        apply $type $object $value
    } elseif {$how eq "fixed" && ![is_same_value $value [lindex [stock_value [$object info class] $name] 0]]} {
        refuse "[$object info class] $name $value"
    } elseif {$how eq "bound" && $access ne "read-only"} {
        $object nstcl-put $ours [read_as $type $name $value]
    } elseif {$how eq "bound" && $::nstcl::is_started && [read_$type $value] != [get $object $ours]} {
        refuse "setting [$object info class] $name during the run"
    }
}

SplitObject instproc nstcl-put {name value} {
    nstcl::put $self $name $value
}

proc nstcl::is_ours {class} {
    expr {[$class info class] eq "Kind"}
}

proc nstcl::warn_of_unknown {class name} {
    variable defaults
    if {$name in $::nstcl::harmless} return
    set names [dict keys [inherited rules $class]]
    foreach each [lineage $class] {
        if {[info exists defaults($each)]} { lappend names {*}[dict keys $defaults($each)] }
        foreach key [array names ::nstcl::declared $each,*] { lappend names [lindex [split $key ,] 1] }
    }
    set hint [engine::nearest $name [lsort -unique $names]]
    warn "$class has no attribute '$name', so this has no effect" [regsub {, among .*} $hint {}]
}

SplitObject instproc set {name args} {
    lassign [nstcl::binding $self $name] how getter setter
    if {$how eq "special" && [llength $args] == 1} {
        apply $setter $self [lindex $args 0]
        return [lindex $args 0]
    }
    if {$how eq "plain" || $how eq "inert" && ([llength $args] || $name in [$self info vars])} {
        set owner [$self info class]
        if {$how eq "plain" && [llength $args] && [nstcl::is_ours $owner] && [lindex [split $name (] 0] ni [$self info vars]} {
            nstcl::warn_of_unknown $owner $name
        }
        return [$self next $name {*}$args]
    }
    if {[llength $args] == 0} { return [nstcl::read_option $self $name] }
    if {[llength $args] > 1} { nstcl::fail "set has too many arguments" "give a name and one value" }
    nstcl::write_option $self $name [lindex $args 0]
    lindex $args 0
}

Kind instproc set {name args} {
    if {[llength $args] && [info exists ::nstcl::is_loaded] && "Lacking" ni [$self info heritage]} {
        if {[llength [nstcl::stock_value $self $name]]} {
            dict set ::nstcl::changed($self) $name [nstcl::where]
            array unset ::nstcl::to_take
        } elseif {[lindex [nstcl::look_up $self $name] 0] in {bound special}} {
            nstcl::warn "$name has no effect on the class $self, as in ns-2" "set it on each object"
        } elseif {$name ni [$self info vars] && [nstcl::look_up $self $name] eq "plain"} {
            nstcl::warn_of_unknown $self $name
        }
    }
    $self next $name {*}$args
}

# The names and values of those that differ from ours. As in ns-2, a variable does not begin with its
# class's value.
proc nstcl::values_to_take {object} {
    set class [$object info class]
    set places {}
    set settings {}
    foreach each [lineage $class] {
        if {[info exists ::nstcl::changed($each)]} {
            set places [dict merge $::nstcl::changed($each) $places]
        } elseif {![is_ours $each]} {
            foreach name [$each info vars] { dict set places $name "" }
        }
    }
    dict for {name place} $places {
        set stock [stock_value $class $name]
        set value [class_value $class $name]
        lassign [binding $object $name] how ours type access
        if {[llength $stock] == 0 || $value eq [lindex $stock 0] || $access in {variable read-only}} continue
        if {$how eq "fixed" && ![is_same_value $value [lindex $stock 0]]} {
            fail "$class $name $value is not supported" "only ns-2's default, [lindex $stock 0], is" $place
        }
        lappend settings $name $value
    }
    if {[is_ours $class]} { set ::nstcl::to_take($class) $settings }
    return $settings
}

# After `instvar`: makes its locals read and write the options of those names.
proc nstcl::tie-variables {object args} {
    variable tied
    variable bindings
    set class [$object info class]
    foreach names $args {
        set name [lindex $names 0]
        if {[info exists bindings($class,$name)] && $bindings($class,$name) eq "plain"} continue
        if {[info exists tied($object,$name)] || [lindex [binding $object $name] 0] eq "plain"} continue
        set tied($object,$name) 1
        uplevel 1 [list trace add variable [lindex $names end] {read write} [list ::nstcl::on-tied $object $name]]
    }
}

proc nstcl::on-tied {object name local element operation} {
    upvar 1 $local variable
    if {$operation eq "write"} {
        write_option $object $name $variable
    } elseif {![info exists variable] || [lindex [binding $object $name] 0] ne "inert"} {
        set variable [read_option $object $name]
    }
}

nstcl::inert SplitObject debug_
