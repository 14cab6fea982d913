#!/bin/bash
# A sweep as a Slurm job array, a shard for each task. Submit it from the project's folder:
#
#   sbatch --array=1-20 experiments/sweep.sbatch meshes --vary w=1,10,100 --seeds 3 --out out/shards
#
# The arguments go to `msd sweep`. To run some shards again, give their number as well:
#
#   MSD_SHARDS=20 sbatch --array=3,7 experiments/sweep.sbatch meshes --vary w=1,10,100 --seeds 3 --out out/shards
#
#SBATCH --job-name=msd-sweep
#SBATCH --cpus-per-task=2
#SBATCH --mem=4G
#SBATCH --time=04:00:00
#SBATCH --output=msd-sweep-%A-%a.log
set -euo pipefail

shard=${SLURM_ARRAY_TASK_ID:?submit this with sbatch --array=1-N}
shards=${MSD_SHARDS:-$SLURM_ARRAY_TASK_COUNT}
exec deno task -q msd sweep --shard "$shard/$shards" --jobs "$SLURM_CPUS_PER_TASK" --threads 1 "$@"
