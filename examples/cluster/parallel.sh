#!/bin/bash
# Usage: parallel.sh SCRIPT SHARDS SSHLOGINS [NSSTAT OPTION]...
# Runs a sweep on other machines with GNU parallel, and prints its results. Each machine needs nsrun
# and nsstat on its PATH, and sends back only rows. The login ":" is this machine.
#
#   parallel.sh ../sweep.lua 8 1/alpha,1/beta --throughput | nsplot -o throughput.png
set -euo pipefail

script=$1 shards=$2 logins=$3
shift 3
scenarios=$(mktemp ./scenarios.XXXXXX)
trap 'rm -f "$scenarios" "$scenarios.rows"' EXIT
nsgen "$script" >"$scenarios"

# shellcheck disable=SC2016 # the remote shell expands these
shard='set -o pipefail; nsrun --shard "$1" "$2" | nsstat --per-run "${@:3}"'
seq 0 $((shards - 1)) |
    parallel --sshlogin "$logins" --basefile "$scenarios" --cleanup --halt now,fail=1 --quote \
        bash -c "$shard" shard "{}/$shards" "$scenarios" "$@" >"$scenarios.rows"
nsstat "$scenarios.rows"
