# What Mac/Simple, Mac/Tdma and Agent/MessagePassing have beyond their tables.

nstcl::typed Mac/Simple int_flag fullduplex_mode_
nstcl::inert Mac/Tdma max_node_num_

Mac/Tdma instproc nstcl-init {} { engine::report }

proc nstcl::on-slot_overrun {facts} {
    set address [engine::mac-address [node [dict get $facts node]].radio]
    print_late "<$address>, [dict get [list \
        cannot_send "[format %f [engine::now]], transmitting, but the channel is not idle...???" \
        cannot_receive "receiving, but the channel is not idle....???" \
        receives_while_sending "can't receive while transmitting!"] [dict get $facts why]]"
}

Agent/MessagePassing instproc nstcl-init {} {
    $self next
    engine::read-messages $self [list nstcl::upcall $self recv]
}

# `complaint` is what ns-2 prints for the size -1.
proc nstcl::pass_message {agent size text node port complaint} {
    set size [read_int $size]
    if {$size == -1} { return [print_late "Error: $complaint should not be -1"] }
    if {$size > [$agent set packetSize_]} {
        return [print_late "Error: packet greater than maximum MessagePassingAgent packet size"]
    }
    engine::send-message $agent $node $port $size $text
}

Agent/MessagePassing instproc send {size {text ""}} {
    nstcl::pass_message $self $size $text [$self set dst_addr_] [$self dst-port] " sendmsg() for MessagePassingAgent"
}

Agent/MessagePassing instproc sendmsg {size args} {
    $self send $size [lindex $args end-1]
}

Agent/MessagePassing instproc sendto {size args} {
    if {[llength $args] ni {2 3}} { nstcl::fail "sendto has the wrong number of arguments" "give a size, a text, a node and a port" }
    set port [nstcl::read_int [lindex $args end]]
    nstcl::pass_message $self $size [lindex $args end-2] [nstcl::read_int [lindex $args end-1]] \
        [expr {$port == 0 ? [$self port] : $port}] "packet size for MessagePassingAgent"
}

# As in ns-2, it loses the text.
Agent/MessagePassing instproc sendmsgto {size args} {
    $self sendto $size {*}[lrange $args end-2 end-1]
}
