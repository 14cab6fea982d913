#!/bin/bash
# The benchmark as a Slurm job array, a shard for each task. Submit it from the project's folder:
#
#   sbatch --array=1-20 experiments/benchmark.sbatch --data meshes --out out/shards
#
# The arguments go to `deno task benchmark`. To run some shards again, give their number as well:
#
#   MSD_SHARDS=20 sbatch --array=3,7 experiments/benchmark.sbatch --data meshes --out out/shards
#
#SBATCH --job-name=msd-benchmark
#SBATCH --cpus-per-task=2
#SBATCH --mem=4G
#SBATCH --time=04:00:00
#SBATCH --output=msd-benchmark-%A-%a.log
set -euo pipefail

shard=${SLURM_ARRAY_TASK_ID:?submit this with sbatch --array=1-N}
shards=${MSD_SHARDS:-$SLURM_ARRAY_TASK_COUNT}
exec deno task -q benchmark --shard "$shard/$shards" --jobs "$SLURM_CPUS_PER_TASK" --threads 1 "$@"
