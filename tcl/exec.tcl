# `exec`, which runs our own viewers in place of nam and xgraph.

namespace eval nstcl {
    variable writers ;# by file: the background processes whose output goes there
}

rename exec nstcl::execute

# Splits the arguments of exec into a dict. `stages` are the words of each program of the pipe,
# `input` its redirection, and `outputs` the files that it writes.
proc nstcl::read_pipeline {words} {
    set pipeline {stages {} input {} outputs {}}
    while {[lindex $words 0] in {-ignorestderr -keepnewline --}} { set words [lrange $words 1 end] }
    if {[lindex $words end] eq "&"} { set words [lrange $words 0 end-1] }
    set stage {}
    for {set i 0} {$i < [llength $words]} {incr i} {
        set word [lindex $words $i]
        if {$word in {| |&}} {
            dict lappend pipeline stages $stage
            set stage {}
        } elseif {[regexp {^(<[<@]?|2?>>?&?@?)(.*)$} $word -> operator target]} {
            if {$target eq ""} { set target [lindex $words [incr i]] }
            if {[string index $operator 0] eq "<"} { dict set pipeline input [list $operator $target] }
            if {$operator in {> >> >& >>&}} { dict lappend pipeline outputs $target }
        } else {
            lappend stage $word
        }
    }
    dict lappend pipeline stages $stage
}

proc exec {args} {
    set pipeline [nstcl::read_pipeline $args]
    if {[regexp {(?:^|/)(nam|xgraph)(?:\.exe)?$} [lindex [dict get $pipeline stages] end 0] -> viewer]} {
        if {[info commands ::nstcl::view] eq ""} { engine::load tcl/viewers.tcl }
        if {[nstcl::view $viewer $pipeline]} return
    } elseif {[lindex $args end] eq "&" && [dict get $pipeline outputs] ne ""} {
        set processes [nstcl::execute {*}$args]
        foreach path [dict get $pipeline outputs] { set ::nstcl::writers([file normalize $path]) $processes }
        return $processes
    }
    tailcall nstcl::execute {*}$args
}
