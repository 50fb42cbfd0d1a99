"""Decays of events in memory."""

from __future__ import annotations

import warnings
from dataclasses import dataclass, field, replace
from os import PathLike
from typing import Any, Generic, TypeVar

import numpy as np
from numpy.typing import NDArray

from . import _cards, _hepmc, _les_houches
from ._densities import Densities
from ._errors import DecayWarning
from ._events import Events, from_columns
from ._native import NativeDecayer, NativeReader

Batch = TypeVar("Batch")


@dataclass(frozen=True)
class Decayed(Generic[Batch]):
    """The decayed `events`, of the type that was given, and each one's branching factor.

    Their weights include the factor, unless the card says `set scale_weights false`. The factor of a member of a
    group includes its spin weight, which its weights get in either case. `weights` has those that
    the card adds, by name, and `weight_corrections` the further factors that make the input's weights for other
    couplings follow the decay. Events that hold named weights have both already. `densities` needs
    `set write_density true`.
    """

    events: Batch
    branching_factors: NDArray[np.float64]
    weights: dict[str, NDArray[np.float64]] = field(default_factory=dict)
    weight_corrections: dict[str, NDArray[np.float64]] = field(default_factory=dict)
    densities: Densities | None = None


@dataclass(frozen=True)
class Weights:
    """Each decayed event's `spin_weight`, whose mean over decays is 1, and squared `production` amplitude."""

    spin_weight: NDArray[np.float64]
    production: NDArray[np.float64]


@dataclass(frozen=True)
class Reweighted:
    """The `weights` that the card adds to decayed events, by name. `densities` needs `set write_density true`."""

    weights: dict[str, NDArray[np.float64]]
    densities: Densities | None


class Decayer:
    """One run. Events are numbered as they come, so the size of a batch has no effect on their decays.

    `card` is a card's text or its file. `header` is the text of a Les Houches header, which the card overrides.
    Without it, the card's `import FILE` reads that file's header.
    """

    def __init__(
        self, card: str | PathLike[str] = "", *, header: str | bytes = b"", seed: int | None = None
    ) -> None:
        card_path = card if _cards.is_file(card) else None
        header = header.encode() if isinstance(header, str) else header
        self._start(NativeDecayer(_cards.text(card, seed), card_path, header))

    @classmethod
    def for_file(
        cls, path: str | PathLike[str], card: str | PathLike[str] = "", *, seed: int | None = None
    ) -> Decayer:
        """The decayer that the command would use for a file: with its header, and the poles that its events show."""
        decayer = cls.__new__(cls)
        decayer._start(NativeDecayer.for_file(path, _cards.text(card, seed)))
        return decayer

    def _start(self, native: NativeDecayer) -> None:
        self._native = native
        # Of HepMC3 events before and after their decays, for their cross section.
        self._weight_sums = np.zeros(2)
        self._hepmc_run = _hepmc.SharedRun()

    @property
    def next_event(self) -> int:
        """The number of the next event, which keys its random numbers. A batch that fails leaves it as it was."""
        return self._native.next_event()

    @next_event.setter
    def next_event(self, number: int) -> None:
        self._native.set_next_event(number)

    def decay(self, events: Batch) -> Decayed[Batch]:
        """Decays `Events`, an Awkward array, a pyhepmc event, or one or a list of pylhe's. They are not changed.

        Other threads run meanwhile. Each note and warning is given once, as a `DecayWarning`.
        """
        decayed = self._decay_any(events)
        self._warn(at_end=False)
        return decayed

    def density(self, events: Any) -> Densities:
        """The spin states from which `decay` would start on these events."""
        return Densities(**self._native.density(_as_arrays(events)))

    def weigh(self, events: Any) -> Weights:
        """The weights of events that are decayed already, of any type that `decay` takes."""
        return Weights(*self._native.weigh(_as_arrays(events)))

    def reweight(self, events: Any) -> Reweighted:
        """What `decay` would have added to events that are decayed already."""
        given = _as_arrays(events)
        found = _decayed(given, given.weight, self._native.reweight(given))
        self._warn(at_end=False)
        return Reweighted(found.weights, found.densities)

    def polarimeters(self, events: Any) -> NDArray[np.float64]:
        """A vector for each row of decayed events: a tau's polarimeter vector in its rest frame, and else zero.

        The shape is (rows, 3), with the rows of all events in turn. A pyhepmc event's rows are its particles.
        """
        given = _hepmc.as_rows(events) if _is_from("pyhepmc", events) else _as_arrays(events)
        return self._native.polarimeters(given).reshape(-1, 3)

    def summary(self) -> dict[str, Any]:
        """The run so far: `events`, `treatments`, `rescues`, `channels`, `parameters`, `assumptions`, `notes`
        and `warnings`."""
        self._warn(at_end=True)
        return self._native.summary()

    def _decay_any(self, events: Any) -> Decayed[Any]:
        if _is_from("pyhepmc", events):
            return self._decay_hepmc(events)
        given = _as_arrays(events)
        if not (isinstance(events, Events) or _is_from("awkward", events)):
            _les_houches.check_pylhe(events if isinstance(events, (list, tuple)) else [events])
        columns, results = self._native.decay(given)
        factors = results["weight_factors"]
        arrays = from_columns({**columns, "weight": given.weight * factors})
        decayed = _decayed(arrays, arrays.weight, results)
        if isinstance(events, Events):
            return decayed
        named = _les_houches.NamedWeights(factors, decayed.weight_corrections, decayed.weights)
        if _is_from("awkward", events):
            return replace(decayed, events=_les_houches.to_awkward(arrays, events, named))
        if isinstance(events, (list, tuple)):
            return replace(decayed, events=_les_houches.to_pylhe(arrays, events, named) if events else [])
        return replace(decayed, events=_les_houches.to_pylhe(arrays, [events], named)[0])

    def _decay_hepmc(self, event: Any) -> Decayed[Any]:
        text, results = self._native.decay_text(_hepmc.to_text(event))
        weight, factor = event.weights[0] if event.weights else 1.0, results["weight_factors"][0]
        self._weight_sums += (weight, weight * factor)
        before, after = self._weight_sums
        # Weights of both signs can cancel.
        mean_factor = after / before if abs(before) > 1e-6 * abs(weight) else factor
        decayed = _decayed(_hepmc.from_text(text, mean_factor), weight * factor, results)
        self._hepmc_run.adopt(decayed.events, decayed.weight_corrections, decayed.weights)
        return decayed

    def _warn(self, at_end: bool) -> None:
        for remark in self._native.new_remarks(at_end):
            warnings.warn(remark.removeprefix("warning: "), DecayWarning, stacklevel=3)


def _decayed(events: Any, final_weights: Any, results: dict[str, Any]) -> Decayed[Any]:
    weights = {name: final_weights * ratios for name, ratios in results["ratios"].items()}
    densities = Densities(**results["densities"]) if results["densities"] else None
    return Decayed(events, results["branching_factors"], weights, results["corrections"], densities)


def _as_arrays(events: Any) -> Events:
    if isinstance(events, Events):
        return events
    if _is_from("awkward", events):
        return _les_houches.from_awkward(events)
    if _is_from("pyhepmc", events):
        return from_columns(NativeReader.of_text(_hepmc.to_text(events)).read(1))
    batch = events if isinstance(events, (list, tuple)) else [events]
    if not all(_is_from("pylhe", event) and hasattr(event, "particles") for event in batch):
        raise TypeError("give Events, an Awkward array, one or a list of pylhe's events, or a pyhepmc event")
    return _les_houches.from_pylhe(batch)


def _is_from(package: str, value: object) -> bool:
    """Without importing it, since each of them is optional."""
    return any(kind.__module__.partition(".")[0] == package for kind in type(value).__mro__)
