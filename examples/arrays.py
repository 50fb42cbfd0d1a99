"""Decays a file to a file, and then its events as NumPy arrays.

Run: python3 arrays.py quickstart.lhe.gz
"""

import sys

import spindecay

path = sys.argv[1]
card = "decay t > w+ b, w+ > e+ ve; decay t~ > w- b~, w- > j j"
summary = spindecay.decay_file(path, "decayed.lhe.gz", card=card, seed=7)
print(summary["cross_section"]["after"], "pb")

decayer = spindecay.Decayer.for_file(path, card, seed=7)
for batch in spindecay.read(path):
    events = decayer.decay(batch).events
    positrons = events.momenta[events.pdg == -11]
    print(len(positrons), "positrons, with a mean energy of", positrons[:, 3].mean(), "GeV")
