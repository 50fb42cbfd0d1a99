#!/bin/bash
# Stands for a gridpack's script. Its argument is a command that stands for the run.
DIR=madevent seed=7
eval "$1"
if [[ -e ${DIR}/Events/GridRun_${seed}/. ]]; then
    mv "$DIR/Events/GridRun_$seed"/* events.lhe.gz
fi
