"""The quick-start sample, and what the installed command makes of it."""

import json
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pytest

ROOT = Path(__file__).parents[2]
SAMPLE = ROOT / "examples/quickstart.lhe.gz"
CARD = "decay t > w+ b, w+ > e+ ve\ndecay t~ > w- b~, w- > j j\n"
COMMAND = Path(sys.executable).with_name("spindecay")
Command = Callable[[Path, str], tuple[Path, dict[str, Any]]]


@pytest.fixture
def command(tmp_path: Path) -> Command:
    """Decays a file with CARD and seed 7, and returns the output and the summary."""

    def run(source: Path, name: str) -> tuple[Path, dict[str, Any]]:
        (tmp_path / "card").write_text(CARD)
        options = ["--card", str(tmp_path / "card"), "--seed", "7", "--json", "-"]
        summary = subprocess.check_output([COMMAND, "decay", source, "-o", tmp_path / name, *options])
        return tmp_path / name, json.loads(summary)

    return run
