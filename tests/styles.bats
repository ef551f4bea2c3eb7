#!/usr/bin/env bats
# Colours, labels, marks and annotations: from Lua, scenario records and Tcl, into each format.
# shellcheck disable=SC2016 # Tcl's variables
source "$BATS_TEST_DIRNAME/common.bash"

# shown [FILE]: the records for the viewer, without `run`, and with their keys in order.
shown() {
    jq -cS 'select(.ev | IN("style", "mark", "annotation")) | del(.run)' "${1:-t}"
}

# linked: as `simulate`, with a link and a flow from a to b.
linked() {
    simulate <<LUA
local link = sim:link(a, b, { rate = "1Mb", delay = "10ms" }) local flow = sim:flow(a, b, { app = "cbr" })
$(cat)
sim:run(3)
LUA
}

@test "styles given while building follow the topology, whichever events are chosen" {
    linked <<'LUA'
a:style { color = "red", label = "attacker", label_color = "#00f", label_at = "up", shape = "box", x = 10, y = 20 }
link:style { color = "SteelBlue", label = "slow", orient = "right-down", queue_at = 30 }
link.reverse:style { queue_at = "down" }
flow:style { color = "blue" }
sim:style { flow = 7, color = "gold" }
b:mark("head", { color = "green", shape = "hexagon" })
sim:annotate "start"
LUA
    expected='{"color":"red","ev":"style","label":"attacker","label_at":"up","label_color":"#00f","node":0,"shape":"box","t":0,"x":10,"y":20}
{"color":"SteelBlue","ev":"style","from":0,"label":"slow","orient":-45,"queue_at":30,"t":0,"to":1}
{"ev":"style","from":1,"queue_at":-90,"t":0,"to":0}
{"color":"blue","ev":"style","flow":1,"t":0}
{"color":"gold","ev":"style","flow":7,"t":0}
{"color":"green","ev":"mark","name":"head","node":1,"shape":"hexagon","t":0}
{"ev":"annotation","t":0,"text":"start"}'
    same "$(shown)" "$expected"
    same "$(jq -r .ev t | uniq | head -n 8 | xargs)" "begin node_info link_info flow_info style mark annotation send"
    same "$(shown <(nsrun --events none s.jsonl))" "$expected"
}

@test "a style can be scheduled, or given in a callback" {
    linked <<'LUA'
sim:at(1, a, "style", { color = "red" })
sim:at(1, "link0-1", "style", { label = "" })
sim:at(1, flow, "style", { color = "red" })
sim:at("1500ms", 1, "mark", "m")
sim:at(1.5, sim, "annotate", "one")
sim:at(2, function()
  b:unmark "m"
  sim:object("link0-1"):style { color = "grey" }
  flow:style { color = "tan" }
  sim:annotate "two"
  sim:at(2.5, a, "style", { shape = "box" })
end)
LUA
    same "$(shown)" '{"color":"red","ev":"style","node":0,"t":1}
{"ev":"style","from":0,"label":"","t":1,"to":1}
{"color":"red","ev":"style","flow":1,"t":1}
{"ev":"mark","name":"m","node":1,"t":1.5}
{"ev":"annotation","t":1.5,"text":"one"}
{"ev":"mark","name":"m","node":1,"removed":true,"t":2}
{"color":"grey","ev":"style","from":0,"t":2,"to":1}
{"color":"tan","ev":"style","flow":1,"t":2}
{"ev":"annotation","t":2,"text":"two"}
{"ev":"style","node":0,"shape":"box","t":2.5}'
}

@test "a module marks its own node, at its start and in the middle of a packet's way" {
    # 1000 bytes take 8 ms to send, and 10 ms to cross.
    simulate <<'LUA'
require("ns").module { kind = "hook", name = "mine",
  init = function(self) self.node:style { label = "spy" } end,
  ingress = function(self) self.node:mark "seen" self.sim:annotate "got one" end }
sim:link(a, b, { rate = "1Mb", delay = "10ms" })
sim:hook(b, "mine")
local udp = sim:agent(a, "udp")
sim:connect(udp, sim:agent(b, "null"))
sim:at(0, udp, "send", "1kB")
sim:run(1)
LUA
    same "$(shown | jq -sc 'map([.t, .node, .label // .name // .text])')" '[[0,1,"spy"],[0.018,1,"seen"],[0.018,null,"got one"]]'
}

@test "styles change no other record, on links, LANs or radios" {
    simulate <<'LUA'
local radios = sim:wireless({ { 0, 0 }, { 200, 0 }, { 400, 0 } }, { routing = "aodv" })
local c, d = sim:node(), sim:node()
sim:link(a, b, { rate = "1Mb", delay = "10ms", queue = { model = "droptail", limit = 4 } })
sim:lan({ b, c, d }, { rate = "10Mb" })
for i = 0, 999 do sim:at(i / 500, i % 2 == 0 and a or radios[2], "style", { color = "red" }) end
sim:flow(a, c) sim:flow(a, d, { app = "cbr", interval = 0.01 }) sim:flow(radios[1], radios[3])
sim:run(2)
LUA
    same "$(shown | wc -l)" 1000
    cmp <(grep -v '"ev":"style"' t) <(grep -v '"kind":"style"' s.jsonl | nsrun)
}

@test "a bad key or value is refused at its line" {
    while IFS='|' read -r call message; do
        script s.lua <<<"local link, flow = sim:link(a, b, { rate = 1e6, delay = 0 }), sim:flow(a, b) $call sim:run(1)"
        refused 1 "s.lua:3: $message" bash -o pipefail -c 'nsgen s.lua | nsrun'
    done <<'CASES'
a:style { colour = "red" }|a node's style has no key 'colour'; did you mean 'color'?
a:style { color = "gren" }|'gren' is not a colour; use #rrggbb, or a name from CSS; the nearest is 'green'
a:style { color = "#12345" }|'#12345' is not a colour
a:style { shape = "star" }|a node's style shape 'star' is unknown
a:style { label = 3 }|a node's style label 3 is not a text
a:style { label = ("x"):rep(1001) }|the label is too long
a:style { x = 1 }|the node's place lacks y
a:style { t = 1 }|a style cannot have 't' here; use sim:at
a:style "red"|the style is 'red'
a.style { color = "red" }|style is a method
link:style { orient = "north" }|orient 'north' is not a direction
link:style { shape = "box" }|a link's style has no key 'shape'
flow:style { label = "x" }|a flow's style has no key 'label'
sim:style { color = "red" }|the style does not say what it is for
a:mark()|the mark's name is nil
sim:annotate ""|the annotation is empty
sim:wireless({ { 0, 0 } })[1]:style { x = 1, y = 1 }|a wireless node is drawn where its radio is
sim:at(0.5, function() a:mark("m", { size = 2 }) end)|at 0.5 s: a mark has no key 'size'
sim:at(0.5, function() sim:at(0.2, a, "mark", "m") end)|at 0.5 s: the time 0.2 s has passed
CASES
}

@test "scenario records give styles too" {
    nsrun >t <<'JSON'
{"kind":"scenario","format":1}
{"kind":"node","id":0,"name":"server"}
{"kind":"style","node":"server","color":"red"}
{"kind":"mark","t":"500ms","node":0,"name":"m","removed":true}
{"kind":"annotation","t":2,"text":"too late"}
{"kind":"run","until":1}
JSON
    same "$(shown)" '{"color":"red","ev":"style","node":0,"t":0}
{"ev":"mark","name":"m","node":0,"removed":true,"t":0.5}'
}

@test "nam's format has the header and the changes, each with its old value" {
    linked <<'LUA'
a:style { color = "red", shape = "box", label = "one" }
link.reverse:style { orient = "right-down", queue_at = "left", color = "grey" }
flow:style { color = "blue" }
sim:at(1, a, "style", { color = "tan", label = "two" })
sim:at(1, link, "style", { color = "red" })
sim:at(2, b, "mark", "my mark", { color = "green" })
sim:at(2.5, b, "unmark", "my mark")
LUA
    same "$(nsrun --format nam s.jsonl | grep '^[cnlqm] ')" 'c -t * -i 1 -n blue
n -t * -a 0 -s 0 -S UP -v box -c red -i red
n -t * -a 1 -s 1 -S UP -v circle -c black -i black
l -t * -s 0 -d 1 -S UP -r 1000000 -D 0.01 -c grey -o left-up
q -t * -s 0 -d 1 -a 0.5
q -t * -s 1 -d 0 -a 1
n -t 0 -s 0 -S DLABEL -l "one" -L ""
n -t 1 -s 0 -S COLOR -c tan -o red -i tan -I red
n -t 1 -s 0 -S DLABEL -l "two" -L "one"
l -t 1 -s 0 -d 1 -S COLOR -c red -o grey
l -t 1 -s 1 -d 0 -S COLOR -c red -o grey
m -t 2 -s 1 -n my_mark -c green -h circle
m -t 2.5 -s 1 -n my_mark -c green -h circle -X'
}

@test "a user's text stays text in each format" {
    linked <<'LUA'
local text = 'é "a"\n}} [exit]; $x\\'
a:style { label = text }
sim:at(1, sim, "annotate", text)
sim:at(2, sim, "annotate", "nspipe error: none")
LUA
    same "$(of annotation .text)" '["é \"a\"\n}} [exit]; $x\\","nspipe error: none"]'
    inert="é 'a' )) (exit), _x/"
    nsrun --format nam s.jsonl >out.nam
    grep -Fx "n -t 0 -s 0 -S DLABEL -l \"$inert\" -L \"\"" out.nam
    grep -Fx "v -t 1 -e sim_annotation 1 1 $inert" out.nam
    nsrun --format ns2 s.jsonl >out.tr
    grep -Fx "v 1 eval {set sim_annotation {$inert}}" out.tr
    same "$(nsfilter --format ns2 t | grep '^v')" "$(grep '^v' out.tr)"
    nsstat --throughput out.tr
}

@test "a script's own records of these names still pass, and harm no format" {
    linked <<<'sim:at(1, function() sim:record("mark", { node = 99 }) sim:record("style", { from = 0, to = 1e30, label = 1 }) end)'
    same "$(of mark .node)" '[99]'
    empty "$(nsrun --format nam s.jsonl | grep '^[mnl] -t 1 ' || true)"
}

@test "a window of time keeps the last of each style and mark, and columns have none" {
    linked <<'LUA'
a:style { color = "red", shape = "box" }
b:mark "kept"
b:mark "gone"
sim:at(0.2, a, "style", { color = "blue" })
sim:at(0.3, a, "style", { color = "green" })
sim:at(0.4, b, "unmark", "gone")
sim:at(0.5, sim, "annotate", "before")
sim:at(1.5, a, "style", { color = "tan" })
LUA
    nsfilter 't >= 1' t >window
    same "$(shown <(jq -c '.before[]?' window))" '{"color":"red","ev":"style","node":0,"shape":"box","t":0}
{"ev":"mark","name":"kept","node":1,"t":0}
{"color":"green","ev":"style","node":0,"t":0.3}
{"ev":"mark","name":"gone","node":1,"removed":true,"t":0.4}
{"ev":"annotation","t":0.5,"text":"before"}'
    same "$(shown window)" '{"color":"tan","ev":"style","node":0,"t":1.5}'
    same "$(nsfilter 't >= 2' window | jq -c '.before[]? | select(.ev == "style") | .color' | xargs)" "red tan"
    same "$(nsfilter --format csv t | sed -n 2p | cut -d, -f1)" send
    same "$(nsfilter --event style --fields color --format csv t | xargs)" "color red blue green tan"
}

@test "a trace of radios has their field, and each frame's airtime" {
    # An ACK has 14 bytes and a preamble of 24, at 1 Mb/s.
    simulate <<'LUA'
local radios = sim:wireless({ { 0, 0 }, { 100, 0 } }, { width = 670, height = 300 })
sim:flow(radios[1], radios[2], { app = "cbr" })
sim:run(0.2)
LUA
    same "$(shown)" '{"ev":"style","height":300,"t":0,"width":670}'
    same "$(of transmit 'select(.type == "ACK") | .tx' | jq -c unique)" '[0.000304]'
}

@test "nstcl --jsonl writes what a script tells nam, with no nam file" {
    nstcl --jsonl - >t <<'TCL'
set ns [new Simulator]; set a [$ns node]; set b [$ns node]
$ns duplex-link $a $b 1Mb 10ms DropTail
$ns color 1 Blue
$ns color none red
$a shape square
$a set X_ 5; $a set Y_ 6
$ns duplex-link-op $a $b orient right-down
$ns duplex-link-op $b $a orient 30deg
$ns duplex-link-op $a $b orient sideways
$ns simplex-link-op $a $b queuePos 0.5
$ns duplex-link-op $a $b color green
$ns at 1 {$a color red; $a label "a \"b\""; $a label-color blue; $a label-at up; $b add-mark m1 tan box}
$ns at 2 {$b delete-mark m1; $ns duplex-link-op $a $b label slow; $ns trace-annotate "it\nends"; exit}
$ns run
TCL
    same "$(shown)" '{"color":"Blue","ev":"style","flow":1,"t":0}
{"ev":"style","node":0,"shape":"box","t":0}
{"ev":"style","from":0,"orient":-45,"t":0,"to":1}
{"ev":"style","from":1,"orient":30,"t":0,"to":0}
{"ev":"style","from":0,"queue_at":90,"t":0,"to":1}
{"color":"green","ev":"style","from":0,"t":0,"to":1}
{"ev":"style","node":0,"t":0,"x":5,"y":6}
{"color":"red","ev":"style","node":0,"t":1}
{"ev":"style","label":"a \"b\"","node":0,"t":1}
{"ev":"style","label_color":"blue","node":0,"t":1}
{"ev":"style","label_at":"up","node":0,"t":1}
{"color":"tan","ev":"mark","name":"m1","node":1,"shape":"box","t":1}
{"ev":"mark","name":"m1","node":1,"removed":true,"t":2}
{"ev":"style","from":0,"label":"slow","t":2,"to":1}
{"ev":"annotation","t":2,"text":"it\nends"}'
}
