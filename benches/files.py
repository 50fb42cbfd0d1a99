#!/usr/bin/env python3
"""Times `spindecay decay` from file to file against `gzip -6`, and prints Markdown tables.

Needs gzip and GNU time. Each figure is from the best of a few runs, unless its table says otherwise.
"""

import argparse
import gzip
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterable, Sequence
from pathlib import Path

import peers
from timing import EVENT_END, SAMPLES, TAIL, Bench, Command, Cost, print_table

ROOT = Path(__file__).resolve().parent.parent
MODES = ["onshell", "auto"]
METHODS = ["sequential", "hit_and_miss"]


def pair(values: Iterable[float], spec: str) -> str:
    """With `spinmode onshell`, then in parentheses with the default."""
    onshell, default = values
    return f"{onshell:{spec}} ({default:{spec}})"


def plain_files(bench: Bench, names: Sequence[str]) -> Iterable[Sequence[str]]:
    for name in names:
        sample = bench.sample(name)
        whole, one = sample.write(bench.scratch / "in.lhe"), sample.first(1).write(bench.scratch / "one.lhe")
        some = sample.first(2000).write(bench.scratch / "some.lhe")

        def runs(source: Path, method: str) -> list[Command]:
            return [
                bench.decay(source, bench.output(), f"method={method}", f"spinmode={mode}") for mode in MODES
            ]

        reference, *all_costs = bench.best(
            bench.gzip(whole), *(run for m in METHODS for run in runs(whole, m))
        )
        for method, costs in zip(METHODS, [all_costs[:2], all_costs[2:]]):
            yield [
                name,
                f"`{method}`",
                pair((sample.count() / cost.cpu for cost in costs), ",.0f"),
                pair((cost.cpu / reference.cpu for cost in costs), ".2f"),
                pair(map(bench.trials, runs(some, method)), ".1f"),
                pair((1e3 * cost.wall for cost in bench.best(*runs(one, method))), ".0f"),
                pair((cost.megabytes for cost in costs), ".1f"),
            ]


def ratios(bench: Bench) -> Iterable[Sequence[str]]:
    def compare(source: Path, suffix: str, *changes: str, threads: int = 1) -> list[Command]:
        output = bench.output(suffix)
        return [bench.decay(source, output, f"spinmode={mode}", *changes, threads=threads) for mode in MODES]

    def quotients(figure: str, costs: Sequence[Cost]) -> str:
        return pair((getattr(a, figure) / getattr(b, figure) for a, b in zip(costs[:2], costs[2:])), ".2f")

    top_pairs = bench.sample("t t̄")
    plain = top_pairs.write(bench.scratch / "in.lhe")
    tenfold = top_pairs.write(bench.scratch / "tenfold.lhe", 10)
    costs = bench.best(
        *compare(tenfold, ".lhe"), *compare(plain, ".lhe"), *compare(tenfold, ".lhe", threads=2)
    )
    yield ["t t̄, plain, ten times the events: CPU time", quotients("cpu", costs[:4])]
    yield ["ten times the events: peak memory", quotients("megabytes", costs[:4])]
    yield ["peak memory in MB on two threads", pair((cost.megabytes for cost in costs[4:]), ".1f")]

    jets = bench.sample("t t̄ j").write(bench.scratch / "in.lhe")
    costs = bench.best(*compare(jets, ".lhe", "simd=false"), *compare(jets, ".lhe"))
    yield ["t t̄ j, plain: speed of the vector path over the fallback", quotients("cpu", costs)]


def middle(values: Iterable[float]) -> str:
    ordered = sorted(values)
    return f"{statistics.median(ordered):.2f} ({ordered[0]:.2f} to {ordered[-1]:.2f})"


def beside_gzip(bench: Bench) -> Iterable[Sequence[str]]:
    top_pairs = bench.sample("t t̄")
    plain = top_pairs.write(bench.scratch / "in.lhe")
    commands = [
        bench.gzip(plain),
        bench.decay(plain, bench.output()),
        bench.decay(bench.compress(plain), bench.output(".lhe.gz")),
    ]
    rounds = [[bench.once(command).cpu for command in commands] for _ in range(bench.repeats)]
    ours = bench.output(".lhe.gz").read_bytes()
    (text := bench.scratch / "text").write_bytes(gzip.decompress(ours))
    sizes = ["", f"{len(ours) / bench.compress(text).stat().st_size:.2f}"]
    for column, (name, size) in enumerate(zip(["plain", "gzip"], sizes), 1):
        rate = top_pairs.count() / statistics.median(times[column] for times in rounds)
        yield [name, f"{rate:,.0f}", middle(times[column] / times[0] for times in rounds), size]


def two_threads(bench: Bench) -> Iterable[Sequence[str]]:
    """Cores that share a cache or a host are slower together, which two separate runs show."""
    plain = bench.sample("t t̄").write(bench.scratch / "in.lhe", 3)
    for name, source, suffix in [("plain", plain, ".lhe"), ("gzip", bench.compress(plain), ".lhe.gz")]:
        one, other = (bench.decay(source, bench.output(f".{side}{suffix}")) for side in "ab")
        turns = [[one], [bench.decay(source, bench.output(suffix), threads=2)], [one, other]]
        rounds = [[bench.side_by_side(*turn) for turn in turns] for _ in range(bench.repeats)]
        yield [name, *(middle(rates[column] / rates[0] for rates in rounds) for column in (1, 2))]


def print_top_pairs(bench: Bench) -> None:
    print_table(
        "t t̄ from file to file, with the default `spinmode`: the median over turns, and the range.",
        ["Files", "Events a second", "CPU time over `gzip -6`'s", "Size over `gzip -6`'s"],
        beside_gzip(bench),
    )
    print_table(
        "The same with three times the events: speed over one thread's.",
        ["Files", "Two threads", "Two separate runs at once"],
        two_threads(bench),
    )


def through_pipe(bench: Bench, events: int) -> Sequence[str]:
    """Counts the events that come out, without trusting the summary."""
    sample = bench.sample("t t̄")
    copies, rest = divmod(events, sample.count())
    pipe, start = subprocess.PIPE, time.perf_counter()
    child = subprocess.Popen(
        bench.watched(bench.decay("-", "-", threads=2)), stdin=pipe, stdout=pipe, stderr=pipe
    )
    assert child.stdin and child.stdout

    def feed() -> None:
        assert child.stdin
        child.stdin.writelines([sample.head, *[sample.events] * copies, sample.first(rest).events, TAIL])
        child.stdin.close()

    threading.Thread(target=feed, daemon=True).start()
    written, carried = 0, b""
    while chunk := child.stdout.read(1 << 20):
        written += (carried + chunk).count(EVENT_END)
        carried = chunk[1 - len(EVENT_END) :]
    cost = bench.finish(child, start)
    if written != events:
        sys.exit(f"{events} events went into the pipe, but {written} came out")
    return [f"{events:,}", f"{written:,}", f"{cost.cpu:.1f}", f"{cost.megabytes:.1f}"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "samples", type=Path, help=f"the folder that holds {SAMPLES['t t̄']}.lhe.gz and the others"
    )
    parser.add_argument("--program", type=Path, help="default: a new release build")
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--only", metavar="TEXT", help="only the samples with TEXT in their file's name")
    parser.add_argument(
        "--pipe", type=int, metavar="EVENTS", help="only send this many events through a pipe"
    )
    parser.add_argument("--top-pairs", action="store_true", help="only t t̄ beside gzip, and on two threads")
    parser.add_argument("--peers", action="store_true", help="only compare with --older and --madspin")
    parser.add_argument("--older", type=Path, metavar="PROGRAM", help="an earlier spindecay")
    parser.add_argument("--madspin", type=Path, metavar="SCRIPT", help="MadGraph's MadSpin/madspin")
    parser.add_argument(
        "--pair",
        nargs=2,
        type=Path,
        action="append",
        default=[],
        metavar=("EVENTS", "CARD"),
        help="a further gzipped sample to compare on; SPINDECAY_MODEL_PATH must lead to its model",
    )
    arguments = parser.parse_args()
    if not arguments.program:
        subprocess.run(["cargo", "build", "--release", "--bin", "spindecay"], cwd=ROOT, check=True)
    program = arguments.program or ROOT / "target/release/spindecay"

    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(program.resolve(), arguments.samples, Path(scratch), arguments.repeats)
        if arguments.pipe:
            rows = (through_pipe(bench, events) for events in (arguments.pipe // 100, arguments.pipe))
            print_table(
                "t t̄ from pipe to pipe, on two threads.", ["In", "Out", "CPU seconds", "Peak MB"], rows
            )
            return
        if arguments.top_pairs:
            print_top_pairs(bench)
            return
        if arguments.peers or arguments.older or arguments.madspin or arguments.pair:
            peers.compare(bench, arguments.older, arguments.madspin, arguments.pair)
        if arguments.peers:
            return
        print_table(
            "Leptonic decays, plain file to plain file, on one thread, with `spinmode onshell` (and the default).",
            ["Sample", "Method", "Events a second", "CPU time over `gzip -6`'s", "Trials an event"]
            + ["One-event run, ms", "Peak MB"],
            plain_files(bench, [name for name, file in SAMPLES.items() if (arguments.only or "") in file]),
        )
        if not arguments.only:
            print_top_pairs(bench)
            print_table("With `spinmode onshell` (and the default).", ["Comparison", "Figure"], ratios(bench))


if __name__ == "__main__":
    main()
