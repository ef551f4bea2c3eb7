#!/usr/bin/env bats
source "$BATS_TEST_DIRNAME/common.bash"

swept() {
    script s.lua 'sweep = { rate = { "1Mb", "8.2Mb" }, kind = { "x", "y" } }, params = { delay = "9ms" }, replications = 2,' <<'LUA'
sim:link(a, b, { rate = p.rate, delay = p.delay })
sim:run(1)
LUA
}

headers() {
    nsgen "${@:2}" | jq -sc "map(select(.kind == \"scenario\") | $1)"
}

# bad LUA PART: nsgen refuses a build function with that on its third line.
bad() {
    script s.lua <<<"$1
sim:run(1)"
    refused 1 "$2" nsgen s.lua
    same "$(jq -r .kind <<<"$output")" error
}

@test "a sweep gives each combination and replication, in order" {
    swept
    same "$(headers '"\(.run)\(.params.kind)\(.params.rate / 1e5)/\(.replication)"' s.lua)" \
        '["0x10/0","1x10/1","2x82/0","3x82/1","4y10/0","5y10/1","6y82/0","7y82/1"]'
}

@test "params shows the nearest decimal, and the link gets ns-2's bits" {
    swept
    same "$(headers '[.name, .params, .units]' s.lua | jq -c '.[2]')" \
        '["s",{"delay":0.009,"kind":"x","rate":8200000},{"delay":"s","rate":"bit/s"}]'
    same "$(nsgen s.lua | jq -s 'map(select(.kind == "link"))[2].delay == 9 * 0.001')" true
}

@test "--set replaces values, replications and the seed" {
    swept
    same "$(headers '[.params.rate, .params.delay, .seed]' --set rate=10Mb,20Mb --set kind=z --set=delay=0.5 -s replications=1 -sseed=9 s.lua)" \
        '[[10000000,0.5,9],[20000000,0.5,9]]'
}

@test "a bad --set is refused" {
    swept
    refused 1 "no scenario has the parameter 'rat'; did you mean 'rate'?" nsgen --set rat=1 s.lua
    refused 1 "write a decimal as in 1.5Mb" nsgen --set rate=1,5Mb s.lua
    refused 1 "'rate' has '1Mb' twice" nsgen --set rate=1Mb,1Mb s.lua
    refused 1 "s.lua:3: link rate 'fast' is not a rate" nsgen --set rate=fast s.lua
    refused 2 "'rate' is not NAME=LIST" nsgen --set rate s.lua
}

@test "the output is the same on every run, with pairs and math.random" {
    script s.lua 'replications = 2,' <<'LUA'
for name in pairs { one = 1, two = 2, three = 3, four = 4 } do sim:node(name) end
sim:run(math.random())
LUA
    same "$(nsgen s.lua)" "$(nsgen s.lua)"
    same "$(nsgen s.lua | jq -r 'select(.kind == "node").name // empty' | head -4 | xargs)" 'four one three two'
    same "$(nsgen s.lua | jq 'select(.until).until' | sort -u | wc -l)" 2
}

@test "print goes to stderr" {
    script s.lua <<<'print("hello", 1) io.write("there") sim:run(1)'
    run -0 --separate-stderr nsgen s.lua
    same "$stderr" $'hello\t1\nthere'
    same "$(wc -l <<<"$output")" 4
}

@test "sim:flow shares out its options, and picks the sink and the transport" {
    simulate <<'LUA'
sim:link(a, b, { rate = "1Mb", delay = 0 })
sim:flow(a, b, { transport = "reno", window = 5, delayed_ack = true, size = "10kB", start = "20ms", name = "web" })
sim:flow(a, b, { app = { model = "cbr", rate = "8kb" }, stop = 1, flow = 7 })
sim:run(2)
LUA
    same "$(jq -c 'select(.kind | IN("agent", "app", "at")) | del(.kind, .node, .agent)' s.jsonl)" \
        '{"name":"web","model":"tcp","variant":"reno","flow":1,"window":5}
{"name":"web.sink","model":"tcp_sink","delayed_ack":true}
{"name":"web.app","model":"ftp"}
{"t":"20ms","target":"web.app","do":"send","args":["10kB"]}
{"name":"flow2","model":"udp","flow":7}
{"name":"flow2.sink","model":"null"}
{"name":"flow2.app","model":"cbr","rate":"8kb"}
{"t":0,"target":"flow2.app","do":"start"}
{"t":1,"target":"flow2.app","do":"stop"}'
}

@test "an error names the line of the script" {
    bad 'sim:link(a, b, { rate = 1, delay = 0, queue = { model = "droptail", limt = 5 } })' \
        "nsgen: s.lua:3: droptail has no attribute 'limt'; did you mean 'limit'?"
    bad 'sim:flow(a, b, { windw = 5 })' "s.lua:3: this flow has no attribute 'windw'; did you mean 'window'?"
    bad 'sim:flow(a, b, { transport = "newreon" })' "s.lua:3: unknown transport 'newreon'; did you mean 'newreno'?"
    bad 'sim:flow(a, b)' "s.lua:3: no route for flow 1 from 'flow1' on node 0 to 'flow1.sink' on node 1"
    bad 'sim:agent(a, "udp")' "s.lua:3: agent 'agent#2' of flow 0 on node 0 is never connected"
    bad 'sim:link(a, b, { rate = 1,5, delay = 0 })' "a decimal takes a point, not a comma"
    bad 'sim:link(a, c, {})' "s.lua:3: its second node is nil"
    bad 'sim:link(a, b, { rate = p.rate })' "s.lua:3: the scenario has no parameter 'rate'"
    bad 'sim:link(a, b, { rate = print, delay = 0 })' "s.lua:3: rate is a function"
    bad 'sim:link(a, b, { rate = 1 / 0, delay = 0 })' "s.lua:3: link rate inf is not a rate"
    bad 'sim:lnk(a, b)' "s.lua:3: sim has no method 'lnk'; did you mean 'link'?"
    bad 'sim.node()' "call it with a colon"
    bad 'local t = {} t.t = t sim:agent(a, t)' "nested too deeply"
    bad 'local x = nil + 1' "s.lua:3: attempt to perform arithmetic on a nil value"
    bad 'local = 1' "s.lua:3: <name> expected"
}

@test "an error keeps a long path whole" {
    long=$(printf 'folder%.0s' {1..15})
    mkdir "$long"
    script "$long/s.lua" <<<'error("no good")'
    refused 1 "nsgen: $long/s.lua:3: no good" nsgen "$long/s.lua"
}

@test "a script that describes no run is refused" {
    script s.lua </dev/null
    refused 1 "s.lua:1: the scenario never runs" nsgen s.lua
    refused 1 "<stdin>: the script declares no scenario" nsgen </dev/null
    script s.lua 'replicatons = 2,' </dev/null
    refused 1 "did you mean 'replications'?" nsgen s.lua
}

@test "a script may come from stdin, with a byte-order mark and CRLF" {
    script s.lua 'name = "n",' <<<'sim:run(1)'
    same "$({ printf '\xef\xbb\xbf'; sed 's/$/\r/' s.lua; } | nsgen)" "$(nsgen s.lua)"
}
