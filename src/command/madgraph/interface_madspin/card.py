"""The few things in a MadSpin card that concern MadGraph's run. spindecay itself reads and checks the rest."""

from __future__ import annotations

import os
import re
from pathlib import Path
from typing import Iterable

# Where MadSpin would keep its compiled decays in `ms_dir`, their lines are kept under this name.
KEPT_CARD = "spindecay_card.dat"

EVENT_FILE = re.compile(r"import\s+(?!model\b)(.+)", re.IGNORECASE)
LAUNCH = re.compile(r"launch(?:\s+(?:-n\s*|--name[\s=]+)(\S+))?", re.IGNORECASE)
MS_DIR = re.compile(r"set\s+ms_dir[\s=]+(.+)", re.IGNORECASE)
SEED = re.compile(r"set\s+seed\b.*", re.IGNORECASE)
WORK = re.compile(r"decay\s.*|set\s+onlyhelicity\b.*", re.IGNORECASE)


class Failure(Exception):
    """It ends MadGraph's run, with a whole message."""


class Card:
    def __init__(self, lines: Iterable[str]) -> None:
        self.event_file: str | None = None
        self.has_launch = False
        self.run_name = ""
        self._ms_dir: Path | None = None
        self._has_work = False
        # The commands that do not change from one run to the next.
        self._lasting: list[str] = []
        # One for each line of the card, so that spindecay's messages have the right line numbers.
        self._lines = [self._read_line(line) for line in lines]

    def _read_line(self, line: str) -> str:
        text, sign, comment = line.rstrip("\r\n").partition("#")
        # MadGraph replaces environment variables in every command.
        commands = [self._read_command(command.strip()) for command in os.path.expandvars(text).split(";")]
        return " ".join(filter(None, ["; ".join(filter(None, commands)), sign + comment]))

    def _read_command(self, command: str) -> str:
        """Returns what spindecay is to see of it."""
        event_file, launch, ms_dir = (form.fullmatch(command) for form in (EVENT_FILE, LAUNCH, MS_DIR))
        if event_file:
            self.event_file = os.path.expanduser(event_file[1].strip("'\""))
        elif launch:
            self.has_launch, self.run_name = True, launch[1] or ""
            return "launch"
        elif ms_dir:
            self._ms_dir = Path(ms_dir[1]).expanduser()
            return ""
        elif command and not SEED.fullmatch(command):
            self._lasting.append(command)
            self._has_work |= bool(WORK.fullmatch(command))
        return command

    def text(self) -> str:
        """The card to run. As with MadSpin, one without decays takes those of the last run in its `ms_dir`."""
        text = "".join(f"{line}\n" for line in self._lines)
        if self._has_work:
            return text
        if self._ms_dir and (self._ms_dir / KEPT_CARD).is_file():
            return (self._ms_dir / KEPT_CARD).read_text("utf-8", "surrogateescape") + text
        # On its own spindecay would decay everything, which no card for MadSpin means.
        where = f", and no run of spindecay has left any in {self._ms_dir}" if self._ms_dir else ""
        raise Failure(f"spindecay: error: the card has no `decay` line{where}")

    def keep_decays(self) -> None:
        """Leaves the decays in `ms_dir`. It writes only what is new, since a gridpack may be read-only."""
        if self._ms_dir and self._has_work:
            kept = self._ms_dir / KEPT_CARD
            content = "".join(f"{command}\n" for command in self._lasting).encode("utf-8", "surrogateescape")
            if not kept.is_file() or kept.read_bytes() != content:
                self._ms_dir.mkdir(parents=True, exist_ok=True)
                kept.write_bytes(content)
