# With a MadSpin card, the result is the decayed events, or a failure.
if [[ -e $DIR/Cards/madspin_card.dat ]]; then
    undecayed=$DIR/Events/GridRun_$seed/unweighted_events.lhe.gz
    for events in "$DIR"/Events/*/unweighted_events.lhe.gz; do
        # Files that are older than this run's undecayed events belong to earlier runs.
        if [[ -e $undecayed && $events != "$undecayed" && ! $events -ot $undecayed ]]; then
            cp "$events" events.lhe.gz && echo "write ./events.lhe.gz"
            exit
        fi
    done
    echo "error: no events were decayed. Either a step above failed, or the gridpack is read-only." >&2
    exit 1
fi
