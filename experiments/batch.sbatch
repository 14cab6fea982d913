#!/bin/bash
# A batch as a Slurm job array, a shard for each task. Submit it from the project's folder:
#
#   sbatch --array=1-20 experiments/batch.sbatch meshes --skeleton-only --out out/skeletons
#
# The arguments go to `msd batch`. To run some shards again, give their number as well:
#
#   MSD_SHARDS=20 sbatch --array=3,7 experiments/batch.sbatch meshes --skeleton-only --out out/skeletons
#
#SBATCH --job-name=msd-batch
#SBATCH --cpus-per-task=2
#SBATCH --mem=4G
#SBATCH --time=04:00:00
#SBATCH --output=msd-batch-%A-%a.log
set -euo pipefail

shard=${SLURM_ARRAY_TASK_ID:?submit this with sbatch --array=1-N}
shards=${MSD_SHARDS:-$SLURM_ARRAY_TASK_COUNT}
exec deno task -q msd batch --shard "$shard/$shards" --jobs "$SLURM_CPUS_PER_TASK" --threads 1 "$@"
