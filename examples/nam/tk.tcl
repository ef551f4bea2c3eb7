# Debian 12's nam prints "nam:" and ends, whatever its input: its own `source` command lacks an option
# that Tk 8.6.13 uses. This file adds the option.
#
#   TK_LIBRARY=examples/nam nam out.nam
rename source nam_source
proc source args { uplevel 1 [list nam_source [lindex $args end]] }
set tk_library /usr/share/tcltk/tk8.6
source $tk_library/tk.tcl
