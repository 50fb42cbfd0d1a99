#!/usr/bin/env python3
"""Check the command on the full reference samples, with the independent tools that come with them.

    check_physics.py SPINDECAY REFERENCES [--quick] [--survey]

--quick gives record.py, which is slow, only the first events of the runs under the second method.
--survey adds the line shapes' pulls under `PA` and `full`, which are reported and not judged.
"""

import argparse
import gzip
import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

AMPLITUDE_TOLERANCE = 1e-6
METHODS = ("sequential", "hit_and_miss")
QUICK_EVENTS = 2000
CORRELATED = ("ttbar", "single_top", "ww")


def first_events(source: Path, target: Path) -> Path:
    data = source.read_bytes()
    pieces = (gzip.decompress(data) if source.suffix == ".gz" else data).split(b"</event>", QUICK_EVENTS)
    target.write_bytes(b"</event>".join([*pieces[:-1], b""]))
    return target


@dataclass(frozen=True)
class Run:
    sample: Path
    settings: tuple[str, ...]
    # Whether moments.py must pass; None only reports it.
    must_pass: bool | None = True
    masses: bool = False
    record: bool = False


@dataclass(frozen=True)
class Checker:
    command: str
    references: Path
    is_quick: bool

    def tool(self, name: str, *arguments: str | Path) -> tuple[bool, list[str]]:
        call = [sys.executable, "-B", self.references / "tools" / name, *arguments]
        result = subprocess.run(call, capture_output=True, text=True, check=False)
        if result.stderr:
            raise RuntimeError(result.stderr)
        return result.returncode == 0, result.stdout.splitlines()

    def amplitudes(self, path: Path) -> tuple[bool, str]:
        output = subprocess.run(
            [self.command, "weigh", path], capture_output=True, text=True, check=True
        ).stdout
        found = [line.split()[1:] for line in output.splitlines() if not line.startswith("#")]
        recorded = re.findall(r"# production_me2 (\S+)\n# spin_weight (\S+)", path.read_text())
        pairs = (
            pair for ours, theirs in zip(found, recorded, strict=True) for pair in zip(ours, theirs[::-1])
        )
        worst = max(abs(float(ours) / float(theirs) - 1) for ours, theirs in pairs)
        return (
            worst <= AMPLITUDE_TOLERANCE,
            f"{path.name}: {len(found)} events, largest difference {worst:.1e}",
        )

    def stem(self, sample: Path) -> Path:
        return self.references / "moments" / sample.parent.name / sample.name.removesuffix(".lhe.gz")

    def sample(self, run: Run) -> tuple[bool, str]:
        card, reference = (self.stem(run.sample).with_suffix(suffix) for suffix in (".card", ".json"))
        options = [f"--set={setting}" for setting in run.settings] + (
            [f"--card={card}"] if card.exists() else []
        )
        is_good, findings = True, []
        with tempfile.TemporaryDirectory() as folder:
            output = Path(folder, "decayed.lhe")
            call = [self.command, "decay", str(run.sample), "-o", str(output), "--threads=1", *options]
            result = subprocess.run(call, capture_output=True, text=True, check=False)
            if result.returncode != 0:
                return False, result.stderr
            findings += [line.strip() for line in result.stderr.splitlines() if "exceeded" in line]
            if reference.exists():
                passed, lines = self.tool("moments.py", output, reference, *(["--masses"] * run.masses))
                is_good = run.must_pass in (None, passed)
                findings += lines if run.must_pass is None or not is_good else lines[-1:]
            if run.record:
                files = [run.sample, output]
                if self.is_quick and f"method={METHODS[1]}" in run.settings:
                    files = [first_events(path, Path(folder, f"first_{path.name}")) for path in files]
                passed, lines = self.tool("record.py", *files)
                is_good, findings = is_good and passed, findings + lines
        name = f"{run.sample.parent.name}/{self.stem(run.sample).name} {' '.join(run.settings)}"
        return is_good, f"{name}{' (must fail)' * (run.must_pass is False)}: {'; '.join(findings)}"

    def runs(self, survey: bool) -> Iterator[Run]:
        for sample in sorted(self.references.glob("samples/*/*.lhe.gz")):
            has_reference, is_nlo = (
                self.stem(sample).with_suffix(".json").exists(),
                sample.parent.name == "nlo",
            )
            for method in METHODS if has_reference or is_nlo else METHODS[:1]:
                yield Run(sample, (f"method={method}",), record=True)
            if not has_reference:
                continue
            if is_nlo:
                yield from (Run(sample, (f"g_scale={scale}",)) for scale in (2.5, 10))
                continue
            if sample.name.startswith(CORRELATED):
                yield Run(sample, ("spinmode=none",), must_pass=False)
            if sample.name.startswith("single_top_t"):
                yield Run(sample, ("spinmode=full",), masses=True)
            if survey:
                yield from (Run(sample, (f"spinmode={mode}",), None, masses=True) for mode in ("PA", "full"))


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("command")
    parser.add_argument("references", type=Path)
    parser.add_argument("--quick", action="store_true")
    parser.add_argument("--survey", action="store_true")
    arguments = parser.parse_args()
    checker = Checker(arguments.command, arguments.references, arguments.quick)

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        jobs = [
            pool.submit(checker.amplitudes, path)
            for path in sorted(checker.references.glob("amplitudes/*.lhe"))
        ]
        jobs += [pool.submit(checker.sample, run) for run in checker.runs(arguments.survey)]
        failures = 0
        for job in jobs:
            is_good, text = job.result()
            failures += not is_good
            print("ok  " if is_good else "FAIL", text, flush=True)
    print(f"{len(jobs)} checks, {failures} failed")
    return int(failures > 0 or not jobs)


if __name__ == "__main__":
    sys.exit(main())
