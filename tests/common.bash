# What every Bats file loads.
bats_require_minimum_version 1.5.0

root=$(cd "$BATS_TEST_DIRNAME/.." && pwd)
PATH=${NSPIPE_BIN:-$root/bin}:$PATH
# Set by `run`.
stderr='' output=''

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
sim:flow(a, b, { transport = { model = "udp", packet_size = 1000 }, packet_size = 1000, max_packets = 10, rate = "100Tb" })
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
