# The commands with which scripts for the common OLSR patch of ns-2 write an agent's tables into the
# trace. This file is loaded when the first agent is made.

# A row is a dictionary, or only a node.
proc nstcl::print_olsr_table {agent table title columns} {
    set tables [engine::olsr-tables [twin $agent]]
    write_line $::nstcl::trace_file [format "P %f _%d_ %s" [engine::now] [dict get $tables node] $title]
    write_line $::nstcl::trace_file [join [list P {*}[dict keys $columns]] \t]
    foreach row [lsort -dictionary [dict get $tables $table]] {
        set cells [lmap key [dict values $columns] { expr {$key eq "" ? $row : [dict get $row $key]} }]
        write_line $::nstcl::trace_file [join [list P {*}$cells] \t]
    }
}

apply {{} {
    foreach {command table title columns} {
        print_rtable routes "Routing Table" {dest destination next next_hop dist hops}
        print_linkset links "Link Set" {nb node status status}
        print_nbset links "Neighbor Set" {nb node status status willingness willingness}
        print_nb2hopset two_hops "Neighbor2hop Set" {nb from nb2hop to}
        print_mprset relays "MPR Set" {nb ""}
        print_mprselset selectors "MPR Selector Set" {nb ""}
        print_topologyset topology "Topology Set" {dest to last from}
    } {
        Agent/OLSR instproc $command {} "nstcl::print_olsr_table \$self [list $table $title $columns]"
    }
}}
