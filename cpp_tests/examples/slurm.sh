#!/bin/sh
# The jobs of workflows/slurm give one whole run. A stand-in for sbatch runs them at once.
#   slurm.sh PROJECT COMMAND
set -eux
rm -rf slurm
mkdir slurm
cd slurm
cat >sbatch <<'END'
#!/bin/sh
for script; do :; done
tasks=$(echo "$*" | sed -n 's/.*--array=1-\([0-9]*\).*/\1/p')
for task in $(seq "${tasks:-1}"); do SLURM_ARRAY_TASK_ID=$task sh "$script"; done
echo 1
END
chmod +x sbatch
PATH=$PWD:$PATH SPINDECAY=$2 "$1/workflows/slurm" ../quickstart.lhe merged.lhe ../dilepton.card 10
"$2" decay ../quickstart.lhe --card ../dilepton.card -o - | cmp - merged.lhe
