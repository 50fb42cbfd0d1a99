"""The parents' spin density matrices."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True)
class Densities:
    """Each event's production density matrix: `densities[i]`, or `matrices()` for all.

    An event has `counts` parents, whose `rows` (from 0 in their event), `pdg` codes and numbers of `states` are in
    flat arrays. In an index of a matrix, the last parent's state varies fastest. The states are |s, m> with m falling
    from s to -s, in the parent's rest frame as boosts without rotation reach it through that of all outgoing particles.
    There z' is the parent's direction, y' is along z x z', and the phases are Condon and Shortley's.
    """

    counts: NDArray[np.int64]
    dimensions: NDArray[np.int64]
    is_correlated: NDArray[np.bool_]
    rows: NDArray[np.int32]
    pdg: NDArray[np.int32]
    states: NDArray[np.int32]
    entries: NDArray[np.complex128]

    def __len__(self) -> int:
        return len(self.counts)

    def __getitem__(self, event: int) -> NDArray[np.complex128]:
        size, end = self.dimensions[event], self._ends[event]
        return self.entries[end - size * size : end].reshape(size, size)

    def matrices(self) -> NDArray[np.complex128]:
        """With the shape (events, states, states), if all events have as many states."""
        size = self.dimensions.max(initial=1)
        if (self.dimensions != size).any():
            raise ValueError("the events' matrices differ in size; take them one at a time")
        return self.entries.reshape(-1, size, size)

    @cached_property
    def _ends(self) -> NDArray[np.int64]:
        return np.cumsum(self.dimensions**2)
