#!/bin/sh
# A MadGraph run in which spindecay takes MadSpin's place: MadGraph stops before the decays, and MadSpin's card is run
# on its events. This works with any version of MadGraph. In 3.5.7, `spindecay madgraph enable` is simpler.
# Run: sh madgraph.sh /path/to/mg5_aMC
set -eu
cat >top_pairs.mg5 <<'END'
set automatic_html_opening False --no_save
generate p p > t t~
output top_pairs
launch
madspin=OFF
shower=OFF
set nevents 1000
set use_syst False
END
"${1:-mg5_aMC}" top_pairs.mg5

cat >madspin_card.dat <<'END'
import top_pairs/Events/run_01/unweighted_events.lhe.gz
decay t > w+ b, w+ > l+ vl
decay t~ > w- b~, w- > j j
launch
END
spindecay madspin_card.dat
