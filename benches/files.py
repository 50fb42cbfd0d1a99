#!/usr/bin/env python3
"""Times `spindecay decay` from file to file against `gzip -6`, and prints Markdown tables.

Needs gzip and GNU time. Each figure is from the best of a few runs.
"""

import argparse
import gzip
import json
import os
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
SAMPLES = {
    "t t̄": "lo/ttbar_lhc14",
    "t t̄ j": "lo/ttj_lhc13",
    "NLO t t̄": "nlo/ttbar_lhc14",
    "W W": "lo/ww_lhc14",
    "single top": "lo/single_top_t_tevatron",
    "t t̄ W": "lo/ttw_lhc13",
    "t t̄ Z": "lo/ttz_lhc13",
    "four tops": "lo/tttt_lhc13",
}
LEPTONIC = [
    "t > w+ b, w+ > l+ vl",
    "t~ > w- b~, w- > l- vl~",
    "w+ > l+ vl",
    "w- > l- vl~",
    "z > l+ l-",
]
MODES = ["onshell", "auto"]
METHODS = ["sequential", "hit_and_miss"]
EVENT_END = b"</event>\n"
TAIL = b"</LesHouchesEvents>\n"

Command = Sequence[str | Path]


@dataclass
class Cost:
    cpu: float
    wall: float
    megabytes: float


@dataclass
class Sample:
    head: bytes
    events: bytes

    @classmethod
    def read(cls, path: Path) -> "Sample":
        text = gzip.decompress(path.read_bytes())
        start = text.index(b"\n", text.index(b"</init>")) + 1
        return cls(text[:start], text[start : text.rindex(EVENT_END) + len(EVENT_END)])

    def count(self) -> int:
        return self.events.count(EVENT_END)

    def first(self, count: int) -> "Sample":
        events = self.events.split(EVENT_END, count)[:count]
        return Sample(self.head, b"".join(event + EVENT_END for event in events))

    def write(self, path: Path, copies: int = 1) -> Path:
        with path.open("wb") as file:
            file.writelines([self.head, *[self.events] * copies, TAIL])
        return path


class Bench:
    def __init__(self, program: Path, samples: Path, scratch: Path, repeats: int) -> None:
        self.program, self.samples, self.scratch, self.repeats = program, samples, scratch, repeats
        self.summary = scratch / "summary.json"
        self.memory = scratch / "memory"

    def sample(self, name: str) -> Sample:
        return Sample.read(self.samples / f"{SAMPLES[name]}.lhe.gz")

    def output(self, suffix: str = ".lhe") -> Path:
        return self.scratch / f"out{suffix}"

    def decay(self, source: Path | str, output: Path | str, *settings: str, threads: int = 1) -> Command:
        flags = [f"--decay={line}" for line in LEPTONIC] + [f"--set={setting}" for setting in settings]
        return [
            self.program,
            "decay",
            source,
            "-o",
            output,
            f"--threads={threads}",
            "--json",
            self.summary,
            *flags,
        ]

    def watched(self, command: Command) -> Command:
        # A child of this process would inherit its peak memory.
        return ["time", "-f", "%M", "-o", self.memory, *command]

    def finish(self, child: subprocess.Popen[bytes], start: float) -> Cost:
        assert child.stderr
        messages = child.stderr.read()
        _, status, usage = os.wait4(child.pid, 0)
        wall = time.perf_counter() - start
        if status:
            sys.exit(messages.decode())
        return Cost(usage.ru_utime + usage.ru_stime, wall, int(self.memory.read_text()) * 1024 / 1e6)

    def once(self, command: Command) -> Cost:
        for old in self.scratch.glob("out.*"):
            old.unlink()
        with (self.scratch / "stdout").open("wb") as stdout:
            start = time.perf_counter()
            return self.finish(
                subprocess.Popen(self.watched(command), stdout=stdout, stderr=subprocess.PIPE), start
            )

    def best(self, *commands: Command) -> list[Cost]:
        """The commands take turns, so that a slow spell of the machine falls on all of them."""
        rounds = [[self.once(command) for command in commands] for _ in range(self.repeats)]
        return [
            Cost(min(c.cpu for c in costs), min(c.wall for c in costs), max(c.megabytes for c in costs))
            for costs in zip(*rounds)
        ]

    def gzip(self, path: Path) -> Command:
        return ["gzip", "-6", "-c", path]

    def compress(self, path: Path) -> Path:
        self.once(self.gzip(path))
        return (self.scratch / "stdout").rename(path.with_name(f"{path.name}.gz"))

    def trials(self, command: Command) -> float:
        self.once(command)
        summary = json.loads(self.summary.read_text())
        return float(summary["trials"] / summary["events_written"])


def print_table(title: str, columns: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    print(f"{title}\n\n| {' | '.join(columns)} |\n|{'---|' * len(columns)}")
    for row in rows:
        print(f"| {' | '.join(row)} |", flush=True)
    print()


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
    packed = bench.compress(plain)
    reference, *costs = bench.best(bench.gzip(plain), *compare(packed, ".lhe.gz"))
    yield ["t t̄, gzip to gzip: CPU time over `gzip -6`'s", quotients("cpu", [*costs, reference, reference])]
    sizes = []
    for command in compare(packed, ".lhe.gz"):
        bench.once(command)
        ours = bench.output(".lhe.gz").read_bytes()
        (text := bench.scratch / "text").write_bytes(gzip.decompress(ours))
        sizes.append(len(ours) / bench.compress(text).stat().st_size)
    yield ["the same: size over what `gzip -6` makes of the output", pair(sizes, ".2f")]
    costs = bench.best(*compare(packed, ".lhe.gz"), *compare(packed, ".lhe.gz", threads=2))
    yield ["the same: speed on two threads over one", quotients("wall", costs)]

    tenfold = top_pairs.write(bench.scratch / "tenfold.lhe", 10)
    costs = bench.best(
        *compare(tenfold, ".lhe"), *compare(tenfold, ".lhe", threads=2), *compare(plain, ".lhe")
    )
    yield ["t t̄, plain, ten times the events: speed on two threads over one", quotients("wall", costs[:4])]
    yield ["ten times the events: CPU time", quotients("cpu", costs[:2] + costs[4:])]
    yield ["ten times the events: peak memory", quotients("megabytes", costs[:2] + costs[4:])]
    yield ["peak memory in MB on two threads", pair((cost.megabytes for cost in costs[2:4]), ".1f")]

    jets = bench.sample("t t̄ j").write(bench.scratch / "in.lhe")
    costs = bench.best(*compare(jets, ".lhe", "simd=false"), *compare(jets, ".lhe"))
    yield ["t t̄ j, plain: speed of the vector path over the fallback", quotients("cpu", costs)]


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
        print_table(
            "Leptonic decays, plain file to plain file, on one thread, with `spinmode onshell` (and the default).",
            ["Sample", "Method", "Events a second", "CPU time over `gzip -6`'s", "Trials an event"]
            + ["One-event run, ms", "Peak MB"],
            plain_files(bench, [name for name, file in SAMPLES.items() if (arguments.only or "") in file]),
        )
        if not arguments.only:
            print_table("With `spinmode onshell` (and the default).", ["Comparison", "Figure"], ratios(bench))


if __name__ == "__main__":
    main()
