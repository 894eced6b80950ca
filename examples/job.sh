#!/bin/sh
# A Slurm job that submits itself again until the run has finished; see doc/clusters.md.
#
#     sbatch job.sh PROBLEM FOLDER [section.key=value ...]
#
# Set the resources here, since options given to sbatch do not reach the next job.
#SBATCH --job-name=posdiv
#SBATCH --nodes=2
#SBATCH --ntasks-per-node=8
#SBATCH --cpus-per-task=8
#SBATCH --time=12:00:00
set -eu

usage='usage: sbatch job.sh PROBLEM FOLDER [section.key=value ...]'
problem=${1:?$usage} folder=${2:?$usage}
shift 2

start=$problem restart=
if [ -e "$folder/checkpoint.h5" ]; then
  start=$folder/checkpoint.h5 restart=--restart
fi

left=$(squeue --noheader --jobs="$SLURM_JOB_ID" --format=%L)
case $left in
*:*:*) limit=time.wall_limit=$left ;;
*:*) limit=time.wall_limit=0:$left ;;
UNLIMITED) limit=time.wall_limit=365-00:00:00 ;;
*) echo "job.sh: squeue gives '$left' as the time left" >&2 && exit 1 ;;
esac

export OMP_NUM_THREADS="${SLURM_CPUS_PER_TASK:-1}" OMP_PROC_BIND=close OMP_PLACES=cores
status=0
srun --cpus-per-task="$OMP_NUM_THREADS" --cpu-bind=cores \
  posdiv-run $restart "$start" output.keep_checkpoints=2 "$limit" "$@" "output.dir=$folder" ||
  status=$?

# Status 3 is the wall-clock limit. A run that has failed would only fail again.
if [ "$status" -eq 3 ]; then
  exec sbatch "$0" "$problem" "$folder" "$@"
fi
exit "$status"
