#!/bin/sh
# Fails if a file of libcore includes one from a higher layer.
set -eu

grep -n '^#include "' libcore/*/*.[ch] | awk -F'[/:"]' '
    BEGIN {
        layers = "base;packet sim;queue loss net;app transport routing wireless;scenario trace;stats plot filter script module tcl"
        count = split(layers, rows, ";")
        for (row = 1; row <= count; row++)
            for (i = split(rows[row], folders, " "); i > 0; i--)
                layer[folders[i]] = row
    }
    !layer[$2] || layer[$6] > layer[$2] {
        printf "libcore/%s/%s:%s: %s/ is above %s/\n", $2, $3, $4, $6, $2
        failed = 1
    }
    END { exit failed }'
