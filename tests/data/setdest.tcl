#
# nodes: 3, speed type: 1, min speed: 1.00, max speed: 5.00
# avg speed: 2.37, pause type: 1, pause: 2.00, max x: 200.00, max y: 200.00
#
$node_(0) set X_ 113.380703372691
$node_(0) set Y_ 167.927680799961
$node_(0) set Z_ 0.000000000000
$node_(1) set X_ 102.393493125645
$node_(1) set Y_ 103.842445742159
$node_(1) set Z_ 0.000000000000
$node_(2) set X_ 2.251302466791
$node_(2) set Y_ 163.845549449295
$node_(2) set Z_ 0.000000000000
$ns_ at 0.000000000000 "$node_(0) setdest 144.860994380686 139.262058158989 1.012128693639"
$ns_ at 0.000000000000 "$node_(1) setdest 87.640023424552 150.949300312776 3.543712340550"
$ns_ at 0.000000000000 "$node_(2) setdest 103.462396403816 4.607808813086 1.254166618191"
$god_ set-dist 0 1 1
$god_ set-dist 0 2 1
$god_ set-dist 1 2 1
$ns_ at 13.929784824347 "$node_(1) setdest 87.640023424552 150.949300312776 0.000000000000"
$ns_ at 15.929784824347 "$node_(1) setdest 93.589345288133 53.050218018341 4.634410215532"
#
# Destination Unreachables: 0
#
# Route Changes: 0
#
# Link Changes: 0
#
# Node | Route Changes | Link Changes
#    0 |             0 |            0
#    1 |             0 |            0
#    2 |             0 |            0
#
