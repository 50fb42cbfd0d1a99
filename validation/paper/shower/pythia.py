"""Showers a Les Houches file of single tops with Pythia 8, and writes the particles that jets.cpp reads.

pythia.py IN.lhe OUT
"""

import os
import sys
from array import array
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pythia8mc  # type: ignore[import-not-found]

# As in the paper: neutral pions and the lightest b hadrons.
STABLE = [111, 511, 521, 531, 541, 551, 553, 5122, 5132, 5232, 5332]
SETTINGS = [
    "Print:quiet = on",
    "Beams:frameType = 4",
    "PartonLevel:MPI = off",
    # The shower starts at the event's own scale, and leaves the leptons bare.
    "SpaceShower:pTmaxMatch = 1",
    "TimeShower:pTmaxMatch = 1",
    "TimeShower:QEDshowerByL = off",
    *(f"{code}:mayDecay = off" for code in STABLE),
]


def wanted(event: Any) -> Iterator[Any]:
    for index in range(event.size()):
        particle = event[index]
        code = particle.idAbs()
        if code == 6:
            if particle.iBotCopyId() == index:
                yield particle
        elif 11 <= code <= 16:
            if event[particle.mother1()].idAbs() == 24:
                yield event[particle.iBotCopyId()]
        elif particle.isFinal():
            yield particle


def data_folder() -> str:
    """It is beside the module or above it, depending on how pip was run."""
    candidates = (folder / "share/Pythia8/xmldoc" for folder in Path(pythia8mc.__file__).parents)
    return next((str(folder) for folder in candidates if folder.is_dir()), "")


def main(source: str, target: str) -> None:
    os.environ.setdefault("PYTHIA8DATA", data_folder())
    pythia = pythia8mc.Pythia("", False)
    for setting in [*SETTINGS, f"Beams:LHEF = {source}"]:
        if not pythia.readString(setting):
            sys.exit(f"Pythia refuses `{setting}`")
    if not pythia.init():
        sys.exit(f"Pythia cannot start on {source}")
    with open(target, "wb") as out:
        while not pythia.infoPython().atEndOfFile():
            if pythia.next():
                rows = [(p.id(), p.px(), p.py(), p.pz(), p.e()) for p in wanted(pythia.event)]
                numbers = [
                    pythia.infoPython().weight(),
                    len(rows),
                    *(number for row in rows for number in row),
                ]
                array("d", numbers).tofile(out)


if __name__ == "__main__":
    main(*sys.argv[1:])
