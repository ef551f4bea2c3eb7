#!/usr/bin/env bats
# The records of a run's network, the key dscp, and keys that nspipe does not know.

source "$BATS_TEST_DIRNAME/common.bash"

# One node, one link and one flow have names of the script's.
named() {
    simulate <<'LUA'
local c = sim:node 'the "server"'
sim:link(a, b, { rate = "10Mb", delay = "2ms", duplex = false })
sim:link(b, a, { rate = "5Mb", delay = "2ms", duplex = false })
sim:link(b, c, { name = "slow", rate = "1Mb", delay = "10ms", queue = { model = "red", limit = 8 } })
sim:flow(a, c, { transport = "reno", name = "upload" })
sim:flow(c, b, { app = "cbr", rate = "80kb", dscp = 46 })
sim:run(1)
LUA
}

kinds() {
    jq -r .ev | uniq | xargs
}

@test "nodes, links and flows are told before the first packet" {
    named
    same "$(head -n 11 t | kinds)" 'begin node_info link_info flow_info send'
    same "$(of node_info '[.node, .name]')" '[[0,null],[1,null],[2,"the \"server\""]]'
    same "$(of link_info '[.from, .to, .name, .object, .rate, .delay, .queue, .limit]')" \
        '[[0,1,null,"link0-1",10000000,0.002,"droptail",50],[1,0,null,"link1-0",5000000,0.002,"droptail",50],[1,2,"slow","slow",1000000,0.01,"red",8],[2,1,"slow","slow.reverse",1000000,0.01,"red",8]]'
    same "$(of flow_info '[.flow, .src, .sport, .dst, .dport, .name, .transport]')" \
        '[[1,0,0,2,0,"upload","reno"],[2,2,1,1,0,null,"udp"]]'
}

@test "with no events, only what the script has named is told" {
    named
    same "$(nsrun --events none s.jsonl | jq -sc 'map(select(.ev | endswith("_info")).name)')" \
        '["the \"server\"","slow","slow","upload"]'
    simulate <<'LUA'
sim:node "x-1"
sim:link(a, "x-1", { rate = "1Mb", delay = 0 })
sim:link("x-1", b, { rate = "1Mb", delay = 0 })
sim:flow(a, b, { transport = "full_tcp" })
sim:connect(sim:agent(a, "udp"), sim:agent(b, "null"))
sim:run(0)
LUA
    same "$(of flow_info .transport)" '["reno","udp"]'
    same "$(nsrun --events none s.jsonl | grep _info | jq -c '[.ev, .name]')" '["node_info","x-1"]'
}

@test "a session, the cache and nstcl tell the network too" {
    named
    nsrun --interactive <s.jsonl | grep _info | cmp - <(grep _info t)
    nsrun --cache kept s.jsonl >/dev/null
    nsrun --cache kept s.jsonl | cmp - t
    nstcl --jsonl "$root/examples/first.tcl" >t
    same "$(of node_info '[.node, .name]')" '[[0,null],[1,null],[2,null],[3,null]]'
    same "$(of link_info 'select(.to == 3) | [.from, .name, .rate, .delay]')" '[[2,null,1500000,0.02]]'
    same "$(of flow_info '[.flow, .src, .dst, .name]')" '[[1,0,3,null],[2,1,3,null]]'
}

@test "a flow that a callback makes is told before its first packet" {
    simulate <<'LUA'
sim:link(a, b, { rate = "1Mb", delay = "10ms" })
sim:at(2, function(sim) sim:flow(a, b, { name = "late" }) end)
sim:run(2.001)
LUA
    same "$(jq -c 'select(.flow == 1) | [.ev, .t, .name]' t | head -n 2 | xargs)" '[flow_info,2,late] [send,2,null]'
}

@test "a window keeps the network, and tables and other filters leave it out" {
    named
    nsfilter --from 0.5 --to 0.6 t >window
    same "$(head -n 10 window | kinds)" 'begin node_info link_info flow_info'
    nsfilter --from 0.55 window | grep '^{"ev":"[a-z]*_info' | cmp - <(grep _info t)
    same "$(nsfilter --event deliver t | kinds)" 'begin deliver end'
    same "$(nsfilter 'delay > 1ms' t | kinds)" 'begin deliver end'
    same "$(nsfilter --flow 1 t | jq -r 'select(.ev | endswith("_info")).name')" upload
    nsfilter --format csv t | cmp - <(grep -v _info t | nsfilter --format csv)
    nsfilter --fields ev,t t | cmp - <(grep -v _info t | nsfilter --fields ev,t)
    same "$(nsfilter --format csv --fields from,to,queue 'ev == link_info && rate < 2Mb' t | xargs)" \
        'from,to,queue 1,2,red 2,1,red'
    nsstat t | cmp - <(grep -v _info t | nsstat)
}

@test "a packet's dscp is in its records and its capture, unless it is 0" {
    named
    same "$(jq -sc 'map(select(.uid) | [.flow, .dscp]) | unique' t)" '[[1,null],[2,46]]'
    same "$(nsfilter 'dscp == 46' t | jq -sc 'map(.flow | values) | unique')" '[2]'
    same "$(nsfilter --format csv t | head -n 1)" \
        ev,run,t,node,from,to,layer,type,size,flow,src,sport,dst,dport,seq,uid,offset,flags,qlen,wait,tx,why,delay,payload,hops,x,y,energy,object,name,value,unit
    # The first frame on that link follows 24 + 16 bytes; the second byte of IP is 46 * 4 (RFC 2474).
    same "$(nsrun --format pcap --link 2-1 s.jsonl >capture && od -An -tu1 -j 41 -N 1 capture | xargs)" 184
}

@test "unknown keys change no figure, pass the filter, and can be asked for" {
    burst
    sed '/"uid"/s/,"size"/,"note":"é\\n\\u00e9","a_long_name":{"a":[1,-2.5e-3,{}],"b":[]},"ok":true,"no":null&/
        /"uid":3[,}]/s/}$/, "mine" : 7 }/' t >tagged
    nsstat tagged | cmp - <(nsstat t)
    nsfilter tagged | cmp - tagged
    same "$(nsfilter '.mine == 7' tagged | kinds)" 'begin send enq deq recv deliver end'
    same "$(nsfilter --format csv --fields uid,.mine,.ok 'ev == enq && uid in (2, 3)' tagged | xargs)" \
        'uid,mine,ok 2,,true 3,7,true'
    # Packet 3 is on its way until 42 ms.
    same "$(nsfilter --to 0.03 tagged | jq -c 'select(.ev == "end").after[] | select(.mine)' | kinds)" 'recv deliver'
}

@test "a key of the user's may be called message or dscp, with any type" {
    echo '{"ev":"enq","run":0,"t":0,"dscp":"EF","message":5}' >t
    nsfilter 'dscp == EF && message == 5' t | cmp - t
    same "$(nsfilter --format csv --fields dscp,message t | xargs)" 'dscp,message EF,5'
}

@test "bad JSON in an unknown key is refused" {
    for value in 01 1. - 1e 1e999 99999999999999999999 tru nul '"\x"' '"\u12"' '"\u0000"' '"\ud800"' $'"\xff"' $'"\t"' '"a' \
        '[1,]' '[1' '[1}' '{"a":1,}' '{"a"}' '{"a":1,"a":2}' '1,"mine":2' '1,"t":2' '1,' '' \
        "$(printf '[%.0s' {1..32})$(printf ']%.0s' {1..32})"; do
        printf '{"ev":"enq","run":0,"t":0,"mine":%s}\n' "$value" >t
        refused 1 't:1: ' nsfilter t
    done
}
