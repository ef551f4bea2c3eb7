#!/usr/bin/env bats
# What nstcl does for `exec nam` and `exec xgraph`, and how nsplot reads xgraph's files.
# shellcheck disable=SC2016 # Tcl's and the mocks' variables
source "$BATS_TEST_DIRNAME/common.bash"

# mock NAME [COMMANDS]: a program on the PATH that adds its name and arguments to the file `calls`.
mock() {
    mkdir -p mocks
    printf '#!/bin/bash\n(IFS="|"; echo "%s|$*") >>"%s/calls"\n%s\n' "$1" "$PWD" "${2:-}" >"mocks/$1"
    chmod +x "mocks/$1"
    PATH=$PWD/mocks:$PATH
}

# alone [OPTION]...: runs the script on stdin, with an nstcl that has no other program beside it.
alone() {
    [ -e own/nstcl ] || { mkdir -p own && cp "$(command -v nstcl)" own; }
    cat >s.tcl
    run -0 --separate-stderr own/nstcl "$@" s.tcl
}

mock_nsview() {
    mock nsview 'echo chatter; { echo "<!DOCTYPE html><!-- nsview -->"; cat "${4:--}"; } >"$3"'
}

# points [OPTION]...: the blocks of data that nsplot gives gnuplot for the file on stdin, on one line.
points() {
    nsplot --xgraph --script "$@" | tee script | sed -n '/^$data.* << END/,/^END/p' | cut -d' ' -f1,2 | sed 's/ <<//' | paste -sd,
}

@test "exec nam has nsview make a page of the whole file, and leaves standard output alone" {
    mock_nsview
    alone <<'TCL'
set ns [new Simulator]; $ns namtrace-all [open out.nam w]; set a [$ns node]
$ns at 1 {$a color red; exec ../nam-1.15/nam -r 5m -a out.nam >& /dev/null &; puts done; exit}
$ns run
TCL
    same "$output" "done"
    same "$(cat calls)" "nsview|--open|-o|out.html|out.nam"
    contains "$stderr" "nstcl: s.tcl:2: note: the animation is in out.html"
    contains "$(cat out.html)" "-S COLOR -c red"
}

@test "each file gets a page, which replaces only an earlier page" {
    mock_nsview
    touch a.nam b.nam b.tr ./-c.nam
    echo '<!DOCTYPE html>mine' >a.html
    echo '<!DOCTYPE html><!-- nsview -->old' >b.html
    alone <<<'exec nam a.nam b b.tr missing.nam; exec nam a.nam&; exec nam < -c.nam; exec echo piped | nam -'
    same "$(cut -d'|' -f4- calls | xargs)" "a-2.html|a.nam b.html|b.nam b-2.html|b.tr a-2.html|a.nam ./-c.html|./-c.nam nam.html"
    same "$(cat a.html)" '<!DOCTYPE html>mine'
    contains "$(cat nam.html)" piped
    contains "$stderr" "warning: there is no file 'missing.nam' to show"
}

@test "a viewer beside nstcl comes first, and one that fails or is missing is a warning" {
    touch out.nam
    alone <<<$'set env(PATH) /nowhere\nexec nam out.nam\nexec xgraph out.nam\nputs after'
    same "$output" after
    contains "$stderr" "s.tcl:2: warning: out.nam is not shown: nsview is neither beside nstcl nor on the PATH"
    contains "$stderr" "s.tcl:3: warning: nothing is shown in place of xgraph: nsplot is neither"
    mock nsview 'exit 1'
    mv mocks/nsview own
    mock_nsview
    alone <<<'exec nam out.nam; puts after'
    same "$output" after
    same "$stderr" "nstcl: s.tcl:1: warning: out.nam is not shown: nsview has ended with status 1"
}

@test "a setting chooses the real programs, or none" {
    mock_nsview
    mock nam
    touch out.nam
    alone --viewer none <<<'exec nam out.nam'
    NSTCL_VIEWER=nome alone <<<'exec nam out.nam'
    contains "$stderr" "NSTCL_VIEWER is 'nome', so no viewer is run"
    [ ! -e calls ]
    NSTCL_VIEWER=original alone <<<'exec nam -r 1 out.nam'
    NSTCL_VIEWER=original alone --viewer=nspipe <<<'exec nam out.nam'
    same "$(xargs <calls)" "nam|-r|1|out.nam nsview|--open|-o|out.html|out.nam"
    refused 2 "unknown viewer 'nam'" nstcl --viewer nam s.tcl
}

@test "xgraph's options become those of nsplot" {
    mock nsplot
    touch a.tr b.tr
    alone <<'TCL'
exec xgraph a.tr -geometry 800*400 -t "My title" -x -1 -bg white -bb -bar -nl -P -lny -lx 1,5 -ly ,9 -1 two -new b.tr &
exec xgraph =900x600+0+0 < a.tr
TCL
    same "$(sed 's/--setting=//g' calls)" "nsplot|--xgraph|-o|a.tr.png|--size=800x400|TitleText: My title|XUnitText: -1|BarGraph: on|\
NoLines: on|LargePixels: on|LogY: on|XLowLimit: 1|XHighLimit: 5|YHighLimit: 9|1.Name: two|a.tr|b.tr
nsplot|--xgraph|-o|a.tr-2.png|--size=900x600|a.tr"
    contains "$stderr" "s.tcl:1: warning: xgraph's option -new is left out"
}

@test "exec xgraph draws an open file, a pipe and a late file, and opens them only on a display" {
    mock xdg-open
    cat >s.tcl <<'TCL'
puts [open open.tr w] "1 2\n2 3"
exec xgraph open.tr -t {`touch pwned`} &
exec cat open.tr | xgraph -bar
exec sh -c {sleep 0.2; cat open.tr} > late.tr &
exec xgraph late.tr &
TCL
    run -0 --separate-stderr nstcl s.tcl
    empty "$output"
    same "$stderr" "nstcl: s.tcl:2: note: the graph is in open.tr.png
nstcl: s.tcl:3: note: the graph is in xgraph.png
nstcl: s.tcl:5: note: the graph is in late.tr.png"
    same "$(head -qc 4 open.tr.png xgraph.png late.tr.png | tr -cd '[:upper:]')" PNGPNGPNG
    [ ! -e calls ]
    [ ! -e pwned ]
    mkfifo calls
    DISPLAY=mock nstcl - <<<'exec xgraph open.tr'
    same "$(timeout 20 cat calls)" "xdg-open|$(pwd -P)/open.tr.png"
}

@test "blank lines and files part data sets, move leaves a gap, and quotes name a set" {
    printf '# note\r\nTitleText: "A title"\r\nDevice: Postscript\r\n1 2\r\n"one"\r\n2\t3\r\nmove 4 1\r\ndraw 5 1e1\r\n\r\n\r\n3 3\r\n1 1\r\n' >a
    printf '\n0 0\n1 1' >b
    same "$(points a b 2>messages)" '$data0,1 2,2 3,,4 1,5 10,END,$data1,3 3,1 1,END,$data2,0 0,1 1,END'
    same "$(grep -o "title '[^']*'" script | paste -sd,)" "title 'A title',title 'one',title 'Set 1',title 'b'"
    empty "$(cat messages)"
}

@test "settings choose the style and the axes, and those of the command come last" {
    points --setting 'XHighLimit: 7' --setting '0.Name: mine' >/dev/null <<<$'XHighLimit: 5\nXLowLimit: -1\nLogY: on\nNoLines: on\n1 2\n2 3'
    for line in 'set xrange [-1:7]' 'set logscale y' 'with points' "title 'mine'"; do contains "$(cat script)" "$line"; done
    # Two bars share 0.8 of the step of 10, so their middles are 2 from the point.
    same "$(points --setting 'BarGraph: on' <<<$'10 1\n20 2\n\n10 3')" '$data0,8 1,18 2,END,$data1,12 3,END'
}

@test "what cannot be drawn is named, with its line" {
    same "$(points 2>messages <<<$'time cwnd\n1 2 3\n2 nan\n3,5 4\n4 5')" '$data0,1 2,,4 5,END'
    contains "$(cat messages)" "<stdin>:1: warning: 'time cwnd' is not a point, so this line is left out (2 such lines in all)"
    contains "$(cat messages)" "<stdin>:2: warning: a point has two columns"
    contains "$(cat messages)" "<stdin>:3: warning: '2 nan' has a number that cannot be drawn"
    same "$(points --log-y 2>messages <<<$'1 1e-320\n2 1e99\n3 1')" '$data0,,2 1e+99,3 1,END'
    refused 1 "there are no points to draw" nsplot --xgraph <<<'+ 0.1 0 1 tcp 40 ------- 1 0.0 1.0 0 0'
    refused 1 "did you mean 'BarGraph'?" nsplot --xgraph --setting 'BarGraf: on' <<<'1 2'
    refused 1 "the x axis cannot go from 2 to 1" nsplot --xgraph <<<$'XLowLimit: 2\nXHighLimit: 1\n1 2'
    refused 2 "--setting needs --xgraph" nsplot --setting 'LogX: on'
    refused 2 "not for xgraph's files" nsplot --xgraph --run 1
}
