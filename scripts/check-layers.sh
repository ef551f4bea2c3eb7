#!/bin/sh
# Usage: check-layers.sh [FOLDER]
# Fails if a file of libcore, or of FOLDER, includes one from a higher layer, or if folders of one
# layer include each other in a circle.
set -eu
cd "${1:-libcore}"

# From the lowest layer up.
layers='base; packet; sim; queue loss; net; link lan wireless wpan satellite; app transport routing;
    scenario trace; stats plot view filter script lua tcl; api compat nspipe'

# Prints a line for each include: the file, its line, its folder, and the folder that it names.
includes() {
    grep -rn --include='*.[ch]' '^#include "[a-z0-9_]*/' -- */ |
        sed 's|^\(\([^/]*\)/[^:]*\):\([0-9]*\):#include "\([^/]*\)/.*|\1 \3 \2 \4|'
}

includes | awk -v layers="$(echo "$layers" | xargs)" '
    BEGIN {
        count = split(layers, rows, ";")
        for (row = 1; row <= count; row++)
            for (i = split(rows[row], folders, " "); i > 0; i--)
                layer[folders[i]] = row
    }
    !layer[$3] || !layer[$4] {
        printf "%s:%s: %s/ is in no layer\n", $1, $2, layer[$3] ? $4 : $3
        failed = 1
    }
    layer[$3] && layer[$4] > layer[$3] {
        printf "%s:%s: %s/ is above %s/\n", $1, $2, $4, $3
        failed = 1
    }
    END { exit failed }' >&2

includes | cut -d' ' -f3,4 | tsort >/dev/null
