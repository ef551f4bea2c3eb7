# Usage: ns scripts/ns2-stock.tcl > tcl/stock.tcl
# Asks ns-2 for the names of its classes, and for the options and defaults of those that nstcl has.

set wanted {
    Simulator Node Node/MobileNode Link SimpleLink DelayLink Trace Trace/Var Timer Integrator Samples
    Queue Queue/DropTail Queue/DropTail/PriQueue Queue/RED Queue/DRR Queue/SFQ Queue/FQ
    QueueMonitor QueueMonitor/ED QueueMonitor/ED/Flow QueueMonitor/ED/Flowmon
    Agent Agent/UDP Agent/Null Agent/LossMonitor Agent/Ping Agent/CBR Agent/CBR/UDP
    Agent/TCP Agent/TCP/Reno Agent/TCP/Newreno Agent/TCP/Sack1 Agent/TCP/Fack Agent/TCP/Vegas
    Agent/TCPSink Agent/TCPSink/DelAck Agent/TCPSink/Sack1 Agent/TCPSink/Sack1/DelAck
    Agent/TCP/FullTcp Agent/TCP/FullTcp/Tahoe Agent/TCP/FullTcp/Newreno Agent/TCP/FullTcp/Sack
    Agent/rtProto Agent/rtProto/DV Agent/rtProto/Direct Agent/AODV Agent/DSDV Agent/DumbAgent
    Application Application/FTP Application/Telnet Application/Traffic Application/Traffic/CBR
    Application/Traffic/Exponential Application/Traffic/Pareto Application/Traffic/Trace Tracefile
    Source/FTP Source/Telnet Traffic/Expoo Traffic/Pareto Traffic/Trace PackMimeHTTP
    ErrorModel ErrorModel/Uniform ErrorModel/List ErrorModel/Periodic ErrorModel/TwoState
    ErrorModel/Expo ErrorModel/TwoStateMarkov ErrorModel/MultiState ErrorModule
    RNG RandomVariable RandomVariable/Constant RandomVariable/Uniform RandomVariable/Exponential
    RandomVariable/Pareto RandomVariable/ParetoII RandomVariable/Normal RandomVariable/LogNormal
    RandomVariable/Weibull RandomVariable/HyperExponential RandomVariable/Empirical
    RandomVariable/PackMimeHTTPFlowArrive RandomVariable/PackMimeHTTPFileSize RandomVariable/PackMimeHTTPXmit
    rtModel rtModel/Deterministic rtModel/Exponential
    Topography God Channel Channel/WirelessChannel Phy Phy/WirelessPhy Mac Mac/802_11 LL
    Antenna Antenna/OmniAntenna Propagation Propagation/TwoRayGround Propagation/FreeSpace Propagation/Shadowing
}

proc wrapped {words} {
    set lines {}
    set line {}
    foreach word $words {
        if {[string length "$line $word"] > 96} {
            lappend lines $line
            set line {}
        }
        append line " " $word
    }
    return "\n   [join [lappend lines $line] "\n   "]\n"
}

puts "# What ns-2.35 answers when it is asked for its classes. scripts/ns2-stock.tcl writes this file."
foreach class $wanted {
    set parent [lindex [$class info superclass] 0]
    set options {}
    foreach name [lsort [$class info vars]] {
        if {![catch {$class set $name} value]} { lappend options [list $name $value] }
    }
    if {$parent ni $wanted} { set parent SplitObject }
    puts "nstcl::stock $class $parent {[expr {[llength $options] ? [wrapped $options] : ""}]}"
}

set others {}
foreach class [lsort [Class info instances]] {
    if {$class ni $wanted && $class ni {Object Class SplitObject TclObject}} { lappend others $class }
}
puts "nstcl::lack {[wrapped $others]}"

set generator [new RNG]
for {set i 0} {$i < 64} {incr i} {
    $generator seed predef $i
    lappend seeds [$generator seed]
}
puts "set ::nstcl::predefined_seeds {[wrapped $seeds]}"
