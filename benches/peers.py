"""The same files through this program, an earlier one and MadSpin, each with its defaults and on one core."""

import gzip
import re
import shutil
import subprocess
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path

from timing import LEPTONIC, SAMPLES, Bench, Command, print_table

COLUMNS = ["Sample", "Program", "Files", "CPU seconds", "Over `gzip -6`'s", "Over the present gzip run's"]


def count_events(path: Path) -> int:
    data = path.read_bytes()
    return (gzip.decompress(data) if path.suffix == ".gz" else data).count(b"</event>")


def madspin_mode(card: str) -> str:
    """Its default takes only steps to two particles."""
    steps = re.findall(r">([^,)@/$#\n]*)", card)
    products = ([word for word in step.split() if "=" not in word] for step in steps)
    return "onshell" if any(len(own) > 2 for own in products) else "madspin"


def madspin_seconds(bench: Bench, script: Path, events: Path, card: Path) -> float:
    """MadSpin unpacks its input in place and writes beside it, so it gets a folder of its own."""
    folder = bench.scratch / "madspin"
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    copy, lines = shutil.copy(events, folder / "events.lhe.gz"), card.read_text()
    (folder / "card.dat").write_text(f"import {copy}\nset spinmode {madspin_mode(lines)}\n{lines}\nlaunch\n")
    cost = bench.once(["env", "-C", folder, sys.executable, "-O", script.resolve(), "card.dat"])
    # Its exit status does not tell whether it failed, and in `onshell` it does not compress its result.
    if count_events(events) not in map(count_events, folder.glob("events_decayed.lhe*")):
        sys.exit(f"MadSpin failed on {events}:\n{(bench.scratch / 'stdout').read_text()[-2000:]}")
    return cost.cpu


def rows(
    bench: Bench, older: Path | None, madspin: Path | None, events: Path, card: Path
) -> Iterable[Sequence[str]]:
    plain = bench.scratch / "in.lhe"
    plain.write_bytes(gzip.decompress(events.read_bytes()))
    files = {"gzip": (events, bench.output(".lhe.gz")), "plain": (plain, bench.output())}

    def decay(program: Path, kind: str) -> Command:
        source, output = files[kind]
        return [program, "decay", source, "-o", output, "--card", card, "--threads=1"]

    programs = {"present": bench.program}
    # An earlier program may not know the model or the decays.
    if (
        older
        and not subprocess.run(decay(older.resolve(), "plain"), capture_output=True, check=False).returncode
    ):
        programs["older"] = older.resolve()
    runs = [(name, kind) for name in programs for kind in files]
    reference, *costs = bench.best(bench.gzip(plain), *(decay(programs[name], kind) for name, kind in runs))
    seconds = {run: cost.cpu for run, cost in zip(runs, costs)}
    if madspin:
        name = f"MadSpin, `{madspin_mode(card.read_text())}`"
        seconds[name, "gzip"] = madspin_seconds(bench, madspin, events, card)
    for run, own in seconds.items():
        ratios = [own / reference.cpu, own / seconds["present", "gzip"]]
        yield [events.name.split(".")[0], *run, f"{own:.3f}", *(f"{ratio:.2f}" for ratio in ratios)]


def compare(bench: Bench, older: Path | None, madspin: Path | None, pairs: Sequence[Sequence[Path]]) -> None:
    dilepton = bench.scratch / "dilepton.card"
    dilepton.write_text("".join(f"decay {line}\n" for line in LEPTONIC[:2]))
    samples = [(bench.samples / f"{SAMPLES['t t̄']}.lhe.gz", dilepton), *pairs]
    table = (row for events, card in samples for row in rows(bench, older, madspin, events, card))
    print_table("File to file. MadSpin runs once.", COLUMNS, table)
