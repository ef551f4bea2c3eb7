#!/bin/bash
# Usage: tests/run.sh UNIT_TEST...
# Runs the cmocka programs and the Bats files of tests/ or SUITE, shows what fails, and ends with the counts.
set -uo pipefail
cd "$(dirname "$0")/.." || exit

# A sanitizer's report must not pass for the status 1 that a test of bad input expects. Undefined
# behaviour shows as an illegal instruction.
export ASAN_OPTIONS=exitcode=99:handle_sigill=1:quarantine_size_mb=32
unset MAKEFLAGS MAKELEVEL MFLAGS

units=$(mktemp)
trap 'rm -f "$units"' EXIT

{
    for program; do
        CMOCKA_MESSAGE_OUTPUT=TAP "$program" || echo "not ok - $program ended with status $?"
    done >"$units" 2>&1 &
    bats --tap --print-output-on-failure --jobs "$(nproc)" --no-parallelize-within-files "${SUITE:-tests}" ||
        echo "bats ended with status $?"
    wait
    cat "$units"
} 2>&1 | awk '
    /^ok .*# skip/ { print; next }
    /^ok / { passed++; next }
    /^not ok / { failed++ }
    /^bats ended/ && !failed { failed++ }
    !/^1\.\.[0-9]+$/ && !/^# ok - / { print }
    END { printf "%d passed, %d failed\n", passed, failed; exit failed > 0 || !passed }'
