#!/usr/bin/env python3
"""Times the command against an older build on samples with many flavours, many legs, off-shell bosons and cascades.

Needs gzip and GNU time. SPINDECAY_MODEL_PATH must lead to MSSM_SLHA2, for the gauginos.
"""

import argparse
import gzip
import platform
import re
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

import many_subprocesses
from timing import LEPTONIC, Bench, Command, Sample, print_table

TOPS = LEPTONIC[:2]


@dataclass
class Work:
    name: str
    # About so many are timed, by repeating the sample.
    events: int
    # Without any, the sample has a card beside it.
    decays: Sequence[str] = ()
    suffix: str = ".lhe"


WORKS = [
    Work("speed/ttbar_4g", 600, TOPS),
    Work("speed/ttbar_3g", 6_000, TOPS),
    Work("speed/ttbar_2g", 30_000, TOPS),
    Work("chains/wh", 30_000),
    Work("models/chains/gauginos", 60_000),
    Work("spin/wz", 100_000, LEPTONIC[2:]),
    Work("chains/tzq", 80_000),
    Work("samples/lo/ttbar_lhc14", 90_000, TOPS, ".lhe.gz"),
    Work("samples/lo/ttbar_lhc14", 180_000, TOPS),
]


def processor() -> str:
    info = Path("/proc/cpuinfo")
    text = info.read_text() if info.exists() else ""
    names = re.findall(r"model name\s*: (.*)", text) or [platform.machine()]
    sets = [name for name in ("avx2", "fma", "avx512f", "asimd") if name in text.split()]
    return f"{names[0]}, with {', '.join(sets) or 'baseline vectors'}"


def command(program: Path, source: Path, output: Path, card: Sequence[str], threads: int = 1) -> Command:
    return [program, "decay", source, "-o", output, f"--threads={threads}", *card]


def flags(decays: Iterable[str]) -> list[str]:
    return [f"--decay={line}" for line in decays]


def row(name: str, older: Sequence[float], present: Sequence[float], remark: str = "") -> Sequence[str]:
    """The times are seconds an event, in turns."""
    ratios = sorted(a / b for a, b in zip(older, present))
    times = (f"{1e6 * statistics.median(own):,.1f}" for own in (older, present))
    return [name, *times, f"{statistics.median(ratios):.2f} ({ratios[0]:.2f} to {ratios[-1]:.2f})", remark]


def steady(bench: Bench, older: Path, work: Work) -> Sequence[str]:
    """A run of a fiftieth of the events is subtracted, which takes out the set-up."""
    sample = Sample.read(bench.samples / f"{work.name}.lhe.gz")
    copies = max(1, round(work.events / sample.count()))
    few = sample.first(work.events // 50)
    sources = [sample.write(bench.scratch / "many.lhe", copies), few.write(bench.scratch / "few.lhe")]
    if work.suffix == ".lhe.gz":
        sources = [bench.compress(source) for source in sources]
    card = flags(work.decays) or [f"--card={bench.samples / work.name}.card"]

    def each(program: Path) -> float:
        short, long = (
            bench.once(command(program, own, bench.output(work.suffix), card)) for own in sources[::-1]
        )
        return (long.cpu - short.cpu) / (copies * sample.count() - few.count())

    before, now = zip(*([each(older), each(bench.program)] for _ in range(bench.repeats)))
    if work.suffix == ".lhe":
        return row(work.name, before, now)
    ours = bench.output(work.suffix).read_bytes()
    (text := bench.scratch / "text").write_bytes(gzip.decompress(ours))
    size = len(ours) / bench.compress(text).stat().st_size
    return row(f"{work.name}, gzip to gzip", before, now, f"{size:.2f} of the size of `gzip -6`")


def many_flavours(bench: Bench, older: Path, events: int) -> Sequence[str]:
    """The set-up counts. The older build runs once, since it takes long."""
    script = bench.samples / "speed/many_flavours.py"
    subprocess.run([sys.executable, script, str(events)], cwd=bench.scratch, check=True, capture_output=True)

    def decay(program: Path, order: str, threads: int = 1) -> Command:
        return command(program, bench.scratch / f"{order}.lhe", bench.output(), flags(TOPS), threads)

    mixed, before = bench.once(decay(bench.program, "mixed")), bench.once(decay(older, "mixed"))
    in_order, two = bench.once(decay(bench.program, "sorted")), bench.once(decay(bench.program, "mixed", 2))
    remark = (
        f"{mixed.cpu / in_order.cpu:.2f} of the sorted time; {mixed.megabytes:.0f} MB; two threads are "
        f"{mixed.wall / two.wall:.2f} times as fast, for {two.cpu / mixed.cpu:.2f} of the CPU time"
    )
    return row("many_flavours, mixed", [before.cpu / events], [mixed.cpu / events], remark)


def growing_run(bench: Bench, subprocesses: int, visits: int) -> Iterable[Sequence[str]]:
    """Each subprocess comes once in each round, which is the worst order for a cache."""
    once = many_subprocesses.events(subprocesses)

    def run(name: str, events: Sequence[bytes]) -> tuple[float, float]:
        source = Sample(many_subprocesses.HEAD, b"".join(events)).write(bench.scratch / f"{name}.lhe")
        cost = bench.once(command(bench.program, source, bench.output(), flags(TOPS)))
        return cost.cpu, cost.megabytes

    first, _ = run("first", once)
    for order, events in [("mixed", once * visits), ("sorted", sorted(once * visits))]:
        whole, megabytes = run(order, events)
        costs = [first / len(once), (whole - first) / (len(events) - len(once))]
        yield [
            f"{len(once):,}",
            f"{len(events):,}",
            order,
            *(f"{1e6 * own:,.0f}" for own in costs),
            f"{megabytes:.0f}",
        ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("references", type=Path, help="the folder that holds speed/, chains/ and the others")
    parser.add_argument("program", type=Path)
    parser.add_argument("older", type=Path, nargs="?", help="an earlier spindecay")
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--only", metavar="TEXT", default="", help="only the rows with TEXT in their name")
    parser.add_argument(
        "--subprocesses",
        type=int,
        metavar="N",
        help="instead, 2 N events with N subprocesses and with a tenth of them",
    )
    arguments = parser.parse_args()
    if not (arguments.older or arguments.subprocesses):
        parser.error("give an older program, or --subprocesses")

    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(
            arguments.program.resolve(), arguments.references.resolve(), Path(scratch), arguments.repeats
        )
        if count := arguments.subprocesses:
            print_table(
                "t t̄ with four jets, with all subprocesses equally likely.",
                [
                    "Subprocesses",
                    "Events",
                    "Order",
                    "µs for a subprocess's first event",
                    "µs for a later one",
                    "Peak MB",
                ],
                (own for case in [(count // 10, 20), (count, 2)] for own in growing_run(bench, *case)),
            )
            return
        older = arguments.older.resolve()

        def rows() -> Iterable[Sequence[str]]:
            yield from (steady(bench, older, work) for work in WORKS if arguments.only in work.name)
            if arguments.only in "many_flavours":
                yield many_flavours(bench, older, 6000)

        print_table(
            f"CPU time on one thread of {processor()}: the median over turns, and the range.",
            ["Work", "Older, µs an event", "Present, µs an event", "Speed over the older", "Remarks"],
            rows(),
        )


if __name__ == "__main__":
    main()
