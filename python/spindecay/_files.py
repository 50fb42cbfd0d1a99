"""The decay of a whole file."""

from __future__ import annotations

import json
import sys
import warnings
from collections.abc import Callable
from os import PathLike
from typing import Any, NamedTuple

from . import _cards, _native
from ._errors import DecayWarning


class Progress(NamedTuple):
    """How far a pass over a file has come. `fraction` is None for a pipe."""

    activity: str
    events: int
    fraction: float | None


def decay_file(
    input: str | PathLike[str],
    output: str | PathLike[str],
    card: str | PathLike[str] = "",
    *,
    seed: int | None = None,
    first_event: int | None = None,
    events: int | None = None,
    threads: int | None = None,
    salvage: bool = False,
    progress: bool | Callable[[Progress], object] | None = None,
) -> dict[str, Any]:
    """Does what `spindecay decay` does, and returns what its `--json` prints.

    `card` is a card's text or its file. `progress` is a function, or whether to show a line on standard error,
    as terminals and notebooks do by default. After Ctrl-C or an error, no file is written or changed.
    """
    if progress is None:
        progress = "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())
    watch = progress if callable(progress) else _show if progress else lambda _: None
    options = {
        "seed": seed,
        "first_event": first_event,
        "events": events,
        "threads": threads,
        "salvage": salvage,
    }
    cards = {"card_file": card, "card": ""} if _cards.is_file(card) else {"card_file": None, "card": card}
    try:
        text = _native.decay_file(input, output, {**options, **cards}, lambda *state: watch(Progress(*state)))
    finally:
        if progress is True:
            _overwrite("")
    summary: dict[str, Any] = json.loads(text)
    for warning in summary["warnings"]:
        warnings.warn(warning["message"], DecayWarning, stacklevel=2)
    return summary


def _show(progress: Progress) -> None:
    part = "" if progress.fraction is None else f", {progress.fraction:.0%}"
    _overwrite(f"{progress.activity}: {progress.events:,} events{part}")


def _overwrite(line: str) -> None:
    print(f"\r{line:50}\r", end="", file=sys.stderr, flush=True)
