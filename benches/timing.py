"""Samples, commands and their costs, for the benchmarks on files."""

import gzip
import json
import os
import subprocess
import sys
import time
from collections.abc import Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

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

    def clear(self) -> None:
        for old in self.scratch.glob("out.*"):
            old.unlink()

    def once(self, command: Command) -> Cost:
        self.clear()
        with (self.scratch / "stdout").open("wb") as stdout:
            start = time.perf_counter()
            return self.finish(
                subprocess.Popen(self.watched(command), stdout=stdout, stderr=subprocess.PIPE), start
            )

    def side_by_side(self, *commands: Command) -> float:
        """The sum of the commands' runs a second, when all start at once."""
        self.clear()

        def rate(command: Command) -> float:
            start = time.perf_counter()
            done = subprocess.run(command, capture_output=True, check=False)
            if done.returncode:
                sys.exit(done.stderr.decode())
            return 1 / (time.perf_counter() - start)

        with ThreadPoolExecutor(len(commands)) as pool:
            return sum(pool.map(rate, commands))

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
