# Makes the classes. A model whose table names a Tcl class gets that class, with its place in the
# tree, its variables and their defaults. stock.tcl adds what ns-2 has beyond the tables.

namespace eval nstcl {
    variable models   ;# by class: kind, model and variant
    variable rules    ;# by class: for each of ns-2's names, ours with its type and access
    variable tables   ;# by class: its model's `ancestor`, `defaults` and `commands`
    variable stock    ;# by class: what stock.tcl says of it
    variable defaults ;# by class: its own class variables and their values
    variable visible  ;# by class: the same, with those that it inherits
    variable lenders  ;# by class: the one whose model it has borrowed
    variable added {} ;# the classes that only the tables have

    set visible(SplitObject) {}
}

# A model with no class goes by its name.
proc nstcl::read_tables {} {
    foreach facts [engine::models] {
        lassign $facts class model ancestor rules defaults commands
        set key [expr {$class eq "" ? [lindex $model 1] : $class}]
        set ::nstcl::models($key) $model
        set ::nstcl::rules($key) $rules
        set ::nstcl::tables($key) [dict create class $class ancestor $ancestor defaults $defaults commands $commands]
    }
}

# Declares a class of ns-2, whose methods are written in Tcl. Each of these keys is optional:
#   parent    its superclass, if that is not the one that `derived_parent` gives
#   without   names that its model has, and that are no class variables in ns-2
#   borrowed  class variables whose defaults are those of the model that `borrow_model` gives it
#   defaults  class variables that the tables lack, or that ns-2 spells in another way
proc nstcl::stock {class args} {
    set ::nstcl::stock($class) [dict merge {parent "" without {} borrowed {} defaults {}} $args]
}

proc nstcl::has_table {class} {
    variable tables
    expr {[info exists tables($class)] && [dict get $tables($class) class] ne ""}
}

# Queue/RED is a Queue by its name. The class of the model's ancestor is taken instead if the name
# gives none, or a more general one.
proc nstcl::derived_parent {class} {
    variable stock
    set parent $class
    while {[set slash [string last / $parent]] > 0} {
        set parent [string range $parent 0 $slash-1]
        if {[info exists stock($parent)] || [has_table $parent]} break
    }
    set ancestor [expr {[has_table $class] ? [dict get $::nstcl::tables($class) ancestor] : ""}]
    if {$ancestor ni [list "" $class] && ($slash <= 0 || [string first $parent/ $ancestor] == 0)} { return $ancestor }
    expr {$slash > 0 ? $parent : "SplitObject"}
}

# A default that the parent has already is inherited, so that `Queue set limit_` reaches every queue.
proc nstcl::derived_defaults {class parent} {
    if {![has_table $class]} return
    set inherited $::nstcl::visible($parent)
    set own {}
    foreach {name value} [dict get $::nstcl::tables($class) defaults] {
        if {[dict exists $inherited $name]} {
            set other [dict get $inherited $name]
            if {$other eq $value || [is_same_value $other $value]} continue
        }
        dict set own $name $value
    }
    return $own
}

# Faster than `Kind $class -superclass $parent`, which counts at every start.
proc nstcl::new_class {class parent} {
    Kind create $class
    $class superclass $parent
}

proc nstcl::make_class {class} {
    variable stock
    variable visible
    if {[info exists visible($class)]} return
    set is_stock [info exists stock($class)]
    set parent [expr {$is_stock ? [dict get $stock($class) parent] : ""}]
    if {$parent eq ""} { set parent [derived_parent $class] }
    make_class $parent
    new_class $class $parent
    set visible($class) $visible($parent)
    set ::nstcl::defaults($class) {}
    set values [derived_defaults $class $parent]
    if {$is_stock} {
        set values [dict merge [dict remove $values {*}[dict get $stock($class) without]] [dict get $stock($class) defaults]]
    } elseif {[has_table $class]} {
        lappend ::nstcl::added $class
        add_commands $class
    }
    add_defaults $class $values
}

proc nstcl::add_defaults {class values} {
    variable defaults
    variable visible
    if {[dict size $values] == 0} return
    set defaults($class) [dict merge $defaults($class) $values]
    set visible($class) [dict merge $visible($class) $values]
    engine::store $class $values
}

proc nstcl::add_commands {class} {
    foreach command [dict get $::nstcl::tables($class) commands] {
        $class instproc $command {args} "engine::command \[nstcl::twin \$self\] [list $command] \$args"
    }
}

# `lacking` are ns-2's other classes. Their variables may be set, since that has no effect until an
# object is made. Tcl's autoloader makes each when a script first names it.
proc nstcl::make_classes {lacking} {
    variable visible
    foreach class [array names ::nstcl::stock] { make_class $class }
    foreach class [array names ::nstcl::tables] {
        if {[has_table $class]} { make_class $class }
    }
    Class Lacking
    Lacking instproc init {args} {
        set lineage [nstcl::lineage [$self info class]]
        nstcl::refuse "the class [lindex $lineage [lsearch -exact $lineage Lacking]-1]"
    }
    foreach class $lacking {
        if {![info exists visible($class)]} { set ::auto_index($class) [list nstcl::new_class $class Lacking] }
    }
}

# Gives a class the model of another, or of one that the engine names so.
proc nstcl::borrow_model {class other} {
    set ::nstcl::models($class) $::nstcl::models($other)
    set ::nstcl::rules($class) $::nstcl::rules($other)
    set ::nstcl::lenders($class) $other
    set names [dict get $::nstcl::stock($class) borrowed]
    add_defaults $class [dict filter [dict get $::nstcl::tables($other) defaults] key {*}$names]
}

nstcl::read_tables
