#!/usr/bin/env bats
# Links, queues, routes and agents, against values worked out on paper.
source "$BATS_TEST_DIRNAME/common.bash"

@test "traces have the digests recorded from ns-2" {
    "$root/tests/conformance/compare.sh" recorded
}

@test "a limit of five delivers five packets of a burst, 8 ms apart" {
    # One is sent at once, and limit - 1 wait.
    simulate <<'LUA'
sim:link(a, b, { rate = "1Mb", delay = "10ms", queue = { model = "droptail", limit = 5 } })
local udp, null = sim:agent(a, "udp"), sim:agent(b, "null")
sim:connect(udp, null)
sim:at(0, udp, "send", "10kB")
sim:run(1)
LUA
    same "$(of deliver .t)" '[0.018,0.026,0.034,0.042,0.05]'
    same "$(of drop '[.seq, .why]' | jq -c '.[0], length')" $'[5,"overflow"]\n5'
    same "$(of enq .qlen)" '[1,1,2,3,4,4,4,4,4,4]'
    same "$(of deq .wait)" '[0,0.008,0.016,0.024,0.032]'
}

@test "a limit of one drops everything, with a warning" {
    run -0 --separate-stderr simulate <<'LUA'
sim:link(a, b, { rate = "1Mb", delay = 0, queue = { model = "droptail", limit = 1 } })
sim:flow(a, b, { app = "cbr", max_packets = 3 })
sim:run(1)
LUA
    contains "$stderr" "nsgen: s.lua:3: warning: droptail limit 1 drops every packet"
    contains "$stderr" "nsrun: s.jsonl:4: warning: droptail limit 1"
    same "$(of flow '[.sent, .dropped]')" '[[3,3]]'
}

@test "a default udp agent splits 1500 bytes, with a warning; sim:flow keeps them whole" {
    run -0 --separate-stderr simulate <<'LUA'
sim:link(a, b, { rate = "1Mb", delay = 0 })
local udp = sim:agent(a, "udp")
sim:connect(udp, sim:agent(b, "null"))
sim:at(0, sim:app(udp, { model = "cbr", packet_size = 1500, max_packets = 1 }), "start")
sim:flow(b, a, { app = "cbr", packet_size = 1500, max_packets = 1, start = 0.5 })
sim:run(1)
LUA
    same "$(of deliver .size)" '[1000,500,1500]'
    contains "$stderr" "s.lua:6: warning: agent 'agent#"
    contains "$stderr" "splits the 1500-byte packets"
}

@test "a burst on 100 Gb/s arrives 80 ns apart, also after jq" {
    simulate <<'LUA'
sim:link(a, b, { rate = "100Gb", delay = "1us" })
local udp = sim:agent(a, "udp")
sim:connect(udp, sim:agent(b, "null"))
sim:at(1, udp, "send", 5000)
sim:run(2)
LUA
    same "$(of deliver .t)" '[1.00000108,1.00000116,1.00000124,1.00000132,1.0000014]'
    same "$(jq -c . t | nsstat --delay | jq .jitter)" 8e-08
}

@test "a packet survives one link fewer than its ttl" {
    simulate <<'LUA'
local c = sim:node()
sim:link(a, b, { rate = "1Mb", delay = "10ms" })
sim:link(b, c, { rate = "1Mb", delay = "10ms" })
sim:flow(a, c, { app = "cbr", packet_size = 1000, max_packets = 1, ttl = 2 })
sim:flow(a, c, { app = "cbr", packet_size = 1000, max_packets = 1, ttl = 3, start = 0.5 })
sim:run(1)
LUA
    same "$(of drop '[.flow, .t, .from, .why]')" '[[1,0.036,1,"ttl"]]'
    same "$(of deliver .flow)" '[2]'
}

@test "of two equal paths, a route takes the one whose last relay has the lower id" {
    simulate <<'LUA'
sim:nodes(4)
for _, ends in ipairs { { 0, 1 }, { 0, 2 }, { 1, 4 }, { 2, 3 }, { 3, 5 }, { 4, 5 } } do
  sim:link(ends[1], ends[2], { rate = "1Mb", delay = 0 })
end
sim:flow(0, 5, { app = "cbr", max_packets = 1 })
sim:run(1)
LUA
    same "$(of recv .to)" '[2,3,5]'
}

@test "a route avoids a costly link" {
    simulate <<'LUA'
local c = sim:node()
sim:link(a, b, { rate = "1Mb", delay = 0, cost = 2.5 })
sim:link(a, c, { rate = "1Mb", delay = 0 })
sim:link(c, b, { rate = "1Mb", delay = 0 })
sim:flow(a, b, { app = "cbr", max_packets = 1 })
sim:run(1)
LUA
    same "$(of recv .to)" '[2,1]'
}

@test "slow start doubles the window every round trip" {
    simulate <<'LUA'
sim:link(a, b, { rate = "1Gb", delay = "50ms" })
sim:flow(a, b, { transport = "reno", window = 20 })
sim:run(0.65)
LUA
    same "$(of send 'select(.type == "tcp") | .t * 10 | floor' | jq -c 'group_by(.) | map(length)')" '[1,2,4,8,16,20,20]'
    same "$(of send '[.type, .size]' | jq -c '.[0:3]')" '[["tcp",40],["ack",40],["tcp",1040]]'
}

@test "events at the time of the stop run only if they were scheduled before it" {
    simulate <<'LUA'
sim:link(a, b, { rate = "1Mb", delay = 0 })
sim:flow(a, b, { app = "cbr", start = 1 })
sim:run(1)
sim:flow(a, b, { app = "cbr", start = 1 })
LUA
    same "$(of send .flow)" '[1]'
}

@test "a gap too small to move the clock ends the run, and does not hang" {
    script s.lua <<'LUA'
sim:flow(a, a, { app = "cbr", packet_size = 1, rate = "100Tb", max_packets = 1e15, start = 1e6 })
sim:run(2e6)
LUA
    nsgen s.lua >s.jsonl
    refused 1 "the clock stands still at 1000000 s" nsrun --events none s.jsonl
}
