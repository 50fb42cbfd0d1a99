#!/usr/bin/env python3
"""Whole loop-induced events through this program, and the same points through MadLoop, each on one core.

MadLoop sums all helicities and tests its stability, with its default settings. Its generation, compilation and first
points are not timed. It needs the Fortran compiler with which MadGraph's reduction libraries were built.
"""

import argparse
import json
import math
import random
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

from timing import Bench, print_table

Momentum = tuple[float, float, float, float]

# Those of MadGraph's model `loop_sm`.
PARTICLES = {
    "g": (21, 0.0),
    "z": (23, 91.188),
    "w+": (24, 80.41900244575616),
    "w-": (-24, 80.41900244575616),
    "h": (25, 125.0),
}
# With `g_scale=0` no event with a jet takes the cheaper amplitude without it.
SETTINGS = ["mass_b=4.7", "mass_t=173", "spinmode=onshell", "g_scale=0"]
# MadLoop learns which helicities vanish from its first points.
WARM_UP = 12
# Each process, with the numbers of points for MadLoop and for this program.
PROCESSES = {"z z": (100, 4000), "z h": (100, 4000), "w+ w-": (100, 4000), "z z g": (10, 400)}

DRIVER = """
      program driver
      implicit none
      include 'nexternal.inc'
      integer status, code
      double precision p(0:3,nexternal), me(0:3,0:9), accuracy(0:9)
      double precision before, after
      call setpara('param_card.dat')
      do
        read(*,*,iostat=status) p
        if (status .ne. 0) exit
        call cpu_time(before)
        call ml5_0_sloopmatrix_thres(p, me, -1d0, accuracy, code)
        call cpu_time(after)
        write(*,*) 'point', after - before, me(1,0), accuracy(0)
      end do
      end
"""


@dataclass
class Evaluation:
    seconds: float
    squared_amplitude: float
    accuracy: float


def boosted(p: Momentum, frame: Momentum, mass: float) -> Momentum:
    energy = sum(a * b for a, b in zip(p, frame)) / mass
    shift = (p[0] + energy) / (frame[0] + mass)
    return (energy, p[1] + shift * frame[1], p[2] + shift * frame[2], p[3] + shift * frame[3])


def split(energy: float, masses: list[float], dice: random.Random) -> list[Momentum]:
    """Momenta at rest, from a chain of isotropic two-body decays."""
    if len(masses) == 1:
        return [(energy, 0.0, 0.0, 0.0)]
    first, *others = masses
    rest = others[0] if len(others) == 1 else dice.uniform(sum(others), energy - first)
    first_energy = (energy**2 + first**2 - rest**2) / (2 * energy)
    direction = [dice.gauss(0, 1) for _ in range(3)]
    x, y, z = (part * math.sqrt(first_energy**2 - first**2) / math.hypot(*direction) for part in direction)
    recoil = (energy - first_energy, -x, -y, -z)
    later = [recoil] if len(others) == 1 else [boosted(p, recoil, rest) for p in split(rest, others, dice)]
    return [(first_energy, x, y, z), *later]


def point(masses: list[float], dice: random.Random) -> list[Momentum]:
    """The energy above threshold falls exponentially, with a mean of 200 GeV."""
    half = (sum(masses) + dice.expovariate(1 / 200)) / 2
    return [(half, 0.0, 0.0, half), (half, 0.0, 0.0, -half), *split(2 * half, masses, dice)]


def les_houches(line: str, particles: list[tuple[int, float]], points: list[list[Momentum]]) -> str:
    def event(momenta: list[Momentum]) -> str:
        rows = (
            f"{code} {'-1 0 0' if leg < 2 else '1 1 2'} 0 0 {x!r} {y!r} {z!r} {energy!r} {mass!r} 0 9\n"
            for leg, ((code, mass), (energy, x, y, z)) in enumerate(zip(particles, momenta))
        )
        return f"<event>\n{len(momenta)} 1 1 91.188 0.0075 0.118\n{''.join(rows)}</event>\n"

    header = f"<header>\n<MG5ProcCard>\ngenerate {line}\n</MG5ProcCard>\n</header>\n"
    init = "<init>\n2212 2212 6800 6800 0 0 0 0 3 1\n1 0 1 1\n</init>\n"
    return (
        f'<LesHouchesEvents version="3.0">\n{header}{init}{"".join(map(event, points))}</LesHouchesEvents>\n'
    )


def build_madloop(madgraph: Path, commands: str, folder: Path) -> Path:
    """Returns the folder of its program, which is built unless an earlier run has left it."""
    for program in folder.glob("SubProcesses/P0_*/check"):
        return program.parent
    script = folder.with_suffix(".mg5")
    script.write_text(f"{commands}\noutput standalone {folder} -f\n")
    call: list[str | Path] = [sys.executable, madgraph, script]
    subprocess.run(call, cwd=folder.parent, stdin=subprocess.DEVNULL, capture_output=True, check=True)
    (process,) = folder.glob("SubProcesses/P0_*")
    (process / "check_sa.f").write_text(DRIVER)
    # MadGraph has already compiled the vertices, with flags of its own.
    for compiled in [*folder.glob("Source/DHELAS/*.o"), folder / "lib/libdhelas.a"]:
        compiled.unlink(missing_ok=True)
    for place, target in [(folder / "Source", "../lib/libdhelas.a"), (process, "check")]:
        subprocess.run(["make", target, "GLOBAL_FLAG=-O2"], cwd=place, capture_output=True, check=True)
    return process


def run_madloop(process: Path, points: list[list[Momentum]]) -> list[Evaluation]:
    text = "".join(" ".join(repr(part) for p in momenta for part in p) + "\n" for momenta in points)
    output = subprocess.run(["./check"], cwd=process, input=text, capture_output=True, text=True, check=True)
    lines = (line.split() for line in output.stdout.splitlines())
    return [Evaluation(*map(float, words[1:])) for words in lines if words[:1] == ["point"]]


def compare(bench: Bench, madgraph: Path, folder: Path, products: str) -> list[str]:
    few, many = PROCESSES[products]
    particles = [PARTICLES[name] for name in ["g", "g", *products.split()]]
    dice = random.Random(1)
    points = [point([mass for _, mass in particles[2:]], dice) for _ in range(many)]
    events = bench.scratch / "in.lhe"
    events.write_text(les_houches(f"g g > {products} [noborn=QCD]", particles, points))
    commands = f"import model loop_sm\ngenerate g g > {products} [sqrvirt=QCD]"
    process = build_madloop(madgraph, commands, folder / products.replace(" ", ""))

    # The median leaves out MadLoop's rescues, which take seconds.
    times = sorted(result.seconds for result in run_madloop(process, points[: WARM_UP + few])[WARM_UP:])
    theirs = times[len(times) // 2]
    (cost,) = bench.best(bench.decay(events, bench.output(), *SETTINGS))
    ours = cost.cpu / many
    rescued = json.loads(bench.summary.read_text())["rescues"] / many
    return [
        f"g g > {products}",
        f"{1e3 * ours:.2f}",
        f"{rescued:.2%}",
        f"{1e3 * theirs:.1f}",
        f"{theirs / ours:.0f}",
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", type=Path, help="a release build of spindecay")
    parser.add_argument("madgraph", type=Path, help="MadGraph's bin/mg5_aMC, with COLLIER installed")
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--keep", type=Path, help="a folder that keeps MadLoop's programs for later runs")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(arguments.program.resolve(), Path(), Path(scratch), arguments.repeats)
        folder = (arguments.keep or bench.scratch).resolve()
        folder.mkdir(parents=True, exist_ok=True)
        print_table(
            "CPU time of a whole event, with leptonic decays and `spinmode onshell`, and of a point of MadLoop.",
            ["Process", "ms an event", "Rescued", "MadLoop, ms a point", "Ratio"],
            (compare(bench, arguments.madgraph.resolve(), folder, products) for products in PROCESSES),
        )


if __name__ == "__main__":
    main()
