#!/bin/sh
# Les Houches input for Pythia, undecayed and decayed. It cannot shower HERWIG's massive outgoing gluons, so only
# the events without one are kept.
#   make_input.sh COMMAND
set -eu
awk '/^<event>/ { getline; dropping = $1 != 4; if (!dropping) print "<event>" }
     !dropping
     /^<\/event>/ { dropping = 0 }' quickstart.lhe >pythia_born.lhe
"$1" decay pythia_born.lhe -o pythia_decayed.lhe --set product_masses=pythia \
    --decay 't > w+ b, w+ > e+ ve' --decay 't~ > w- b~, w- > mu- vm~'
