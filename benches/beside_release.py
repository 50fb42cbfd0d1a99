#!/usr/bin/env python3
"""Times this checkout's library beside that of the released commit, in one run.

REFERENCES is the folder of reference samples. Both libraries are built first, unless they are given.
"""

import argparse
import gzip
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
RELEASE = "df4925a"
LEPTONIC = "decay t > w+ b, w+ > l+ vl; decay t~ > w- b~, w- > l- vl~; decay w+ > l+ vl; decay w- > l- vl~; decay z > l+ l-"
ON_SHELL = f"{LEPTONIC}; set spinmode onshell"
# Each has its sample, its card, and its share of the events in a merged sample of t t~ with up to three jets.
ROWS = {
    "t t̄": ("samples/lo/ttbar_lhc14.lhe.gz", ON_SHELL, 0.50),
    "t t̄, default mode": ("samples/lo/ttbar_lhc14.lhe.gz", LEPTONIC, 0),
    "W Z, default mode": ("samples/lo/wz_lhc13.lhe.gz", LEPTONIC, 0),
    "t t̄ j": ("samples/lo/ttj_lhc13.lhe.gz", ON_SHELL, 0.30),
    "four tops": ("samples/lo/tttt_lhc13.lhe.gz", ON_SHELL, 0),
    "g g → t t̄ + 2 g": ("speed/ttbar_2g.lhe.gz", ON_SHELL, 0.13),
    "g g → t t̄ + 3 g": ("speed/ttbar_3g.lhe.gz", ON_SHELL, 0.07),
    "g g → t t̄ + 4 g": ("speed/ttbar_4g.lhe.gz", ON_SHELL, 0),
    "g g → t t̄ + 5 g": ("faults/nine_legs.lhe", ON_SHELL, 0),
}
POLARISATIONS = "set keep_weight_for_polarization_vector [0,T,+,-]"


@dataclass
class Timing:
    rate: float
    over_first: float
    start_seconds: float
    start_megabytes: float

    def start(self) -> str:
        return f"{self.start_seconds:.3f} s, {self.start_megabytes:.0f} MB"


def build(source: Path, target: Path) -> Path:
    command = ["cargo", "build", "--quiet", "--locked", "--release", "--lib", "--no-default-features"]
    subprocess.run([*command, "--target-dir", target], cwd=source, check=True)
    return target / "release/libspindecay.so"


def build_release(work: Path) -> Path:
    archive = subprocess.run(
        ["git", "archive", "--prefix=release/", RELEASE], cwd=ROOT, check=True, capture_output=True
    )
    subprocess.run(["tar", "-x", "-C", work], input=archive.stdout, check=True)
    return build(work / "release", work / "target")


class Stopwatch:
    def __init__(self, work: Path, references: Path, seconds: float) -> None:
        self.work, self.references, self.seconds = work, references, seconds
        support = ROOT / "cpp_tests/support"
        sources = [ROOT / "benches/in_turns.c", support / "les_houches.c"]
        flags = ["-O2", "-Wall", "-Wextra", "-Werror", f"-I{ROOT / 'include'}", f"-I{support}"]
        subprocess.run(["cc", *flags, *sources, "-ldl", "-o", work / "in_turns"], check=True)

    def time(self, sample: str, *contestants: tuple[Path, str]) -> list[Timing | None]:
        content = (self.references / sample).read_bytes()
        plain = self.work / "sample.lhe"
        plain.write_bytes(gzip.decompress(content) if sample.endswith(".gz") else content)
        arguments = [str(part) for contestant in contestants for part in contestant]
        command = [str(self.work / "in_turns"), str(plain), str(self.seconds), *arguments]
        lines = subprocess.run(command, check=True, capture_output=True, text=True).stdout.splitlines()
        return [None if line == "refused" else Timing(*map(float, line.split())) for line in lines]


def print_rows(stopwatch: Stopwatch, released: Path, present: Path) -> None:
    print(
        f"| Work | Events a second | Over {RELEASE} | First event | That of {RELEASE} |\n|---|--:|--:|--:|--:|"
    )
    costs: list[tuple[float, float]] = []
    for name, (sample, card, share) in ROWS.items():
        old, new = stopwatch.time(sample, (released, card), (present, card))
        if new is None:
            raise SystemExit(f"{name} is refused")
        ratio, start = (f"{new.over_first:.2f}", old.start()) if old else ("", "refused")
        print(f"| {name} | {new.rate:,.0f} | {ratio} | {new.start()} | {start} |", flush=True)
        if old and share:
            costs.append((share / old.rate, share / new.rate))
    for build_name, own in zip((RELEASE, "now"), zip(*costs, strict=True), strict=True):
        parts = ", ".join(f"{cost / sum(own):.0%}" for cost in own)
        print(
            f"Merged t t̄ + 0 to 3 jets, {build_name}: {1e6 * sum(own):.1f} µs an event, by multiplicity {parts}"
        )


def print_settings(stopwatch: Stopwatch, present: Path, models: Path | None) -> None:
    cases = [
        ("W Z with 16 polarisation weights", "samples/lo/wz_lhc13.lhe.gz", card, POLARISATIONS)
        for card in (LEPTONIC, ON_SHELL)
    ]
    if models:
        for name in ("t t̄", "t t̄ j"):
            cases.append(
                (f"{name} with the UFO sm", ROWS[name][0], ON_SHELL, f"import model {models.resolve()}/sm")
            )
    for name, sample, card, setting in cases:
        _, other = stopwatch.time(sample, (present, card), (present, f"{setting}; {card}"))
        mode = "onshell" if card == ON_SHELL else "default mode"
        print(f"{name}, {mode}:", f"{1 / other.over_first:.2f} times the time" if other else "refused")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("references", type=Path)
    parser.add_argument("--models", type=Path, help="a folder that holds MadGraph's UFO model sm")
    parser.add_argument("--released", type=Path, help=f"a libspindecay.so of {RELEASE}")
    parser.add_argument("--present", type=Path, help="a libspindecay.so of this checkout")
    parser.add_argument("--seconds", type=float, default=2, help="for each row")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        released = arguments.released or build_release(Path(folder))
        present = arguments.present or build(ROOT, ROOT / "target")
        stopwatch = Stopwatch(Path(folder), arguments.references, arguments.seconds)
        print_rows(stopwatch, released.resolve(), present.resolve())
        print_settings(stopwatch, present.resolve(), arguments.models)


if __name__ == "__main__":
    main()
