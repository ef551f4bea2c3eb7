# SplitObject, whose options are the attributes and variables of a twin in the engine.
#
# Most objects get their twin at once. Until one does, its settings wait in `pending`.

namespace eval nstcl {
    variable serial 0
    variable twins    ;# by object: the name of its twin
    variable pending  ;# by object: settings, under the engine's names
}

# Handles are numbered as in ns-2, where they decide ties between DV routes.
proc nstcl::skip_handles {count} {
    incr ::nstcl::serial $count
}

proc nstcl::hint_at_class {class} {
    set hint [engine::nearest $class [lsort [array names ::nstcl::defaults]]]
    if {[string match "did you*" $hint]} { return "$hint Or [hint_at_module]" }
    hint_at_module
}

proc new {class args} {
    if {![info exists ::nstcl::defaults($class)] && ![nstcl::is_object $class] && !([auto_load $class] && [nstcl::is_object $class])} {
        nstcl::fail "there is no class '$class'" [nstcl::hint_at_class $class]
    }
    if {[incr ::nstcl::made] >= $::nstcl::next_look} nstcl::look_for_loop
    $class create _o[incr ::nstcl::serial] {*}$args
}

proc delete {object} {
    $object destroy
}

proc nstcl::is_object {name} {
    expr {[info commands $name] ne "" && ![catch {$name info class}]}
}

proc nstcl::lineage {class} {
    linsert [$class info heritage] 0 $class
}

proc nstcl::is_a {object class} {
    if {[info commands $object] eq "" || [catch {$object info class} own]} { return 0 }
    expr {$own eq $class || $class in [$own info heritage]}
}

# Fails unless the argument is of that class; else gives it back.
proc nstcl::need {class object} {
    if {![is_a $object $class]} {
        fail "'$object' is no $class" "check the order of the arguments, and the \$ before each"
    }
    return $object
}

# The class of our own classes.
Class Kind -superclass Class
Kind SplitObject

# OTcl would make an object of that name.
Kind instproc unknown {method args} {
    nstcl::fail "the class $self has no method '$method'" "if ns-2 has it, it is not supported"
}
interp alias {} TclObject {} SplitObject

# The entry of the array for the youngest class in the lineage that has one.
proc nstcl::inherited {array class} {
    upvar #0 ::nstcl::$array entries
    if {[info exists entries($class)]} { return $entries($class) }
    foreach each [$class info heritage] {
        if {[info exists entries($each)]} { return $entries($each) }
    }
}

proc nstcl::has_twin {object} {
    info exists ::nstcl::twins($object)
}

proc nstcl::twin {object} {
    if {![info exists ::nstcl::twins($object)]} { $object nstcl-make }
    return $::nstcl::twins($object)
}

proc nstcl::make_twin {object {more {}}} {
    set settings [dict merge $::nstcl::pending($object) $more]
    engine::create [inherited models [$object info class]] $object $settings [where]
    become $object $object
}

proc nstcl::become {object twin} {
    set ::nstcl::twins($object) $twin
    set ::nstcl::pending($object) {}
}

proc nstcl::put {object args} {
    if {[has_twin $object]} {
        engine::put $::nstcl::twins($object) $args
    } else {
        set ::nstcl::pending($object) [dict merge $::nstcl::pending($object) $args]
    }
}

proc nstcl::get {object name} {
    engine::get [twin $object] $name
}

# For the engine, which may outlive the object.
proc nstcl::upcall {object args} {
    if {[info commands $object] ne ""} { $object {*}$args }
}

SplitObject instproc init {args} {
    set ::nstcl::pending($self) {}
    set own [$self info class]
    foreach {name value} [expr {[info exists ::nstcl::to_take($own)] ? $::nstcl::to_take($own) : [nstcl::values_to_take $self]}] {
        nstcl::write_option $self $name $value
    }
    $self nstcl-init
    if {[llength $args] || ![info exists ::nstcl::defaults($own)]} { $self next {*}$args }
}

# To OTcl, a method with no arguments and no body is none at all.
SplitObject instproc nstcl-init {} { return }

SplitObject instproc nstcl-make {} {
    nstcl::make_twin $self
}

SplitObject instproc cmd {args} {
    $self {*}$args
}

SplitObject instproc unknown {method args} {
    set methods {}
    foreach owner [nstcl::lineage [$self info class]] {
        lappend methods {*}[lsearch -all -inline -not -glob [$owner info instprocs] nstcl-*]
    }
    set hint [engine::nearest $method [lsort $methods]]
    if {![string match "did you*" $hint]} { set hint "if ns-2 has it, it is not supported" }
    if {[$self info class] in {Agent/AODV Agent/AOMDV Agent/DSDV Agent/DSRAgent}} { append hint "; [nstcl::hint_at_module]" }
    nstcl::fail "[$self info class] has no method '$method'" $hint
}
