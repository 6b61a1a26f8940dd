#!/bin/bash
# Proves books in a Slurm job array, and then merges the tasks' stores and replays the books on the result.
#
#     examples/slurm.sh FOLDER TASKS BOOK...
#
# FOLDER is on a file system that all nodes share. It gets the merged store, `store`, and the result of the sign-off,
# `replay.json` and `replay.xml`. If it has an earlier run's `timings.json`, the tasks take about equal time. Slurm's own
# variables, such as SBATCH_PARTITION, apply. The last line of the output is the number of the job that merges.
set -euo pipefail

submit() {
  local folder=$1 tasks=$2
  shift 2
  mkdir -p "$folder"
  rm -f "$folder"/task-*.json "$folder"/replay.json "$folder"/replay.xml
  local array
  array=$(sbatch --parsable --requeue --array="1-$tasks" --output="$folder/task-%a.log" "$0" --prove "$folder" "$@")
  # It runs even if a task failed, since the replay is what says which theorems lack a certificate.
  sbatch --parsable --dependency="afterany:${array%%;*}" --output="$folder/merge.log" "$0" --merge "$folder" "$@"
}

# A task that is queued again finds its certificates in its store, and goes on from there.
prove() {
  local folder=$1
  shift
  local task=$folder/task-$SLURM_ARRAY_TASK_ID
  local flags=(--shard auto --jobs "${SLURM_CPUS_PER_TASK:-1}" --store "$task.store" --json)
  if [ -s "$folder/timings.json" ]; then
    flags+=(--timings "$folder/timings.json")
  fi
  exec glassbox prove "${flags[@]}" -- "$@" >"$task.json"
}

# Objects are named by their content, so stores merge by copying. The timings change only when no task is left.
merge() {
  local folder=$1
  shift
  shopt -s nullglob
  mkdir -p "$folder/store"
  for store in "$folder"/task-*.store; do
    cp -R "$store/." "$folder/store"
  done
  cat /dev/null "$folder"/task-*.json >>"$folder/timings.json"
  exec glassbox replay --store "$folder/store" --json --junit "$folder/replay.xml" -- "$@" >"$folder/replay.json"
}

case ${1:-} in
  --prove) prove "${@:2}" ;;
  --merge) merge "${@:2}" ;;
  *)
    if [ $# -lt 3 ]; then
      echo "usage: $0 FOLDER TASKS BOOK..." >&2
      exit 2
    fi
    submit "$@"
    ;;
esac
