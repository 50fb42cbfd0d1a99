"""The same events through every interface: a UFO model, a polarised header, coupling weights and event groups."""

import json
import os
import subprocess
import warnings
from pathlib import Path
from typing import Any

import numpy as np
import pytest
import spindecay
from conftest import COMMAND, ROOT

HEADER = """<LesHouchesEvents version="3.0">
<header>
<MG5ProcCard>
import model exotic
generate e- e+ > v{0} v{0}
</MG5ProcCard>
<initrwgt>
<weightgroup name="mg_reweighting">
<weight id="input">set param_card new 1 0.3</weight>
</weightgroup>
</initrwgt>
</header>
<init>
11 -11 500 500 0 0 0 0 -4 1
1 0.01 1 1
</init>
"""
CARD = f"""set model_path {ROOT / "tests/data/models"}
decay v > e+ e-
set seed 7
set reweight weaker cosine=0.8
set reweight stronger cosine=0.1
"""
WEIGHTS = ["weaker", "stronger"]
# The number of events in each group, with 0 for an event that is in none.
GROUPS = [0, 2, 0, 0, 3, 2, 0] * 6
Member = dict[str, Any]


def event_text(cosine: float, weight: float, lifetime: float) -> str:
    px, pz = 400 * np.sqrt(1 - cosine**2), 400 * cosine
    return f"""<event>
4 1 {weight} 100 0.0078 0.1
11 -1 0 0 0 0 0 0 500 500 0 0 9
-11 -1 0 0 0 0 0 0 -500 500 0 0 9
32 1 1 2 0 0 {px:.12f} 0 {pz:.12f} 500 300 {lifetime} 9
32 1 1 2 0 0 {-px:.12f} 0 {-pz:.12f} 500 300 0 9
<rwgt><wgt id="input">{weight}</wgt></rwgt>
</event>
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory: pytest.TempPathFactory) -> Path:
    text = HEADER
    for index, (size, cosine) in enumerate(zip(GROUPS, np.linspace(-0.8, 0.8, len(GROUPS)))):
        members = "".join(event_text(cosine + 0.01 * member, 3.0 - 2 * member, 0) for member in range(size))
        text += f"<eventgroup>\n{members}</eventgroup>\n" if size else event_text(cosine, 1, index % 2 * 7)
    folder = tmp_path_factory.mktemp("hosts")
    (folder / "events.lhe").write_text(text + "</LesHouchesEvents>\n")
    (folder / "card").write_text(CARD)
    return folder


@pytest.fixture(scope="module")
def expected(folder: Path) -> list[Member]:
    """What the command writes, read without the package."""
    subprocess.check_call(
        [COMMAND, "decay", "events.lhe", "-o", "out.lhe", "--card", "card", "-q"], cwd=folder
    )
    weigh = [str(COMMAND), "weigh", "out.lhe", "--set", f"model_path={ROOT / 'tests/data/models'}"]
    spin_weights = np.loadtxt(subprocess.check_output(weigh, cwd=folder, text=True).splitlines())[:, 1]
    members = []
    for text, spin_weight in zip((folder / "out.lhe").read_text().split("<event>\n")[1:], spin_weights):
        head, *lines = text.splitlines()
        weight = float(head.split()[2])
        ratios = [
            float(text.split(f'id="{name}">')[1].split("<")[0]) / weight for name in ["input", *WEIGHTS]
        ]
        rows = np.loadtxt(lines[: int(head.split()[0])])
        members.append(
            {
                "weight": weight,
                "correction": ratios[0],
                "spin_weight": spin_weight,
                "ratios": ratios[1:],
                "reweighted": ratios[1:],
                "rows": rows,
            }
        )
    return members


def assert_agree(found: list[Member], expected: list[Member]) -> None:
    assert len(found) == len(expected) == sum(max(size, 1) for size in GROUPS)
    for key in expected[0]:
        actual, wanted = ([member[key] for member in members] for members in (found, expected))
        np.testing.assert_allclose(actual, wanted, rtol=1e-6, atol=1e-7, err_msg=key)


def test_the_sample_shows_each_feature(expected: list[Member]) -> None:
    first, counter = expected[1:3]
    # A group's members share their decays, which the small change in angle hardly moves.
    assert np.abs(first["rows"] - counter["rows"]).max() < 20
    assert abs(first["weight"] / 3 / expected[0]["weight"] - 1) > 0.01
    assert all(abs(ratio - 1) > 0.01 for ratio in [first["correction"], *first["ratios"]])
    # Each longitudinal vector decays as 1.5 sin²θ, where θ is its lepton's helicity angle.
    for member in expected:
        rows = member["rows"]
        parents = rows[rows[4::2, 2].astype(int) - 1]
        cosines = (2 * rows[4::2, 9] - parents[:, 9]) / np.linalg.norm(parents[:, 6:9], axis=1)
        assert member["spin_weight"] == pytest.approx(np.prod(1.5 * (1 - cosines**2)), rel=1e-5)


@pytest.mark.parametrize("host", ["c", "cpp", "fortran77", "fortran2008", "rust"])
def test_a_compiled_host_agrees_with_the_command(host: str, folder: Path, expected: list[Member]) -> None:
    places = os.environ.get("SPINDECAY_HOST_PROGRAMS")
    if not places:
        pytest.skip("scripts/test builds these programs, and names their folders in SPINDECAY_HOST_PROGRAMS")
    environment = {**os.environ, "PATH": places, "SPINDECAY_CARD": "card"}
    printed = subprocess.check_output([f"host_{host}"], cwd=folder, env=environment, text=True)
    assert_agree([json.loads(line) for line in printed.splitlines()], expected)


def test_python_agrees_with_the_command(folder: Path, expected: list[Member]) -> None:
    decayer = spindecay.Decayer(f"import {folder / 'events.lhe'}\n{CARD}")
    reweighter = spindecay.Decayer.for_file(folder / "events.lhe", CARD)
    found: list[Member] = []
    # The batches cut through the groups.
    for batch in spindecay.read(folder / "events.lhe", batch_size=2):
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", spindecay.DecayWarning)
            decayed = decayer.decay(batch)
            reweighted = reweighter.reweight(decayed.events)
        events = decayed.events
        columns = [events.pdg, events.status, events.mothers, events.colours, events.momenta]
        rows = np.split(np.column_stack([*columns, events.lifetimes, events.spins]), len(events))
        spin_weights = decayer.weigh(events).spin_weight
        found += [
            {
                "weight": weight,
                "correction": decayed.weight_corrections["input"][index],
                "spin_weight": spin_weights[index],
                "ratios": [decayed.weights[name][index] / weight for name in WEIGHTS],
                "reweighted": [reweighted.weights[name][index] / weight for name in WEIGHTS],
                "rows": rows[index],
            }
            for index, weight in enumerate(events.weight)
        ]
    assert_agree(found, expected)
