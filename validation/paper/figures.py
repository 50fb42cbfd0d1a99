#!/usr/bin/env python3
"""Remakes figures 1 to 3 of hep-ph/0702198 and the README's picture, and prints D and A."""

import argparse
import shutil
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

import numpy as np
import showers
from drawing import BLUE, GREEN, ORANGE, PURPLE, Curve, Pane, draw
from measuring import Bench, Measurement, error, mean

LHC, TEVATRON = "ttbar_lhc14", "ttbar_tevatron"
S_CHANNEL, T_CHANNEL = "single_top_s_tevatron", "single_top_t_tevatron"
COLLIDERS = {TEVATRON: "Tevatron, 1.96 TeV", LHC: "LHC, 14 TeV"}
BEFORE_SHOWER, LAST_LEVEL = 0, -1
FB_PER_PB = 1e3
# Top pairs are not showered, so they can afford this many times more decays.
PAIR_FACTOR = 4


class Variant(NamedTuple):
    order: str
    correlated: bool

    def label(self) -> str:
        return f"{self.order.upper()}, {'with' if self.correlated else 'without'} correlations"

    def curve(self, values: np.ndarray) -> Curve:
        return Curve(self.label(), values, BLUE if self.correlated else ORANGE, dashed=self.order == "lo")


NLO, NLO_FLAT = Variant("nlo", True), Variant("nlo", False)
LO, LO_FLAT = Variant("lo", True), Variant("lo", False)


class Samples:
    """Measures each sample once, when it is first asked for."""

    def __init__(self, folder: Path, bench: Bench, repeats: int, shower: showers.Shower | None) -> None:
        self.folder, self.bench, self.repeats, self.shower = folder, bench, repeats, shower
        self.measured: dict[tuple[str, Variant], list[Measurement]] = {}

    def get(self, name: str, variant: Variant, level: int = LAST_LEVEL) -> Measurement:
        if (name, variant) not in self.measured:
            path = self.folder / variant.order / f"{name}.lhe.gz"
            if not path.exists():
                sys.exit(f"{path} is missing")
            repeats, shower = (
                (PAIR_FACTOR * self.repeats, None) if name in COLLIDERS else (self.repeats, self.shower)
            )
            levels = self.bench.measure(path, variant.correlated, repeats, shower)
            counts = ", of which showered ".join(str(level.events()) for level in levels)
            print(f"{name}, {variant.label()}: events {counts}", file=sys.stderr)
            self.measured[name, variant] = levels
        return self.measured[name, variant][level]

    def levels(self) -> dict[str, int]:
        return {"parton level": BEFORE_SHOWER} | ({self.shower.name: LAST_LEVEL} if self.shower else {})


def pair_pane(samples: Samples, sample: str, name: str, variants: list[Variant]) -> Pane:
    curves = [variant.curve(samples.get(sample, variant).shape(name)) for variant in variants]
    nlo = samples.get(sample, NLO)
    labels = nlo.batches[0]["histograms"][name]
    return Pane(COLLIDERS[sample], labels["x_label"], labels["y_label"], nlo.edges(name), curves)


def print_row(label: str, results: list[np.ndarray]) -> None:
    cells = [
        "no jet" if np.isnan(result[0]) else f"{result[0]:+.3f} ± {error(result):.3f}" for result in results
    ]
    print(f"| {label} | {' | '.join(cells)} |")


def figure_1(samples: Samples, folder: Path) -> None:
    names = ["ttbar.pt_ll", "ttbar.delta_phi_ll"]
    panes = [pair_pane(samples, LHC, name, [NLO, NLO_FLAT, LO, LO_FLAT]) for name in names]
    for pane in panes:
        pane.reference = pane.curves[1]
    draw(panes, folder / "figure-1.svg")


def readme(samples: Samples, folder: Path) -> None:
    panes = [
        pair_pane(samples, LHC, name, [NLO, NLO_FLAT]) for name in ["ttbar.cos_phi", "ttbar.delta_phi_ll"]
    ]
    for pane, title in zip(
        panes, ["Lepton angle in the tops' rest frames", "Lepton azimuth in the laboratory"], strict=True
    ):
        pane.title = title
        pane.curves[0].label, pane.curves[1].label = "Top pairs with spin correlations", "Without"
        pane.curves[1].dashed = True
    draw(panes, folder / "readme.svg")


def figure_2(samples: Samples, folder: Path) -> None:
    variants = [NLO, LO, NLO_FLAT]
    draw(
        [pair_pane(samples, sample, "ttbar.cos_phi", variants) for sample in COLLIDERS],
        folder / "figure-2.svg",
    )
    print(f"\n| D | {' | '.join(COLLIDERS.values())} |\n|---|---|---|")
    for variant in variants:
        print_row(variant.label(), [mean("ttbar.D", [samples.get(sample, variant)]) for sample in COLLIDERS])


def figure_3(samples: Samples, folder: Path) -> None:
    both = [S_CHANNEL, T_CHANNEL]

    def spectrum(name: str, channels: list[str], variant: Variant) -> np.ndarray:
        """Each channel is scaled to its NLO cross section."""
        parts = [
            samples.get(c, variant).shape(name) * samples.get(c, NLO).cross_section()[:, None]
            for c in channels
        ]
        return np.asarray(FB_PER_PB * np.sum(np.broadcast_arrays(*parts), axis=0))

    def pane(name: str, symbol: str, title: str) -> Pane:
        curves = [variant.curve(spectrum(name, both, variant)) for variant in [NLO, NLO_FLAT, LO]]
        curves.append(Curve("NLO, t channel alone", spectrum(name, [T_CHANNEL], NLO), GREEN))
        curves.append(Curve("NLO, s channel alone", spectrum(name, [S_CHANNEL], NLO), PURPLE))
        return Pane(title, symbol, f"dσ/d {symbol} [fb]", samples.get(T_CHANNEL, NLO).edges(name), curves)

    left = pane("single_top.cos_theta", "cos θ", "Lepton and hardest light jet")
    draw([left, pane("single_top.cos_chi", "cos χ", "Lepton and antiproton beam")], folder / "figure-3.svg")
    print("\n| A | s + t | t channel | s channel |\n|---|---|---|---|")
    for variant in [NLO, LO, NLO_FLAT]:
        for level_name, level in samples.levels().items():
            s, t = (samples.get(channel, variant, level) for channel in both)
            print_row(
                f"{variant.label()}, {level_name}",
                [mean("single_top.A", each) for each in [[s, t], [t], [s]]],
            )


FIGURES = {"1": figure_1, "2": figure_2, "3": figure_3, "readme": readme}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("samples", type=Path, help="the folder that holds lo/ and nlo/")
    parser.add_argument(
        "-o", "--output", type=Path, default=Path("figures"), help="a folder (default: figures)"
    )
    parser.add_argument("--figure", action="append", choices=FIGURES, help="only this one")
    parser.add_argument("--repeats", type=int, default=4, help="decays of each single top (default: 4)")
    parser.add_argument("--spindecay", default="spindecay", help="the command, if it is not on PATH")
    choice = parser.add_mutually_exclusive_group()
    choice.add_argument(
        "--herwig", type=Path, metavar="DIR", help="shower with the HERWIG 6.5 compiled there"
    )
    choice.add_argument("--pythia", action="store_true", help="shower with the Python module pythia8mc")
    arguments = parser.parse_args()
    if not shutil.which(arguments.spindecay):
        parser.error(f"cannot find {arguments.spindecay}; give its path with --spindecay")
    if arguments.repeats < 1:
        parser.error("--repeats must be at least 1")

    arguments.output.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as work:
        bench, shower = Bench(arguments.spindecay, Path(work)), None
        if arguments.herwig:
            shower = showers.herwig(arguments.herwig, bench.work)
        elif arguments.pythia:
            shower = showers.pythia(bench.work)
        samples = Samples(arguments.samples, bench, arguments.repeats, shower)
        for name in arguments.figure or FIGURES:
            FIGURES[name](samples, arguments.output)


if __name__ == "__main__":
    main()
