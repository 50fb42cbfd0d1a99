"""`decay_file`, the command and the example."""

import signal
import subprocess
import sys
from pathlib import Path

import pytest
import spindecay
from conftest import CARD, ROOT, SAMPLE, Command


def test_text_and_files_of_cards_give_the_commands_bytes_and_summary(
    command: Command, tmp_path: Path
) -> None:
    output, summary = command(SAMPLE, "out.lhe")
    expected = output.read_bytes()
    for card in (CARD, str(tmp_path / "card")):
        output.unlink()
        assert spindecay.decay_file(SAMPLE, output, card=card, seed=7) == summary
        assert output.read_bytes() == expected


@pytest.mark.parametrize("threads", [1, 2])
def test_ctrl_c_stops_the_run_and_leaves_no_file(tmp_path: Path, threads: int) -> None:
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt):
        spindecay.decay_file(
            SAMPLE, tmp_path / "out", threads=threads, progress=lambda _: signal.raise_signal(signal.SIGINT)
        )
    signal.signal(signal.SIGINT, handler)
    assert not list(tmp_path.iterdir())


def test_progress_and_warnings_are_shown(tmp_path: Path, capsys: pytest.CaptureFixture[str]) -> None:
    with pytest.warns(spindecay.DecayWarning, match="matched no particle"):
        spindecay.decay_file(SAMPLE, tmp_path / "out", CARD + "decay z > e+ e-", progress=True)
    assert "decaying: " in capsys.readouterr().err


@pytest.mark.parametrize(
    ("card", "words"), [("set sead 1", "`seed`"), ("missing.dat", "cannot read the card")]
)
def test_a_bad_card_is_an_error(tmp_path: Path, card: str, words: str) -> None:
    with pytest.raises(spindecay.Error, match=words):
        spindecay.decay_file(SAMPLE, tmp_path / "out", card)
    with pytest.raises(spindecay.Error, match=words):
        spindecay.Decayer(card)


def test_the_command_does_without_numpy_and_its_threads() -> None:
    subprocess.check_call(
        [sys.executable, "-c", "import sys, spindecay.__main__; assert 'numpy' not in sys.modules"]
    )


def test_the_example_runs(tmp_path: Path) -> None:
    printed = subprocess.check_output([sys.executable, ROOT / "examples/arrays.py", SAMPLE], cwd=tmp_path)
    assert b"1000 positrons" in printed
