"""Finds the spindecay command, and runs it."""

from __future__ import annotations

import json
import os
import re
import subprocess
import tempfile
from pathlib import Path
from typing import NamedTuple

from .card import Failure

PACKAGE = Path(__file__).absolute().parent
INSTALLATION = PACKAGE.parent.parent
ENABLE = f"`spindecay madgraph enable {INSTALLATION}`"


class Summary(NamedTuple):
    text: str
    has_warnings: bool


def decay(events: Path, output: Path, card: str, card_name: str, threads: int) -> Summary:
    record = json.loads((PACKAGE / "spindecay.json").read_text("utf-8"))
    _check_version(record["madgraph"])
    command = _working_command(record["command"])
    with tempfile.TemporaryDirectory() as scratch:
        card_file = Path(scratch, "madspin_card.dat")
        card_file.write_text(card, "utf-8", "surrogateescape")
        command += ["decay", str(events), "-o", str(output), "--card", str(card_file)]
        run = _run([*command, "--threads", str(threads), "--json", "-"])
    messages = run.stderr.replace(str(card_file), card_name).strip()
    if run.returncode < 0:
        raise Failure(f"spindecay was ended by signal {-run.returncode}\n{messages}".strip())
    if run.returncode > 0:
        raise Failure(messages or f"spindecay failed with status {run.returncode}")
    return Summary(messages, bool(json.loads(run.stdout)["warnings"]))


def _check_version(enabled: str) -> None:
    """MadGraph can update itself, and would leave this package in place."""
    found = re.search(r"^\s*version\s*=\s*(\S+)", (INSTALLATION / "VERSION").read_text("utf-8"), re.MULTILINE)
    if not found or found[1] != enabled:
        raise Failure(
            f"spindecay: error: MadGraph is no longer the version {enabled} in which spindecay was enabled; "
            f"run {ENABLE} again, or `spindecay madgraph disable {INSTALLATION}`"
        )


def _working_command(recorded: list[str]) -> list[str]:
    """The recorded command or, on a machine where that does not run, the one on the PATH."""
    # A relative path is that of the copy in this package, which moves with the installation.
    candidates = [[str(PACKAGE / recorded[0]), *recorded[1:]]] if recorded else []
    faults = []
    for command in [*candidates, ["spindecay"]]:
        try:
            run = _run([*command, "--version"])
        except OSError as error:
            faults.append(f"{' '.join(command)}: {error.strerror}")
            continue
        if run.returncode == 0:
            return command
        faults.append(f"{' '.join(command)}: {run.stderr.strip() or f'status {run.returncode}'}")
    raise Failure(
        f"spindecay: error: the command does not run on this machine ({'; '.join(faults)}); "
        f"put a working one on the PATH, or run {ENABLE} again"
    )


def _run(command: list[str]) -> subprocess.CompletedProcess[str]:
    # Standard input may hold MadGraph's own further commands.
    return subprocess.run(
        command,
        stdin=subprocess.DEVNULL,
        capture_output=True,
        encoding="utf-8",
        errors="replace",
        env={**os.environ, "SPINDECAY_MODEL_PATH": _model_path()},
        check=False,
    )


def _model_path() -> str:
    """The folders in which MadGraph seeks a model, followed by the user's own."""
    on_python_path = filter(None, os.environ.get("PYTHONPATH", "").split(os.pathsep))
    folders = [str(INSTALLATION / folder) for folder in ["models", *on_python_path]]
    return os.pathsep.join([*folders, os.environ.get("SPINDECAY_MODEL_PATH", "")])
