"""Runs spindecay where MadGraph5_aMC@NLO would run MadSpin.

`spindecay madgraph enable` made this folder, which hides the module of the same name beside it.
`spindecay madgraph disable` brings MadSpin back.

It runs in MadGraph's own Python, which may be as old as 3.7.
"""

from __future__ import annotations

import gzip
import logging
import sys
from pathlib import Path
from typing import Any

from madgraph.various.banner import Banner

from . import program
from .card import Card, Failure

logger = logging.getLogger("madgraph.spindecay")
MULTICORE = 2


class _MadGraphSettings:
    """Takes the options that MadGraph hands to MadSpin for generating code."""

    def __init__(self) -> None:
        self.options: dict[str, Any] = {}

    def exec_cmd(self, line: str, **flags: bool) -> None:
        """spindecay generates no code, so the `set` commands that repeat those options have nothing to change."""

    def threads(self) -> int:
        return int(self.options.get("nb_core") or 1) if self.options.get("run_mode") == MULTICORE else 1


class MadSpinInterface:
    """What MadGraph's `decay_events` and the script `MadSpin/madspin` use of the class of this name."""

    def __init__(self, event_path: str | None = None) -> None:
        self._event_path = event_path
        # A run of MadGraph sets these.
        self.mg5cmd = _MadGraphSettings()
        self.mother: Any = None
        # It reads these afterwards. No event is dropped, so the efficiency is 1 and adds no error.
        self.me_run_name = ""
        self.banner: Any = None
        self.cross = 0.0
        self.error = 0.0
        self.efficiency = 1.0
        self.err_branching_ratio = 0.0

    def import_command_file(self, path: str) -> None:
        """Runs a card."""
        try:
            self._decay(Card(Path(path).read_text("utf-8", "surrogateescape").splitlines()), path)
        except (Failure, OSError) as failure:
            if self.mother is None:
                sys.exit(_message(failure))
            # MadGraph stops the run for this class, without asking the user to report a bug.
            raise self.mother.InvalidCmd(_message(failure)) from None

    def cmdloop(self) -> None:
        """Runs the card on standard input."""
        if sys.stdin.isatty():
            print("spindecay is in MadSpin's place. Type a card, and end it with Ctrl-D.")
        try:
            self._decay(Card(sys.stdin), "standard input")
        except (Failure, OSError) as failure:
            # The script discards any exception from here.
            print(_message(failure), file=sys.stderr)

    def run_cmd(self, line: str, **flags: bool) -> None:
        """The script calls this only to quit, and nothing is left open."""

    exec_cmd = run_cmd

    def _decay(self, card: Card, card_name: str) -> None:
        name = self._event_path or card.event_file
        if name is None:
            raise Failure(f"spindecay: error: {card_name} has no `import FILE` line")
        if not card.has_launch:
            raise Failure(f"spindecay: error: {card_name} has no `launch` line")
        events = _existing(name)
        output = _decayed(events)
        summary = program.decay(events, output, card.text(), card_name, self.mg5cmd.threads())
        logger.log(logging.WARNING if summary.has_warnings else logging.INFO, "%s", summary.text)
        card.keep_decays()
        if self.mother is not None:
            with gzip.open(output, "rt", encoding="utf-8", errors="replace") as lines:
                self.banner = Banner(lines)
            self.cross, self.error = self.banner.get_cross(witherror=True)
            self.me_run_name = card.run_name


def _existing(name: str) -> Path:
    """MadGraph zips and unzips its event files as it goes, so a card may name either form."""
    other = name[: -len(".gz")] if name.endswith(".gz") else f"{name}.gz"
    return Path(other if Path(other).exists() and not Path(name).exists() else name).absolute()


def _decayed(events: Path) -> Path:
    """Where MadSpin would write."""
    name = events.stem if events.suffix == ".gz" else events.name
    stem, ending, rest = name.partition(".lhe")
    return events.with_name(f"{stem}_decayed{ending or '.lhe'}{rest}.gz")


def _message(failure: Failure | OSError) -> str:
    return str(failure) if isinstance(failure, Failure) else f"spindecay: error: {failure}"
