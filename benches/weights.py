#!/usr/bin/env python3
"""Times long scans of couplings, and compares them with MadGraph's reweighting of the same decayed events.

benches/weights.py PROGRAM MADGRAPH MODEL WORK

MODEL is the folder of dim6top_LO_UFO, with the references' `restrict_few.dat` in it. The events are generated in WORK,
and used again if they are there. MadGraph's reweighting needs f2py. Needs GNU time.
"""

import argparse
import gzip
import random
import re
import resource
import shutil
import statistics
import subprocess
import sys
from pathlib import Path

from timing import Bench, Command, Sample, print_table

ORDERS = "DIM6=1 FCNC=0"
PROCESS = (
    f"p p > t t~ {ORDERS}, (t > w+ b {ORDERS}, w+ > e+ ve DIM6=0), (t~ > w- b~ {ORDERS}, w- > mu- vm~ DIM6=0)"
)
SETTINGS = ["nevents 500", "use_syst F", "no_parton_cut", "ctG 0.5", "ctW 1", "cQq81 1"]
COUPLINGS = ["ctG", "ctGI", "ctW", "cQq83", "cQq81", "ctu8", "cQq13", "ctq1"]
POINTS = 200
# Ours are timed on this many copies of the events too, so that the set-up no longer counts.
COPIES = 20


def generate(madgraph: Path, model: Path, work: Path) -> Path:
    events = work / "eft_chain/Events/run_01/unweighted_events.lhe.gz"
    if not events.exists():
        lines = [
            "set auto_convert_model T",
            f"import model {model}-few",
            "define p = g u d u~ d~",
            f"generate {PROCESS}",
        ]
        lines += ["output eft_chain", "launch eft_chain", *(f"set {setting}" for setting in SETTINGS)]
        (work / "commands").write_text("\n".join(lines) + "\n")
        subprocess.run(
            [sys.executable, madgraph / "bin/mg5_aMC", "commands"], cwd=work, capture_output=True, check=True
        )
    return events


def write_card(path: Path, couplings: list[str], points: int, width: str = "") -> Path:
    """MadGraph holds every width. Ours follow the couplings, unless a point states them."""
    values = random.Random(1)
    lines = ["change helicity False"]
    for point in range(points):
        lines += [
            f"launch --rwgt_name=p{point}",
            *(f"set {name} {values.uniform(-2, 2):.4f}" for name in couplings),
        ]
        lines += [f"set width 6 {width}"] if width else []
    path.write_text("\n".join(lines) + "\n")
    return path


def madgraph_seconds(work: Path, card: Path) -> tuple[float, str]:
    """The CPU time of its reweighting, and the events that it writes."""
    folder = work / "eft_chain"
    shutil.rmtree(folder / "Events/copy", ignore_errors=True)
    shutil.copytree(folder / "Events/run_01", folder / "Events/copy")
    shutil.copy(card, folder / "Cards/reweight_card.dat")
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    subprocess.run(
        [sys.executable, folder / "bin/madevent", "reweight", "copy", "-f"], capture_output=True, check=True
    )
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    text = gzip.decompress((folder / "Events/copy/unweighted_events.lhe.gz").read_bytes()).decode()
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime, text


def weights(text: str) -> list[float]:
    return [float(value) for value in re.findall(r"<wgt id=['\"]p\d+['\"]>([^<]*)<", text)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    for name in ("program", "madgraph", "model", "work"):
        parser.add_argument(name, type=lambda path: Path(path).resolve())
    arguments = parser.parse_args()
    work = arguments.work
    work.mkdir(exist_ok=True)
    bench = Bench(arguments.program, work, work, repeats=3)
    sample = Sample.read(generate(arguments.madgraph, arguments.model, work))
    first, whole = sample.first(1).write(work / "first.lhe"), sample.write(work / "whole.lhe")

    def reweight(events: Path, card: Path) -> Command:
        flags = ["--threads=1", f"--set=model_path={arguments.model.parent}", f"--set=reweight_card={card}"]
        return [arguments.program, "reweight", events, "-o", bench.output(), *flags]

    counts = [10, 1458, 2000]
    costs = bench.best(
        *(reweight(first, write_card(work / f"scan{count}", ["ctW"], count)) for count in counts)
    )
    rows = (
        [f"{n}", f"{cost.cpu:.2f}", f"{cost.cpu / costs[0].cpu:.1f}", f"{cost.megabytes:.0f}"]
        for n, cost in zip(counts, costs)
    )
    print_table(
        "The first event, with points in one coupling", ["Points", "Seconds", "Over 10 points", "MB"], rows
    )

    width = re.findall(r"DECAY\s+6\s+(\S+)", sample.head.decode(), re.IGNORECASE)[0]
    card = write_card(work / "scan", COUPLINGS, POINTS, width)
    theirs, text = madgraph_seconds(work, card)
    their_start, _ = madgraph_seconds(work, write_card(work / "one_point", COUPLINGS, 1, width))
    many, ours = bench.best(reweight(sample.write(work / "copies.lhe", COPIES), card), reweight(whole, card))
    pairs = zip(weights(bench.output().read_text()), weights(text), strict=True)
    gap = statistics.median(abs(found / expected - 1) for found, expected in pairs)
    each = (many.cpu - ours.cpu) / (COPIES - 1)
    print_table(
        f"{sample.count()} decayed events with {POINTS} points in {len(COUPLINGS)} couplings; half of the weights differ by less than {gap:.1%}",
        ["", "MadGraph, seconds", "spindecay, seconds", "Ratio"],
        (
            [name, f"{slow:.1f}", f"{fast:.2f}", f"{slow / fast:.0f}"]
            for name, slow, fast in [
                ("Whole run", theirs, ours.cpu),
                ("Without set-up", theirs - their_start, each),
            ]
        ),
    )


if __name__ == "__main__":
    main()
