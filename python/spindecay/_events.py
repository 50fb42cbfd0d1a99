"""Batches of events as NumPy arrays."""

from __future__ import annotations

from collections.abc import Iterator
from os import PathLike
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._native import NativeReader


class Events:
    """Les Houches events, with the rows of all of them in flat arrays and `counts` rows in each.

    A row has its `pdg` code, `status` (-1 incoming, 1 outgoing, 2 decayed), two `mothers` counted from 1 in its
    event, two `colours`, `momenta` (px, py, pz, E, m) in GeV, `spins` and `lifetimes`. An event has its `weight`,
    `process_id`, `alpha_s` and place in a fixed-order `group` (0 in none, 1 first, 2 later). Without `counts`,
    `momenta` has the shape (events, rows, 5), and the other arrays are broadcast to it.
    """

    def __init__(
        self,
        pdg: ArrayLike,
        status: ArrayLike,
        momenta: ArrayLike,
        *,
        counts: ArrayLike | None = None,
        mothers: ArrayLike = 0,
        colours: ArrayLike = 0,
        spins: ArrayLike = 9.0,
        lifetimes: ArrayLike = 0.0,
        weight: ArrayLike = 1.0,
        process_id: ArrayLike = 0,
        alpha_s: ArrayLike = 0.0,
        group: ArrayLike = 0,
    ) -> None:
        shape = np.shape(momenta)
        if shape[-1:] != (5,) or len(shape) != (3 if counts is None else 2):
            raise ValueError(
                f"momenta has the shape {shape}, not (events, rows, 5), or (rows, 5) with counts"
            )
        rows = shape[:-1]
        counts = np.full(rows[0], shape[1]) if counts is None else counts
        events = (np.size(counts),)
        self.counts = _column("counts", counts, np.int64, events)
        self.pdg = _column("pdg", pdg, np.int32, rows)
        self.status = _column("status", status, np.int32, rows)
        self.mothers = _column("mothers", mothers, np.int32, rows, 2)
        self.colours = _column("colours", colours, np.int32, rows, 2)
        self.momenta = _column("momenta", momenta, np.float64, rows, 5)
        self.spins = _column("spins", spins, np.float64, rows)
        self.lifetimes = _column("lifetimes", lifetimes, np.float64, rows)
        self.weight = _column("weight", weight, np.float64, events)
        self.process_id = _column("process_id", process_id, np.int32, events)
        self.alpha_s = _column("alpha_s", alpha_s, np.float64, events)
        self.group = _column("group", group, np.int32, events)
        if self.counts.sum() != len(self.pdg):
            raise ValueError(f"counts add up to {self.counts.sum()}, but there are {len(self.pdg)} rows")

    def __len__(self) -> int:
        return len(self.counts)

    def __repr__(self) -> str:
        return f"<Events: {len(self)} events, {len(self.pdg)} rows>"


def _column(name: str, values: ArrayLike, dtype: type, shape: tuple[int, ...], *width: int) -> NDArray[Any]:
    """Copies only what is not in the right form already."""
    try:
        given = (
            np.broadcast_to(values, shape + width)
            if np.shape(values) != shape + width
            else np.asarray(values)
        )
    except ValueError:
        raise ValueError(f"{name} has the shape {np.shape(values)}, not {shape + width}") from None
    column: NDArray[Any] = np.require(np.ascontiguousarray(given, dtype), requirements="A")
    if column.dtype.kind == "i" and given.dtype != column.dtype and not np.array_equal(given, column):
        raise ValueError(f"{name} has values that are not {column.dtype} integers")
    return column.reshape(-1, *width)


def from_columns(columns: dict[str, Any]) -> Events:
    widths = {"mothers": 2, "colours": 2, "momenta": 5}
    return Events(**{**columns, **{name: columns[name].reshape(-1, width) for name, width in widths.items()}})


def read(path: str | PathLike[str], batch_size: int = 10_000) -> Iterator[Events]:
    """Yields the hard processes of a Les Houches or HepMC3 file, with any decays that they have, in batches."""
    if batch_size < 1:
        raise ValueError("batch_size must be at least 1")
    reader = NativeReader(path)
    while events := from_columns(reader.read(batch_size)):
        yield events
