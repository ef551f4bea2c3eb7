#!/usr/bin/env bats
# The tarball is unpacked, given the README's commands without optimisation, and then removed.
# shellcheck source=../common.bash
source "$BATS_TEST_DIRNAME/../common.bash"

setup_file() {
    local home="$BATS_FILE_TMPDIR/a home"
    export prefix=$home/.local
    cd "$BATS_FILE_TMPDIR" || return
    mkdir origin tree
    find "$root" -mindepth 1 -maxdepth 1 ! -name .git ! -name build ! -name 'nspipe[-_]*' -exec cp -r {} origin \;
    make -s -C origin dist
    tar -xzf origin/nspipe-*.tar.gz -C tree --strip-components=1
    export CFLAGS='-O0 -Werror'
    sed -n '/^    make test/d; s/^    \(make .*\)/\1/p' tree/README.md | (cd tree && HOME=$home bash -e)
    mv tree/throughput.png .
    make -s -C tree custom MODELS="$(echo tests/frozen/0.1/{lifo,ring,beacon,half_speed,every_third,chain}.c)"
    mv tree/build/release/custom .
    make -s -C tree install DESTDIR="$PWD/staged" PREFIX=/opt/nspipe
    cp -r staged emptied
    touch emptied/opt/nspipe/{bin/other,share/nspipe/examples/mine.lua}
    make -s -C tree uninstall DESTDIR="$PWD/emptied" PREFIX=/opt/nspipe
    mv origin/nspipe-*.tar.gz tree/nspipe_*.deb .
    rm -rf origin tree
}

# pipeline PREFIX
pipeline() {
    PATH=$1/bin:$PATH
    same "$(command -v nsrun)" "$1/bin/nsrun"
    nsgen --set replications=2 "$1/share/nspipe/examples/sweep.lua" | nsrun --events none | nsstat --throughput | nsplot -o picture.png
    nsgen "$1/share/nspipe/examples/first.lua" | nsrun | nsview -o page.html
    contains "$(head -n 1 page.html)" nsview
    same "$(head -c 4 picture.png | tail -c 3)" PNG
    same "$(nstcl --jsonl "$1/share/nspipe/examples/first.tcl" | nsfilter --jq drops)" \
        "$(nsgen "$1/share/nspipe/examples/first.lua" | nsrun | nsfilter --jq drops)"
}

@test "the tarball has every source, and nothing that is built" {
    tar -tzf "$BATS_FILE_TMPDIR"/nspipe-*.tar.gz | sed 's|^nspipe-[0-9.]*/||' | sort >listed
    run -1 grep -E '^(build|bin/ns[a-z]*$)' listed
    [ ! -e "$root/.git" ] || empty "$(git -C "$root" ls-files | sort | comm -23 - listed)"
}

@test "make demo draws its picture" {
    same "$(head -c 4 "$BATS_FILE_TMPDIR/throughput.png" | tail -c 3)" PNG
}

@test "the installed programs need no source tree" {
    pipeline "$prefix"
}

@test "the Debian package names what it needs, and its programs run" {
    needs=$(dpkg-deb --field "$BATS_FILE_TMPDIR"/nspipe_*.deb Depends)
    for package in liblua5.4 libjansson libotcl gnuplot jq; do
        contains "$needs" "$package"
    done
    dpkg-deb --extract "$BATS_FILE_TMPDIR"/nspipe_*.deb unpacked
    gzip -t unpacked/usr/share/man/man1/nsrun.1.gz
    pipeline "$PWD/unpacked/usr"
}

@test "DESTDIR stages the files, and is in none of them" {
    cd "$BATS_FILE_TMPDIR/staged/opt/nspipe"
    ls bin/nsgen bin/nsview share/man/man1/{nsplot,nsview}.1 share/bash-completion/completions/nsstat share/nspipe/filters/nspipe.jq
    same "$(PKG_CONFIG_PATH=lib/pkgconfig pkg-config --variable=prefix nspipe)" /opt/nspipe
    run -1 grep -rl /staged .
}

@test "uninstall removes all that install made, and nothing else" {
    cd "$BATS_FILE_TMPDIR/emptied/opt/nspipe"
    same "$(find . -type f | sort | xargs)" "./bin/other ./share/nspipe/examples/mine.lua"
    [ ! -e include/nspipe ]
}

@test "a program and a model build on the installed library" {
    flags=$(PKG_CONFIG_PATH=$prefix/lib/pkgconfig pkg-config --cflags --libs nspipe)
    examples=$prefix/share/nspipe/examples
    xargs cc -std=c11 -Wall -Wextra -Werror -o deliveries "$examples"/{library/deliveries,modules/lifo}.c <<<"$flags"
    burst
    same "$(./deliveries s.jsonl)" 10
}

@test "a C++ program builds on it too" {
    flags=$(PKG_CONFIG_PATH=$prefix/lib/pkgconfig pkg-config --cflags --libs nspipe)
    grep -v NSPIPE_NO_COMPAT "$prefix/share/nspipe/examples/library/burst.c" >burst.cc
    xargs clang++ -std=c++11 -Wall -Wextra -Wpedantic -Werror -o burst burst.cc <<<"$flags"
    same "$(./burst | tail -n 1)" "packet 3 at 0.034 s"
}

@test "the client of version 0.1 builds on it, and passes" {
    flags=$(PKG_CONFIG_PATH=$prefix/lib/pkgconfig pkg-config --cflags --libs nspipe cmocka)
    cp "$root"/tests/frozen/0.1/* .
    rm deliveries.c
    xargs cc -std=c11 -Wall -Wextra -Werror -o client ./*.c <<<"$flags"
    ./client
}

@test "each installed header is public, or says that it is not" {
    cd "$prefix/include/nspipe"
    same "$(grep -rLE '^/\* (PRIVATE|For programs written for version 0.1)' . | sort | xargs)" \
        "./nspipe.h ./nspipe/model.h"
}

@test "make custom takes the models of version 0.1" {
    PATH=$BATS_FILE_TMPDIR/custom:$PATH
    simulate <<'LUA'
sim:link(a, b, { rate = "1Mb", delay = "10ms", queue = "lifo" })
sim:connect(sim:agent(a, { model = "beacon", count = 4 }), sim:agent(b, "null"))
sim:loss(a, b, { model = "every_third" })
sim:run(1)
LUA
    same "$(of deliver .seq)" "[0,3,1]"
}

@test "the level of optimisation changes no trace" {
    nsgen "$root/tests/properties/random.lua" >s.jsonl
    cmp <("$prefix/bin/nsrun" s.jsonl) <(nsrun s.jsonl)
}
