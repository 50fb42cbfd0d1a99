"""Decays a sample and measures it with `spindecay plot`.

Each event is decayed several times, so the report's errors, which take events as independent, do not hold.
A result is therefore an array of replicas: the whole sample first, then the sample without each batch.
"""

import gzip
import json
import mmap
import re
import subprocess
import sys
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
from showers import Shower

BATCHES = 25
TAIL = b"</LesHouchesEvents>\n"
NO_ENTRIES = {"sum": 0, "sums": [0], "edges": [0, 1], "sum_of_weights": 0}
DECAYS = ["t > w+ b, w+ > e+ ve", "t~ > w- b~, w- > mu- vm~"]
TOP_WIDTH = 1.7  # GeV, as in the paper


def replicas(by_batch: list[Any]) -> np.ndarray:
    values = np.array(by_batch, dtype=float)
    total = values.sum(axis=0)
    return np.concatenate([[total], total - values])


def error(result: np.ndarray) -> np.ndarray:
    """The jackknife's."""
    return np.asarray(np.sqrt(BATCHES - 1) * result[1:].std(axis=0))


@dataclass
class Measurement:
    """What `spindecay plot --json` gives for each batch of a sample. The mean weight is σ in pb."""

    batches: list[dict[str, Any]]

    def events(self) -> int:
        return sum(batch["events"] for batch in self.batches)

    def per_event(self, sums: list[Any]) -> np.ndarray:
        return np.transpose(replicas(sums).T / replicas([batch["events"] for batch in self.batches]))

    def results(self, kind: str, name: str) -> list[dict[str, Any]]:
        return [batch[kind].get(name, NO_ENTRIES) for batch in self.batches]

    def cross_section(self) -> np.ndarray:
        return self.per_event([batch["sum_of_weights"] for batch in self.batches])

    def edges(self, name: str) -> np.ndarray:
        return np.array(self.batches[0]["histograms"][name]["edges"])

    def spectrum(self, name: str) -> np.ndarray:
        """dσ/dx, or a single bin of zero if no event has this observable."""
        sums = [each["sums"] / np.diff(each["edges"]) for each in self.results("histograms", name)]
        return self.per_event(list(np.broadcast_arrays(*sums)))

    def shape(self, name: str) -> np.ndarray:
        """1/σ dσ/dx"""
        return np.asarray(self.spectrum(name) / self.cross_section()[:, None])


def mean(name: str, channels: list[Measurement]) -> np.ndarray:
    """One of the report's numbers for the sum of some channels; NaN if no event has it."""
    sums, weights = np.zeros((2, BATCHES + 1))
    for channel in channels:
        numbers = channel.results("numbers", name)
        sums += channel.per_event([each["sum"] for each in numbers])
        weights += channel.per_event([each["sum_of_weights"] for each in numbers])
    return sums / np.where(weights == 0, np.nan, weights)


@dataclass
class Bench:
    spindecay: str
    work: Path

    def measure(
        self, sample: Path, correlated: bool, repeats: int, shower: Shower | None
    ) -> list[Measurement]:
        """Before the shower and, if there is one, after it."""
        decayed, showered = self.work / "decayed.lhe", self.work / "showered.lhe"
        head = self.decay(sample, correlated, repeats, decayed)
        levels = [self.plot(decayed)]
        if shower:
            showered.write_bytes(head)
            shower.run(decayed, showered)
            with showered.open("ab") as out:
                out.write(TAIL)
            levels.append(self.plot(showered))
        return levels

    def decay(self, sample: Path, correlated: bool, repeats: int, target: Path) -> bytes:
        """Returns the sample's head."""
        head, *events = re.split(
            rb"(?=<event\b)", gzip.decompress(sample.read_bytes()).replace(TAIL.strip(), b"")
        )
        repeated = self.work / "repeated.lhe"
        with repeated.open("wb") as out:
            out.writelines([head, *(event * repeats for event in events), TAIL])
        # The paper's tops keep their pole mass.
        settings = [
            f"spinmode={'onshell' if correlated else 'none'}",
            f"width_t={TOP_WIDTH}",
            "product_masses=herwig",
        ]
        options = [*(f"--decay={line}" for line in DECAYS), *(f"--set={setting}" for setting in settings)]
        self.call("decay", repeated, "-o", target, *options)
        return head

    def plot(self, events: Path) -> Measurement:
        pieces = [self.work / f"batch{index}.lhe" for index in range(BATCHES)]
        with events.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as text:
            first, end = text.find(b"<event"), text.rfind(TAIL.strip())
            starts = [
                text.find(b"<event", first + (end - first) * index // BATCHES) for index in range(BATCHES)
            ]
            for piece, (start, stop) in zip(pieces, pairwise([*starts, end]), strict=True):
                piece.write_bytes(text[:first] + text[start:stop] + TAIL)
        return Measurement(json.loads(self.call("plot", *pieces, "--json", "-"))["files"])

    def call(self, *arguments: str | Path) -> str:
        result = subprocess.run([self.spindecay, *arguments], capture_output=True, text=True, check=False)
        if result.returncode:
            sys.exit(result.stderr)
        return result.stdout
