#!/usr/bin/env bats
# nsview's command line. What its pages show is tested in a browser, by tests/view.
source "$BATS_TEST_DIRNAME/common.bash"

unset DISPLAY WAYLAND_DISPLAY BROWSER

# whole PAGE: it has its first line and its last.
whole() {
    same "$(head -c 15 "$1") $(tail -n 1 "$1")" '<!DOCTYPE html> </html>'
}

# mock NAME: a program in the folder mocks, which writes its name and arguments into the pipe `opened`.
mock() {
    mkdir -p mocks
    [ -p opened ] || { mkfifo opened && exec {opened}<>opened; }
    printf '#!/bin/sh\necho "%s $*" >"%s/opened"\n' "$1" "$PWD" >"mocks/$1"
    chmod +x "mocks/$1"
    PATH=$PWD/mocks:$PATH
}

# What the next mock has written. nsview does not wait for it.
opened() {
    local line
    read -r -t 30 -u "$opened" line && echo "$line"
}

# Runs a command with a terminal for all three of its streams.
on_terminal() {
    command script -qec "$1" /dev/null </dev/null | tr -d '\r'
}

@test "a page goes to a pipe or a file, and is the same from each kind of input" {
    burst
    run -0 --separate-stderr nsview -o page.html t
    empty "$output$stderr"
    whole page.html
    nsview t | cmp - page.html
    nsview <t | cmp - page.html
    gzip <t | nsview - | cmp - page.html
    nsview --output=/dev/stdout t | cmp - page.html
}

@test "a page names no other file, and no server" {
    burst
    nsview t >page.html
    empty "$(grep -Eo '(src|href)="[^d][^"]*"|url\([^)]*\)|@import' page.html || true)"
    contains "$(grep Content-Security-Policy page.html)" "default-src 'none'"
}

@test "ns-2's format and nam's are read too" {
    busy
    for format in ns2 nam; do
        nsrun --format $format s.jsonl >"out.$format"
        run -0 nsview -o $format.html "out.$format"
        whole $format.html
    done
}

@test "the first run is shown, with a note, unless --run chooses another" {
    busy 'replications = 3,'
    run -0 nsview -o first.html t
    same "$output" "nsview: warning: the trace has 3 runs, and the page shows run 0; choose another with --run"
    for n in 0 2; do
        run -0 nsview --run $n -o $n.html t
        empty "$output"
    done
    cmp first.html 0.html
    run -1 cmp -s 0.html 2.html
    refused 1 "the trace has no run 7; its first run is 0, and its last 2" nsview --run 7 -o 7.html t
    [ ! -e 7.html ]
}

@test "--from and --to take units, and make the page smaller" {
    busy
    nsview --from 1500ms --to 2 t >part.html
    nsview --from 1.5 --to 2s t | cmp - part.html
    (($(wc -c <part.html) < $(nsview t | wc -c)))
    refused 1 "outside the run, which is from 0 to 5 s" nsview --from 6 t
    empty "$output"
}

@test "bad usage has status 2, and writes nothing" {
    burst
    refused 2 "give a --to that is later than --from" nsview --from 2 --to 2 t
    refused 2 "--from" nsview --from soon t
    refused 2 "--to" nsview --to=-1 t
    refused 2 "--run" nsview --run 1.5 t
    refused 2 "--output" nsview --outptu x.html t
    refused 2 "end the name in .html" nsview -o page.png t
    [ ! -e page.png ]
    cp t trace.jsonl
    refused 2 "end the name in .html" nsview -o trace.jsonl trace.jsonl
    cmp t trace.jsonl
}

@test "--help and --version" {
    run -0 nsview --help
    for option in --output --open --run --from --to; do
        contains "$output" " $option "
    done
    same "$(nsview --version)" "$(nsrun --version | sed s/nsrun/nsview/)"
}

@test "input that is no trace is refused, and the old page stays" {
    burst
    echo old >page.html
    nsstat t >rows
    echo 'Dear reader,' >letter
    refused 1 "missing" nsview -o page.html missing
    refused 1 "these are results, not a trace" nsview -o page.html rows
    refused 1 "nsrun" nsview -o page.html s.jsonl
    refused 1 "letter:1" nsview -o page.html letter
    refused 1 "empty" nsview -o page.html /dev/null
    same "$(cat page.html)" old
}

@test "a failure earlier in the pipe is passed on" {
    echo 'error "no luck"' >bad.lua
    refused 1 "no luck" bash -c 'nsgen bad.lua 2>/dev/null | nsrun 2>/dev/null | nsview'
    empty "$output"
}

@test "a cut trace has status 3, and a damaged one 1, and each gives a page" {
    busy
    head -n 500 t >lines
    { cat lines && printf '{"ev":"enq","ru'; } >bytes
    gzip <t >t.gz
    head -c 20000 t.gz >packed
    for file in lines bytes packed; do
        refused 3 "$file" nsview -o $file.html $file
        whole $file.html
    done
    sed '500s/:/;/' t >damaged
    refused 1 "damaged:500" nsview -o damaged.html damaged
    whole damaged.html
}

@test "a run without records of packets gives a page and a warning" {
    burst
    nsrun --events none s.jsonl >quiet
    refused 0 "no records of packets" nsview -o page.html quiet
    whole page.html
}

@test "-o replaces a file only by a whole page, and keeps its mode" {
    burst
    mkdir out
    echo old >out/page.html
    chmod 640 out/page.html
    refused 1 "out/page.html: cannot write the page" bash -c 'trap "" XFSZ; ulimit -f 16; nsview -o out/page.html t'
    same "$(ls -A out) $(cat out/page.html)" "page.html old"
    nsview -o out/page.html t
    whole out/page.html
    same "$(ls -A out) $(stat -c %a out/page.html)" "page.html 640"
}

@test "a page that cannot be written is an error, but a reader that leaves is none" {
    burst
    refused 1 "nowhere/page.html: cannot write the page" nsview -o nowhere/page.html t
    refused 1 "No space left" bash -c 'nsview t >/dev/full'
    run -141 bash -o pipefail -c 'nsview t | head -c 9'
    same "$output" '<!DOCTYPE'
}

@test "--open starts xdg-open, or the program in BROWSER, if there is a display" {
    burst
    mock xdg-open
    mock browser
    run -0 nsview --open -o unseen.html t
    empty "$output"
    whole unseen.html
    DISPLAY=mock nsview -o unasked.html t
    DISPLAY=mock nsview --open -o 'a page.html' t
    same "$(opened)" "xdg-open $(pwd -P)/a page.html"
    WAYLAND_DISPLAY=mock BROWSER=browser nsview --open --output=-dash.html t
    same "$(opened)" "browser $(pwd -P)/-dash.html"
}

@test "a browser that does not start is a warning" {
    burst
    DISPLAY=mock BROWSER=./absent refused 0 "open page.html yourself" nsview --open -o page.html t
    whole page.html
}

@test "on a terminal the page goes to a temporary file, which is opened" {
    burst
    mock xdg-open
    mkdir tmp
    DISPLAY=mock TMPDIR=$(pwd -P)/tmp run -0 on_terminal 'nsview t'
    page=$(echo "$(pwd -P)"/tmp/nsview-*.html)
    same "$output" "nsview: the page is $page"
    same "$(opened)" "xdg-open $page"
    nsview t | cmp - "$page"
    DISPLAY=mock TMPDIR=$PWD/absent refused 1 "name a file with -o" nsview --open t
}

@test "on a terminal nsview wants a display or -o, and some input" {
    burst
    run -2 on_terminal 'nsview t'
    contains "$output" "there is no display on which to open the page; write it to a file, with -o page.html"
    run -2 on_terminal 'nsview -o page.html'
    contains "$output" "a trace or a nam file"
}
