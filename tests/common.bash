# What every Bats file loads.
bats_require_minimum_version 1.5.0

root=$(cd "${BASH_SOURCE[0]%/*}/.." && pwd)
PATH=${NSPIPE_BIN:-$root/bin}:$PATH
# No test may open a window.
unset DISPLAY WAYLAND_DISPLAY NSTCL_VIEWER
# Set by `run`.
export stderr='' output=''

setup() {
    set -o pipefail
    cd "$BATS_TEST_TMPDIR" || exit
    watch_subshells
}

# Bash forgets the status of a $(...) or <(...) that is an argument. So a command that fails in any
# subshell is noted, and fails the test at its end, after the file's own teardown. Where a failure is
# expected, as of `grep -c` that finds nothing, follow the command with `|| true`.
watch_subshells() {
    # shellcheck disable=SC2034 # the trap uses them, as one command, or Bats would blame the wrong line
    on_error=(bats_error_trap note_failure) test_subshell=$BASH_SUBSHELL
    trap '"${on_error[BASH_SUBSHELL > test_subshell]}" "$LINENO" "${PIPESTATUS[@]}"' ERR
    eval "own_$(declare -f teardown)"
    # shellcheck disable=SC2317 # Bats calls it
    teardown() {
        own_teardown || return
        [ ! -e "$BATS_TEST_TMPDIR.failures" ] || { cat "$BATS_TEST_TMPDIR.failures" && return 1; }
    }
}

# note_failure LINE STATUS...: SIGPIPE, as before `head`, is no failure.
note_failure() {
    local each file=${BASH_SOURCE[1]/*.src/$BATS_TEST_FILENAME}
    for each in "${@:2}"; do
        ((each == 0 || each == 141)) ||
            echo "${file##*/}:$1: status $each in a subshell; add '|| true' if that is expected" >>"$BATS_TEST_TMPDIR.failures"
    done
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

# same FOUND EXPECTED
same() {
    [ -n "$1$2" ] || { echo 'both texts are empty; if that is meant, write: empty TEXT' && return 1; }
    [ "$1" = "$2" ] || { printf 'expected: %s\n   found: %s\n' "$2" "$1" && return 1; }
}

empty() {
    [[ $# == 1 && -z $1 ]] || { printf 'expected nothing\n   found: %s\n' "$*" && return 1; }
}

# contains FOUND PART
contains() {
    [[ -n $2 && $1 == *"$2"* ]] || { printf 'expected a part: %s\n          found: %s\n' "$2" "$1" && return 1; }
}

# For jq, in which nan is less than any number.
# shellcheck disable=SC2016 # jq's variables
close_to='def close_to($expected; $fraction):
    all(., $expected, $fraction; type == "number" and (isnan or isinfinite | not))
    and (. - $expected | fabs) <= ($expected | fabs) * $fraction;'

# near FOUND EXPECTED FRACTION: each is an expression of jq that gives one number.
near() {
    jq -en "$close_to [($1) | close_to($2; $3)] == [true]" >/dev/null ||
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
    jq -en --slurpfile a "$1" --slurpfile b "$2" --argjson fraction "$3" "$close_to"'
        [[$a, $b] | transpose[] as [$x, $y] | $ARGS.positional[] | [., $x[.], $y[.]]]
        | length > 0 and all(.[1] as $first | (.[2] | close_to($first; $fraction)) or (debug | false))' \
        --args "${@:4}" >/dev/null
}

# holds CONDITION [FILE]: there is a value in the file or on stdin, and the condition of jq is true of each.
# `jq -e` looks at the last value only, and version 1.6 passes if there is none.
holds() {
    jq -es "length > 0 and all([$1] == [true] or (debug | false))" "${@:2}" >/dev/null
}
