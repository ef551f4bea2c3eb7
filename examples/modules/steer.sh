#!/bin/bash
# Finds a link's capacity from outside the simulator, through two pipes. Once in each simulated
# second it doubles a source's rate, or, when the queue has grown, goes on by halving the interval.
#   steer.sh [CAPACITY]
set -euo pipefail

coproc nsrun --interactive --events none
exec {answers}<&"${COPROC[0]}" {requests}>&"${COPROC[1]}"
simulator=$COPROC_PID

# ask REQUEST: prints the value of its answer.
ask() {
    local line
    echo "$1" >&"$requests"
    while read -r line <&"$answers"; do
        if [[ $line == '{"ev":"answer"'* ]]; then
            jq 'if has("error") then .error | halt_error else .value end' <<<"$line"
            return
        fi
    done
    return 1
}

jq -c --arg capacity "${1:-3Mb}" 'if .kind == "link" then .rate = $capacity else . end' >&"$requests" <<'JSON'
{"kind":"scenario","format":1}
{"kind":"node"}
{"kind":"node"}
{"kind":"link","name":"path","from":0,"to":1,"delay":"10ms","queue":{"model":"droptail","limit":100000}}
{"kind":"agent","name":"source","model":"udp","node":0}
{"kind":"agent","name":"sink","model":"null","node":1}
{"kind":"connect","from":"source","to":"sink"}
{"kind":"app","name":"stream","model":"cbr","agent":"source","packet_size":200}
{"kind":"at","t":0,"target":"stream","do":"start"}
JSON

low=0 high=0 rate=250000 before=0
for second in {1..16}; do
    ask '{"kind":"set","target":"stream","name":"rate","value":'$rate'}' >/dev/null
    ask '{"kind":"run","until":'"$second"'}' >/dev/null
    waiting=$(ask '{"kind":"get","target":"path.queue","name":"qlen"}')
    echo "{\"t\":$second,\"rate\":$rate,\"qlen\":$waiting}"
    if ((waiting > before + 1)); then high=$rate; else low=$rate; fi
    before=$waiting rate=$((high > 0 ? (low + high) / 2 : 2 * rate))
done
ask '{"kind":"end"}' >/dev/null
eval "exec $requests>&- ${COPROC[1]}>&-"
wait "$simulator"
