# What every Bats file loads.
bats_require_minimum_version 1.5.0

root=$(cd "${BASH_SOURCE[0]%/*}/.." && pwd)
PATH=${NSPIPE_BIN:-$root/bin}:$PATH
# Set by `run`.
export stderr='' output=''

setup() {
    set -o pipefail
    cd "$BATS_TEST_TMPDIR" || exit
}

# script FILE [FIELDS]: writes a Lua script whose build function is on stdin, from line 3 on. It has
# the nodes a and b. FIELDS go into the table of ns.scenario.
script() {
    {
        echo "require('ns').scenario { ${2:-}"
        echo 'build = function(sim, p) local a, b = sim:node(), sim:node()'
        cat
        echo 'end }'
    } >"$1"
}

# simulate [FIELDS]: runs the build function on stdin, and leaves s.lua, s.jsonl and the trace t.
simulate() {
    script s.lua "${1:-}"
    nsgen s.lua >s.jsonl
    nsrun s.jsonl >t
}

# A burst of ten 1000-byte packets at time 0, over 1 Mb/s and 10 ms: number n arrives at 8n + 10 ms.
burst() {
    simulate <<'LUA'
sim:link(a, b, { rate = "1Mb", delay = "10ms" })
local udp = sim:agent(a, "udp")
sim:connect(udp, sim:agent(b, "null"))
sim:at(0, udp, "send", "10kB")
sim:run(1)
LUA
}

same() {
    [ "$1" = "$2" ] || { printf 'expected: %s\n   found: %s\n' "$2" "$1" && return 1; }
}

contains() {
    [[ $1 == *"$2"* ]] || { printf 'expected a part: %s\n          found: %s\n' "$2" "$1" && return 1; }
}

# near FOUND EXPECTED FRACTION
near() {
    jq -en "(($1) - ($2) | fabs) <= (($2) | fabs) * $3" >/dev/null ||
        { printf 'expected: %s within a fraction %s\n   found: %s\n' "$2" "$3" "$1" && return 1; }
}

# of EV EXPRESSION: the list of that expression over the records of one kind in the trace t.
of() {
    jq -nc "[inputs | select(.ev == \"$1\") | $2]" t
}

# refused STATUS PART COMMAND...: the command ends with that status, and its message has that part.
refused() {
    run "-$1" --separate-stderr "${@:3}"
    contains "$stderr" "$2"
}

# Two TCP flows and a jittery stream share a queue that overflows, and a link that loses packets.
# shellcheck disable=SC2120 # its fields are optional
busy() {
    simulate "${1:-}" <<'LUA'
local c = sim:node()
sim:link(a, b, { rate = "10Mb", delay = "2ms" })
sim:link(b, c, { rate = "1Mb", delay = "10ms", queue = { model = "droptail", limit = 8 } })
sim:loss(b, c, { model = "uniform", rate = 0.01, position = "after_link" })
sim:flow(a, c, { transport = "reno" })
sim:flow(a, c, { transport = "sack", start = 1, packet_size = 500 })
sim:flow(b, c, { app = "cbr", rate = "200kb", random = true })
sim:run(5)
LUA
}

# agree FILE FILE FRACTION KEY...: two files have as many rows, with the same figures.
agree() {
    jq -en --slurpfile a "$1" --slurpfile b "$2" --argjson fraction "$3" '
        [[$a, $b] | transpose[] as [$x, $y] | $ARGS.positional[] | [., $x[.], $y[.]]
         | select(.[1] == null or .[2] == null or (.[1] - .[2] | fabs) > (.[1] | fabs) * $fraction)]
        | if length == 0 and ($a | length) > 0 then true else debug | false end' --args "${@:4}" >/dev/null
}
