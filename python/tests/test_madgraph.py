"""`spindecay madgraph` from pip's command, which is a script and cannot be copied into the installation."""

import gzip
import shutil
import subprocess
import sys
from pathlib import Path

from conftest import CARD, COMMAND, ROOT, SAMPLE


def test_madgraph_finds_the_command_outside_its_environment(tmp_path: Path) -> None:
    shutil.copytree(ROOT / "tests/data/madgraph", tmp_path / "mg")
    shutil.copy(SAMPLE, tmp_path / "events.lhe.gz")
    (tmp_path / "card").write_text(f"{CARD}launch\n")
    subprocess.check_call([COMMAND, "madgraph", "enable", tmp_path / "mg"])
    run = [sys.executable, "mg/run.py", "events.lhe.gz", "card"]
    subprocess.check_call(run, cwd=tmp_path, env={"PATH": str(tmp_path)})
    assert gzip.decompress((tmp_path / "events_decayed.lhe.gz").read_bytes()).count(b"\n -11 ") == 1000
