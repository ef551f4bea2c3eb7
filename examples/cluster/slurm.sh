#!/bin/bash
# Usage: slurm.sh SCRIPT SHARDS FOLDER [NSSTAT OPTION]...
# Submits a sweep as a Slurm job array, and a job that then merges the shards into
# FOLDER/results.jsonl. The nodes must share FOLDER and the programs. Set SBATCH_PARTITION and the
# like to choose where it runs.
#
#   slurm.sh ../sweep.lua 8 results --throughput
set -euo pipefail

script=$1 shards=$2 folder=$3
shift 3
mkdir "$folder" # a new one, so that no old shard is merged in
nsgen "$script" >"$folder/scenarios.jsonl"
cd "$folder"

array=$(sbatch --parsable --job-name nspipe --array "0-$((shards - 1))" --output 'shard-%a.log' /dev/stdin "$shards" "$@" <<'JOB'
#!/bin/bash
set -euo pipefail
nsrun -j "${SLURM_CPUS_PER_TASK:-1}" --shard "$SLURM_ARRAY_TASK_ID/$1" scenarios.jsonl |
    nsstat --per-run "${@:2}" >"shard-$SLURM_ARRAY_TASK_ID.rows"
JOB
)
sbatch --job-name nspipe-merge --dependency "afterok:${array%%;*}" --kill-on-invalid-dep yes --output merge.log \
    --wrap 'nsstat shard-*.rows >results.part && mv results.part results.jsonl'
