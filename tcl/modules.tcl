# Lets scripts use the classes of the Lua modules that `nstcl --module` has loaded. classes.tcl has
# made them from their tables.

# A script may give a command before the run. It is then the first thing that happens at time 0.
proc nstcl::command_module {object command words} {
    once_started [list engine::command [twin $object] $command $words]
}

proc nstcl::offer {option value} {
    dict lappend ::nstcl::supported $option $value
}

# It is made with its agent, and keeps it.
proc nstcl::adopt_application {class} {
    $class instproc nstcl-init {} { return }
    $class instproc nstcl-make {} { nstcl::make_twin $self [list agent [$self agent]] }
    $class instproc attach-agent {agent} {
        if {[nstcl::has_twin $self]} { nstcl::refuse "giving a module's application another agent" }
        engine::store $self [list agent_ [nstcl::need Agent $agent]]
        $self nstcl-make
    }
}

# So that `Mac set bandwidth_` reaches it.
proc nstcl::inherit_bandwidth {class} {
    dict unset ::nstcl::defaults($class) bandwidth_
    $class unset bandwidth_
}

proc nstcl::adopt_module {class kind name} {
    lassign $::nstcl::models($class) - model variant
    if {$name ni [list $model $variant]} {
        fail "the module $name cannot be the class $class" "give it another, with its key tcl" "--module"
    }
    foreach command [dict get $::nstcl::tables($class) commands] {
        $class instproc $command {args} "nstcl::command_module \$self [list $command] \$args"
    }
    switch $kind {
        adhoc { offer adhocRouting [string range $class [string length Agent/] end] }
        mac { inherit_bandwidth $class }
        routing { lappend ::nstcl::module_routers [string range $class [string length Agent/rtProto/] end] }
        app { adopt_application $class }
        hook {
            $class instproc attach {node} { nstcl::make_twin $self [list node [nstcl::need Node $node]] }
        }
    }
}

# A router has no object in the script, so it takes the variables of its class.
proc nstcl::settings_of_class {class} {
    set settings {}
    dict for {name rule} $::nstcl::rules($class) {
        lassign $rule ours type access
        if {$access eq "attribute" && [llength [stock_value $class $name]]} {
            lappend settings $ours [read_as $type $name [class_value $class $name]]
        }
    }
    return $settings
}
