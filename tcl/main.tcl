# Loads the classes, runs the script, and reports what goes wrong in it.

set tcl_precision 17

namespace eval nstcl {
    variable event_place ""  ;# where the event that is running was scheduled
    variable run_depth 0     ;# the frames up to here are those that called `run`
    variable held_place ""   ;# the answer of `where`, while an object of many parts is made
    variable warned {}
}

# The innermost line of the user's files that is running, as FILE:LINE; or "". A caller that
# knows how many of the innermost frames are our own saves the time of looking at them.
proc nstcl::where {{ours 1}} {
    variable run_depth
    if {$::nstcl::held_place ne ""} { return $::nstcl::held_place }
    for {set level [expr {[info frame] - $ours}]} {$level > $run_depth} {incr level -1} {
        if {![catch {info frame $level} frame] && [dict exists $frame file]} {
            return "[short_path [dict get $frame file]]:[dict get $frame line]"
        }
    }
    return $::nstcl::event_place
}

proc nstcl::short_path {path} {
    variable home
    expr {[string first $home $path] == 0 ? [string range $path [string length $home] end] : $path}
}

proc nstcl::message {place cause hint} {
    set line "nstcl: [expr {$place eq "" ? "" : "$place: "}]$cause[expr {$hint eq "" ? "" : "; $hint"}]"
    regsub -all {[\x00-\x1f\x7f-\x9f]} $line ?
}

proc nstcl::fail {cause {hint ""} {place ""}} {
    if {$place eq ""} { set place [where] }
    return -code error -errorcode [list NSTCL $place] "$cause[expr {$hint eq "" ? "" : "; $hint"}]"
}

proc nstcl::refuse {what} {
    fail "$what is not supported" "the manual's page on coming from ns-2 lists what is"
}

# The hint for a class or a protocol that ns-2 itself has only after a patch.
proc nstcl::hint_at_module {} {
    return "if a patch to ns-2's C++ added it, port that to a Lua module, and run nstcl --module FILE.lua"
}

# Says each thing once for each line, whichever object it is about.
proc nstcl::warn {cause {hint ""} {place ""}} {
    variable warned
    if {$place eq ""} { set place [where] }
    set key [list $place [regsub -all {_o\d+} $cause {}]]
    if {![dict exists $warned $key]} {
        dict set warned $key 1
        catch {puts stderr [message $place "warning: $cause" $hint]}
    }
}

proc nstcl::place_of_error {options} {
    if {[lindex [dict get $options -errorcode] 0] eq "NSTCL"} {
        return [lindex [dict get $options -errorcode] 1]
    }
    if {[regexp {\(file "([^\n]*)" line (\d+)\)} [dict get $options -errorinfo] -> file line]} {
        return $file:$line
    }
    return $::nstcl::event_place
}

# An error of Tcl's own comes with its stack, as the place alone may be that of a call.
proc nstcl::die {cause options} {
    if {[regexp {^invalid command name "([A-Z]\w*/\S+)"$} $cause -> class]} {
        set cause "there is no class '$class'; [hint_at_class $class]"
        dict set options -errorcode [list NSTCL [place_of_error $options]]
    }
    set line [message [place_of_error $options] [lindex [split $cause \n] 0] ""]
    catch {puts stderr $line}
    if {[lindex [dict get $options -errorcode] 0] ne "NSTCL"} {
        set stack [lrange [split [dict get $options -errorinfo] \n] 1 24]
        set ours [lsearch -glob $stack {"uplevel #0 *}]
        catch {puts stderr [join [lrange $stack 0 [expr {$ours < 0 ? "end" : $ours - 4}]] \n]}
    }
    catch {engine::flush}
    catch {engine::finish $line}
    leave 1
}

rename exit nstcl::leave

# Prints a line where ns-2's C code would; in a file or a pipe, that is as a rule at the end.
proc nstcl::print_late {line} {
    engine::print-late $line 1
}

proc exit {{status 0}} {
    if {![string is integer -strict $status]} { nstcl::fail "the exit status '$status' is not a number" }
    if {[catch {
        engine::flush
        engine::print-rest
        foreach channel [chan names] {
            if {[chan pending output $channel] > 0} { flush $channel }
        }
        engine::finish [expr {$status == 0 ? "" : "nstcl: the script ends with status $status"}]
    } cause options]} {
        nstcl::die $cause $options
    }
    nstcl::leave $status
}

proc nstcl::main {script args} {
    variable home [string trimright [pwd] /]/
    set ::argv0 $script
    set ::argv $args
    set ::argc [llength $args]
    set ::tcl_interactive 0
    if {[file extension $script] eq ".lua"} {
        puts stderr [message $script "this is Lua, not Tcl" "run it with nsgen FILE | nsrun"]
        leave 1
    }
    if {[catch {foreach {class kind name} $::nstcl::modules { adopt_module $class $kind $name }} cause options]} {
        die $cause $options
    }
    if {[catch {uplevel #0 [expr {$script eq "-" ? [read stdin] : [list source $script]}]} cause options] == 1} {
        die $cause $options
    }
    exit 0
}

foreach part {
    loops units object classes stock options simulator node satellite link lan routing queue agent variables
    application random loss monitor nam wireless aomdv bss sensors dsr web hierarchy stations multicast exec
} {
    engine::load tcl/$part.tcl
}
unset part
if {$modules ne ""} { engine::load tcl/modules.tcl }
set ::nstcl::modules $modules
unset modules
set ::nstcl::is_loaded 1
engine::observe
