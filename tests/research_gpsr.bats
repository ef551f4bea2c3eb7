#!/usr/bin/env bats
# The example GPSR, against paths worked out on paper.
source "$BATS_TEST_DIRNAME/common.bash"

# gpsr PLACES PERIMETER: the first node sends the last one a packet at 5 s. Ids begin at 2. More comes from stdin.
gpsr() {
    script s.lua <<LUA
local nodes = sim:wireless({ $1 }, { routing = { model = "gpsr", perimeter = $2 } })
sim:flow(nodes[1], nodes[#nodes], { app = "cbr", packet_size = 64, interval = 100, start = 5 })
$(cat)
sim:run(10)
LUA
    sed -i "1i require('ns').module '$root/examples/research/gpsr.lua'" s.lua
    nsgen s.lua | nsrun >t
}

path() {
    of forward 'select(.type == "cbr").to'
}

# Both neighbours of the source are further from the destination than it is.
horseshoe='{ 0, 0 }, { -50, 200 }, { -50, -200 }, { 100, 350 }, { 300, 350 }, { 450, 200 }, { 500, 0 }'

@test "greedy forwarding takes the neighbour nearest to the destination" {
    gpsr '{ 0, 0 }, { 100, 0 }, { 200, 50 }, { 300, 0 }, { 400, 50 }, { 600, 0 }' false </dev/null
    same "$(path)" '[4,6,7]'
    same "$(of deliver .size)" '[64]'
}

@test "perimeter mode delivers round a void where greedy forwarding fails" {
    gpsr "$horseshoe" false </dev/null
    same "$(of drop '[.node, .why]') $(of deliver .hops)" '[[2,"void"]] []'
    gpsr "$horseshoe" true </dev/null
    same "$(path) $(of deliver .hops)" '[3,5,6,7,8] [5]'
}

@test "the right-hand rule walks into a dead end and out again" {
    gpsr '{ 0, 0 }, { -50, 200 }, { -50, -200 }, { 100, -350 }, { 300, -350 }, { 450, -200 }, { 500, 0 }' true </dev/null
    same "$(path)" '[3,2,4,5,6,7,8]'
}

@test "a walk keeps to the Gabriel graph" {
    # Node 4 is the first anticlockwise from the destination, but node 3 is inside the circle on that edge.
    gpsr '{ 0, 0 }, { -60, 100 }, { -40, 220 }, { 100, 380 }, { 300, 350 }, { 450, 200 }, { 500, 0 }' true </dev/null
    same "$(path)" '[3,4,5,6,7,8]'
}

@test "a walk changes its face at an edge that crosses the line to the destination" {
    # The source cannot hear node 4. The edge from node 3 to node 4 comes next by the right-hand rule.
    gpsr '{ 0, 0 }, { 5, 100 }, { 200, -5 }, { 150, 250 }, { 350, 200 }, { 520, 120 }, { 600, 0 }' true \
        <<<'sim:at(0, nodes[1], "set", { range = 150 })'
    same "$(path)" '[3,5,6,7,8]'
}

@test "a packet for a node out of reach is dropped after one round of the face" {
    gpsr '{ 0, 0 }, { -150, 100 }, { -150, -100 }, { 900, 0 }' true </dev/null
    same "$(path) $(of drop '[.node, .why]')" '[3,4,2] [[2,"no_route"]]'
}

@test "a packet whose next hop has gone takes another" {
    gpsr '{ 0, 0 }, { 220, 0 }, { 200, 50 }, { 400, 0 }' true <<'LUA'
sim:flow(nodes[1], nodes[4], { app = "cbr", interval = 100, start = 4 })
sim:at(4.9, nodes[2], "down")
LUA
    same "$(path) $(of deliver .hops)" '[3,5,3,4,5] [2,2]'
}

@test "round the longest lake of the example, only greedy forwarding loses many packets" {
    nsgen --set lake=1350 --set replications=2 "$root/examples/research/gpsr_void.lua" | nsrun | nsstat --loss --by all >rows
    holds 'if .params.mode == "greedy" then .loss > 0.08 else .loss < 0.02 end' rows
    same "$(wc -l <rows)" 2
}
