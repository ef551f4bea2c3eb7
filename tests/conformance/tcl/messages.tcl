# Agent/MessagePassing: a rumour among radios, and each form of its commands.
source [file dirname [info script]]/wireless.inc
configure 4 -adhocRouting AODV -propType Propagation/TwoRayGround -macTrace ON -routerTrace ON
place 50 100 250 120 450 90 620 130

Class Agent/MessagePassing/Rumour -superclass Agent/MessagePassing
Agent/MessagePassing/Rumour instproc send_message {size text} {
    $self instvar heard
    lappend heard $text
    $self sendto $size $text -1 0
}
Agent/MessagePassing/Rumour instproc recv {from port size text} {
    $self instvar heard node_
    puts "[$::ns now]: [$node_ id] has $size bytes from $from:$port: '$text'"
    if {[string match rumour* $text] && $text ni $heard} { $self send_message 60 $text }
}
foreach id {0 1 2 3} {
    set agent($id) [new Agent/MessagePassing/Rumour]
    $agent($id) set heard {}
    $n($id) attach $agent($id) 17
}
$ns connect $agent(0) $agent(2)
cbr 0 1 0.004 0.9
set time 0.5
foreach command {
    {send_message 90 "rumour with a $sign and {braces}"} {send 100} {send 0 empty} {sendmsg 120 flag} {sendmsg 130 text flag}
    {sendto 140 1 17} {sendto 150 direct 3 0} {sendmsgto 160 1 17 flag} {sendmsgto 170 lost 1 17 flag}
    {send 1501} {send -1} {sendto -1 1 17} {set packetSize_ 2000} {send 1501 large}
} {
    $ns at [set time [expr {$time + 0.1}]] [list $agent(0) {*}$command]
}
run_until 2.5
