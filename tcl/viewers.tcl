# Does the work of `exec nam` with nsview, and that of `exec xgraph` with nsplot. It is loaded when
# a script first calls either.

namespace eval nstcl {
    variable pages {}    ;# the file that each page of this run shows
    variable pictures {} ;# those of this run
    variable longest_wait 30000 ;# milliseconds, for a file that another program is writing
}

proc nstcl::note {text} {
    catch {puts stderr [message [where] "note: $text" ""]}
}

proc nstcl::chosen_viewer {} {
    if {![info exists ::env(NSTCL_VIEWER)] || $::env(NSTCL_VIEWER) eq ""} { return nspipe }
    if {$::env(NSTCL_VIEWER) in {nspipe original none}} { return $::env(NSTCL_VIEWER) }
    warn "NSTCL_VIEWER is '$::env(NSTCL_VIEWER)', so no viewer is run" "use nspipe, original or none"
    return none
}

# Returns 0 if the script's own command is to be run after all.
proc nstcl::view {viewer pipeline} {
    set choice [chosen_viewer]
    set words [lassign [lindex [dict get $pipeline stages] end] program]
    if {$choice eq "original"} {
        if {[auto_execok $program] ne ""} { return 0 }
        note "$viewer is not installed, so it is skipped"
    } elseif {$choice eq "nspipe"} {
        flush_files
        if {[catch {view_as_$viewer $words $pipeline} cause]} {
            warn "nothing is shown in place of $viewer: [lindex [split $cause \n] 0]"
        }
    }
    return 1
}

# The script's own files too, for xgraph's data is among them.
proc nstcl::flush_files {} {
    engine::flush
    foreach channel [chan names file*] {
        if {[chan pending output $channel] > 0} { flush $channel }
    }
}

proc nstcl::is_running {process} {
    if {[catch {open /proc/$process/stat} channel]} { return 0 }
    catch {read $channel} facts
    close $channel
    regexp {\) [RSD] [^)]*$} $facts
}

# Scripts start awk in the background, and at once have its output drawn.
proc nstcl::await_writers {path} {
    variable writers
    if {![info exists writers([file normalize $path])]} return
    set deadline [expr {[clock milliseconds] + $::nstcl::longest_wait}]
    foreach process $writers([file normalize $path]) {
        while {[is_running $process]} {
            if {[clock milliseconds] > $deadline} { return [warn "$path is still being written, so only a part is shown"] }
            after 10
        }
    }
}

# Those of the files that are there. A script may leave out nam's ending, or the space before its &.
proc nstcl::existing_files {paths {ending ""}} {
    set found {}
    foreach path $paths {
        set spellings [lmap each [list $path $path$ending [string trimright $path &]] {
            if {[file exists $each] && ![file isdirectory $each]} { set each } else continue
        }]
        if {$spellings eq ""} {
            warn "there is no file '$path' to show"
        } else {
            await_writers [lindex $spellings 0]
            lappend found [lindex $spellings 0]
        }
    }
    return $found
}

# A path that neither exec nor a program takes for anything else.
proc nstcl::plain_path {path} {
    regsub {^(?=[-<>|&]|2>)} $path ./
}

proc nstcl::find_program {name} {
    if {![catch {file readlink /proc/self/exe} own] && [file executable [file dirname $own]/$name]} {
        return [file dirname $own]/$name
    }
    set found [lindex [auto_execok $name] 0]
    if {$found eq ""} { error "$name is neither beside nstcl nor on the PATH" }
    return $found
}

# The file that a viewer's standard input comes from; or "" for a pipe, or a text.
proc nstcl::input_file {pipeline} {
    lassign [dict get $pipeline input] operator path
    if {$operator eq "<" && [llength [dict get $pipeline stages]] == 1} { return $path }
}

proc nstcl::has_input {pipeline} {
    expr {[dict get $pipeline input] ne "" || [llength [dict get $pipeline stages]] > 1}
}

# Runs `command` to its end, in place of the last program of the pipe. All that it prints goes to
# standard error. Status 3 is that of a result from input that was cut off.
proc nstcl::run_viewer {command pipeline} {
    set earlier [concat {*}[lmap stage [lrange [dict get $pipeline stages] 0 end-1] { list {*}$stage | }]]
    set input [expr {[dict get $pipeline input] eq "" ? {< /dev/null} : [dict get $pipeline input]}]
    try {
        execute {*}$earlier {*}$command {*}$input >&@ stderr
    } trap CHILDSTATUS {cause options} {
        set status [lindex [dict get $options -errorcode] 2]
        if {$status != 3} { error "[expr {$earlier eq "" ? [file tail [lindex $command 0]] : "the pipe"}] has ended with status $status" }
    }
}

proc nstcl::is_our_page {path} {
    set mark "<!DOCTYPE html><!-- nsview -->"
    if {![file isfile $path] || [catch {open $path rb} channel]} { return 0 }
    set start [read $channel [string length $mark]]
    close $channel
    string equal $start $mark
}

# The first of out.html, out-2.html and so on that is new, or an earlier page that this run has not
# made of another file.
proc nstcl::page_for {source} {
    variable pages
    set stem [plain_path [file rootname [regsub {\.(gz|zst)$} $source ""]]]
    for {set page $stem.html; set number 2} 1 {set page $stem-$number.html; incr number} {
        if {[dict exists $pages $page] && [dict get $pages $page] ne $source} continue
        if {[catch {file type $page}] || [is_our_page $page]} break
    }
    dict set pages $page $source
    return $page
}

proc nstcl::animate {source arguments pipeline} {
    set page [page_for $source]
    run_viewer [list [find_program nsview] --open -o $page {*}$arguments] $pipeline
    note "the animation is in $page"
}

proc nstcl::view_as_nam {words pipeline} {
    set paths {}
    for {set i 0} {$i < [llength $words]} {incr i} {
        set word [lindex $words $i]
        if {[regexp {^-[gtijkNcfru]$} $word]} { incr i } elseif {![string match -* $word]} { lappend paths $word }
    }
    if {$paths eq "" && [input_file $pipeline] ne ""} { set paths [list [input_file $pipeline]] }
    if {$paths eq "" && [has_input $pipeline]} { return [animate nam {} $pipeline] }
    if {$paths eq ""} { error "it is given no file" }
    foreach path [existing_files $paths .nam] {
        if {[catch {animate $path [list [plain_path $path]] {stages {} input {}}} cause]} {
            warn "$path is not shown: $cause"
        }
    }
}

# nsplot's option for a size such as 800x400+10+10. Scripts also write 800*400.
proc nstcl::size_option {geometry} {
    if {[scan $geometry {%d%*[xX*]%d} width height] != 2} return
    list --size=[expr {min(max($width, 500), 4000)}]x[expr {min(max($height, 300), 4000)}]
}

proc nstcl::limit_options {axis limits} {
    lmap end {Low High} limit [lrange [split $limits ,] 0 1] {
        if {[string trim $limit] eq ""} continue
        string cat "--setting=$axis${end}Limit: " [string trim $limit]
    }
}

# Returns the options for nsplot, and the files.
proc nstcl::read_xgraph_words {words} {
    set flags {-bar BarGraph -nl NoLines -m Markers -M StyleMarkers -P LargePixels -p PixelMarkers -lnx LogX -lny LogY}
    set texts {-t TitleText -x XUnitText -y YUnitText}
    set options {}
    set paths {}
    for {set i 0} {$i < [llength $words]} {incr i} {
        set word [lindex $words $i]
        if {[dict exists $flags $word]} {
            lappend options "--setting=[dict get $flags $word]: on"
        } elseif {[dict exists $texts $word]} {
            lappend options "--setting=[dict get $texts $word]: [lindex $words [incr i]]"
        } elseif {[regexp {^-([1-5]?\d|6[0-3])$} $word -> set]} {
            lappend options "--setting=$set.Name: [lindex $words [incr i]]"
        } elseif {$word in {-lx -ly}} {
            lappend options {*}[limit_options [string toupper [string index $word 2]] [lindex $words [incr i]]]
        } elseif {$word eq "-geometry" || [string match =* $word]} {
            lappend options {*}[size_option [expr {$word eq "-geometry" ? [lindex $words [incr i]] : [string range $word 1 end]}]]
        } elseif {$word in {-bd -bg -bof -brb -brw -bw -device -display -dl -fg -fmtx -fmty -gs -gw -lf -lw -o -O -tf -zg -zw}} {
            incr i
        } elseif {![string match -* $word]} {
            lappend paths $word
        } elseif {$word ni {- -a -b -bb -db -nb -ng -rv -tk -tkax}} {
            warn "xgraph's option $word is left out"
        }
    }
    list $options $paths
}

# The whole name stays, as in cwnd.tr.png, for cwnd.png may be the user's own picture.
proc nstcl::picture_for {source} {
    variable pictures
    set stem [plain_path $source]
    for {set picture $stem.png; set number 2} {$picture in $pictures} {incr number} { set picture $stem-$number.png }
    lappend pictures $picture
    return $picture
}

proc nstcl::open_picture {path} {
    set displays [lmap name {DISPLAY WAYLAND_DISPLAY} { expr {[info exists ::env($name)] && $::env($name) ne ""} }]
    if {1 in $displays && [auto_execok xdg-open] ne ""} {
        execute xdg-open [file normalize $path] < /dev/null >& /dev/null &
    }
}

proc nstcl::view_as_xgraph {words pipeline} {
    lassign [read_xgraph_words $words] options named
    if {$named eq "" && [input_file $pipeline] ne ""} { set named [list [input_file $pipeline]] }
    if {$named eq "" && ![has_input $pipeline]} { error "it is given no file" }
    set paths [existing_files $named]
    if {$named ne "" && $paths eq ""} return
    if {$paths ne "" && [input_file $pipeline] ne ""} { dict set pipeline input {} }
    set picture [picture_for [expr {$paths eq "" ? "xgraph" : [lindex $paths 0]}]]
    run_viewer [list [find_program nsplot] --xgraph -o $picture {*}$options {*}[lmap path $paths { plain_path $path }]] $pipeline
    note "the graph is in $picture"
    open_picture $picture
}
