# Reads numbers as ns-2 does: it takes what it can from the front of a text, and ignores the rest.

proc nstcl::leading_real {text} {
    if {[scan $text %f number] != 1} { return 0 }
    return $number
}

proc nstcl::split_quantity {text} {
    set suffix [string trimleft $text -+0123456789.e]
    list [leading_real [string range $text 0 end-[string length $suffix]]] $suffix
}

proc nstcl::read_rate {text} {
    lassign [split_quantity $text] number suffix
    set place [string first [string tolower [string index $suffix 0]] kmgtp]
    if {$place >= 0} { set number [expr {$number * [lindex {1e3 1e6 1e9 1e12 1e15} $place]}] }
    expr {[string index $suffix 1] eq "B" ? $number * 8.0 : double($number)}
}

proc nstcl::read_time {text} {
    lassign [split_quantity $text] number suffix
    set place [string first [string index $suffix 0] munp]
    expr {$place < 0 ? double($number) : $number * [lindex {1e-3 1e-6 1e-9 1e-12} $place]}
}

proc nstcl::read_real {text} {
    leading_real $text
}

# A real number that can be traced. A script reads it back with only six digits.
proc nstcl::read_traced {text} {
    leading_real $text
}

proc nstcl::read_int {text} {
    if {[string is digit -strict $text] && [string is wideinteger $text]} { return [expr {wide($text)}] }
    if {[regexp {^\s*([-+]?)(0[xX][[:xdigit:]]+|0[0-7]*|\d+)} $text -> sign digits]} {
        return [expr {wide("$sign$digits")}]
    }
    return 0
}

proc nstcl::read_flag {text} {
    expr {[read_int $text] != 0 || [string match -nocase t* $text]}
}

proc nstcl::read_int_flag {text} {
    expr {[read_int $text] != 0}
}

proc nstcl::read_real_flag {text} {
    expr {[leading_real $text] != 0}
}

proc nstcl::read_text {text} {
    return $text
}

proc nstcl::read_object {handle} {
    twin [need SplitObject $handle]
}

# The same, with a warning where the script cannot have meant what ns-2 makes of it.
proc nstcl::read_as {type name text} {
    set number [read_$type $text]
    if {$type in {real time rate} && [string trimleft $text 0123456789.] eq "" && [string is double -strict $text]} {
        return $number
    }
    set is_sound [switch $type {
        rate { regexp {^[-+0-9.e]+([kKmMgGtTpP]\w*|b|bps)?$} $text }
        time { regexp {^[-+0-9.e]+([munp]?s|[munp]?sec|[munp])?$} $text }
        int { expr {[string is double -strict $text] && abs($text - $number) < 1} }
        real - traced { string is double -strict $text }
        text - object { expr 1 }
        default { expr {![string is true -strict $text] || $number} }
    }]
    if {!$is_sound} { warn "$name '$text' counts as [format %.15g $number], as in ns-2" }
    return $number
}

proc nstcl::is_same_value {a b} {
    foreach side {a b} {
        if {[string is boolean -strict [set $side]] && ![string is double [set $side]]} {
            set $side [read_flag [set $side]]
        }
    }
    expr {$a == $b}
}

proc bw_parse {text} {
    nstcl::read_rate $text
}

proc time_parse {text} {
    nstcl::read_time $text
}

proc delay_parse {text} {
    nstcl::read_time $text
}
