"""pylhe's events and Awkward arrays, which have the same names for their fields."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._errors import Error
from ._events import Events

MOMENTUM = ("px", "py", "pz", "e")
OPTIONAL = {"mother1": 0, "mother2": 0, "color1": 0, "color2": 0, "spin": 9.0, "lifetime": 0.0}


@dataclasses.dataclass(frozen=True)
class NamedWeights:
    """What a decay does to them: a factor on all, further ones on some, and new ones."""

    factors: NDArray[Any]
    corrections: dict[str, NDArray[Any]]
    added: dict[str, NDArray[Any]]

    def of_event(self, index: int, old: dict[str, float]) -> dict[str, float]:
        new = {name: float(weight * self.factors[index]) for name, weight in old.items()}
        for name in new.keys() & self.corrections.keys():
            new[name] *= float(self.corrections[name][index])
        return new | {name: float(column[index]) for name, column in self.added.items()}


def _gather(counts: Any, row: Callable[[str], Any], info: Callable[[str], Any] | None) -> Events:
    def stacked(*names: str) -> NDArray[Any]:
        return np.stack([row(name) for name in names], axis=-1)

    about = {"weight": info("weight"), "process_id": info("pid"), "alpha_s": info("aqcd")} if info else {}
    return Events(
        row("id"),
        row("status"),
        stacked(*MOMENTUM, "m"),
        counts=counts,
        mothers=stacked("mother1", "mother2"),
        colours=stacked("color1", "color2"),
        spins=row("spin"),
        lifetimes=row("lifetime"),
        **about,
    )


def _fields(events: Events) -> dict[str, NDArray[Any]]:
    columns = [events.pdg, events.status, *events.momenta.T, *events.mothers.T, *events.colours.T]
    return dict(zip(["id", "status", *MOMENTUM, "m", *OPTIONAL], [*columns, events.spins, events.lifetimes]))


def check_pylhe(events: Sequence[Any]) -> None:
    """Decayed events are built as pylhe's data classes, which came with its version 1.0."""
    if not all(map(dataclasses.is_dataclass, events)):
        import pylhe

        raise Error(
            f"pylhe {pylhe.__version__} is too old to take decayed events back; install pylhe 1.0 or later, "
            "or read the file with spindecay.read"
        )


def from_pylhe(events: Sequence[Any]) -> Events:
    return _gather(
        [len(event.particles) for event in events],
        lambda name: [getattr(particle, name) for event in events for particle in event.particles],
        lambda name: [getattr(event.eventinfo, name) for event in events],
    )


def to_pylhe(decayed: Events, originals: Sequence[Any], named: NamedWeights) -> list[Any]:
    import pylhe

    fields = {name: column.tolist() for name, column in _fields(decayed).items()}
    rows = (pylhe.LHEParticle(**dict(zip(fields, values))) for values in zip(*fields.values()))
    return [
        dataclasses.replace(
            event,
            eventinfo=dataclasses.replace(
                event.eventinfo, nparticles=count, weight=event.eventinfo.weight * factor
            ),
            particles=[next(rows) for _ in range(count)],
            weights=named.of_event(index, event.weights or {}),
            _graph=None,
        )
        for index, (event, count, factor) in enumerate(
            zip(originals, decayed.counts.tolist(), named.factors.tolist())
        )
    ]


def from_awkward(array: Any) -> Events:
    """Takes what `pylhe.to_awkward` makes, or only its lists of particles, with or without their `vector`."""
    import awkward as ak

    lists = array["particles"] if "particles" in array.fields else array
    rows = ak.flatten(lists)

    def row(name: str) -> Any:
        owner = rows["vector"] if name in MOMENTUM and "vector" in rows.fields else rows
        if name in owner.fields:
            return ak.to_numpy(owner[name], allow_missing=False)
        if name not in OPTIONAL:
            raise ValueError(f"the particles have no field {name!r}")
        return np.full(len(rows), OPTIONAL[name])

    info = (lambda name: ak.to_numpy(array["eventinfo", name])) if "eventinfo" in array.fields else None
    return _gather(ak.to_numpy(ak.num(lists)), row, info)


def to_awkward(decayed: Events, original: Any, named: NamedWeights) -> Any:
    import awkward as ak

    fields, has_events = _fields(decayed), "particles" in original.fields
    if "vector" in (original["particles"] if has_events else original).fields:
        fields["vector"] = ak.zip({name: fields.pop(name) for name in MOMENTUM}, with_name="Momentum4D")
    lists = ak.unflatten(ak.zip(fields, with_name="Particle"), decayed.counts)
    if not has_events:
        return lists
    array = ak.with_field(original, lists, "particles")
    if "eventinfo" in array.fields:
        array["eventinfo", "nparticles"], array["eventinfo", "weight"] = decayed.counts, decayed.weight
    old = array["weights"].fields if "weights" in array.fields else []
    weights = {name: array["weights", name] * named.factors * named.corrections.get(name, 1) for name in old}
    weights |= named.added
    return ak.with_field(array, ak.zip(weights, depth_limit=1), "weights") if weights else array
