"""The card's weights and the density matrices."""

import subprocess
from pathlib import Path

import numpy as np
import pyhepmc
import pylhe
import pytest
import spindecay
from conftest import COMMAND, SAMPLE
from spindecay import Decayer, Events

CARD = """decay t > w+ b, w+ > e+ ve; decay t~ > w- b~, w- > mu- vm~; set write_density true
set keep_weight_for_polarization_fermion [+,-]; set reweight wide width_t=3"""
NAMES = ["wide", "ms_pol_interference", *(f"ms_pol_6:{a}_-6:{b}" for a in "+-" for b in "+-")]


def test_weights_are_those_that_pylhe_reads_from_the_commands_file(tmp_path: Path) -> None:
    (tmp_path / "card").write_text(CARD)
    subprocess.check_call(
        [COMMAND, "decay", SAMPLE, "-o", tmp_path / "out.lhe", "--card", tmp_path / "card", "-q"]
    )
    written = list(pylhe.LHEFile.fromfile(tmp_path / "out.lhe").events)
    decayed = Decayer.for_file(SAMPLE, CARD).decay(next(spindecay.read(SAMPLE)))
    given = list(pylhe.LHEFile.fromfile(SAMPLE).events)[:20]
    objects = Decayer.for_file(SAMPLE, CARD).decay(given).events
    assert list(decayed.weights) == NAMES
    for name in NAMES:
        expected = [event.weights[name] for event in written]
        np.testing.assert_allclose(decayed.weights[name], expected, rtol=1e-6, atol=1e-9)
        np.testing.assert_allclose(
            [event.weights[name] for event in objects], expected[:20], rtol=1e-6, atol=1e-9
        )


def test_a_hepmc_event_gets_the_weights_by_name(tmp_path: Path) -> None:
    subprocess.check_call(
        [COMMAND, "decay", SAMPLE, "-o", tmp_path / "in.hepmc", "--decay", "z > e+ e-", "-q"]
    )
    with pyhepmc.open(tmp_path / "in.hepmc") as file:
        decayed = Decayer(f"set mass_t 175; {CARD}").decay(file.read())
    assert [decayed.events.weight(name) for name in NAMES] == pytest.approx(
        [decayed.weights[name][0] for name in NAMES]
    )
    assert sum(decayed.weights[name][0] for name in NAMES[1:]) == pytest.approx(decayed.events.weights[0])


def test_densities_with_and_without_a_decay() -> None:
    events, decayer = next(spindecay.read(SAMPLE, 200)), Decayer.for_file(SAMPLE, CARD)
    alone, decayed = decayer.density(events), decayer.decay(events).densities
    assert decayed is not None and np.array_equal(alone.matrices(), decayed.matrices())
    assert np.array_equal(alone[7], alone.matrices()[7]) and list(alone.pdg[:2]) == [6, -6]
    np.testing.assert_allclose(np.trace(alone.matrices(), axis1=1, axis2=2), 1)
    assert Decayer.for_file(SAMPLE, CARD.replace("true", "false")).decay(events).densities is None


def test_gluons_make_a_singlet_at_threshold() -> None:
    rows: list[list[float]] = [
        [0, 0, 175, 175, 0],
        [0, 0, -175, 175, 0],
        [0.06, 0, 0.08, 175, 175],
        [-0.06, 0, -0.08, 175, 175],
    ]
    matrix = Decayer("set mass_t 175").density(Events([21, 21, 6, -6], [-1, -1, 1, 1], [rows]))[0]
    # The antitop's axes are the top's, turned by π about x'.
    singlet = np.array([1, 0, 0, -1]) / np.sqrt(2)
    np.testing.assert_allclose(matrix, np.outer(singlet, singlet), atol=1e-3)


@pytest.mark.filterwarnings("ignore:note")
def test_polarimeter_vectors_are_those_that_the_command_writes(tmp_path: Path) -> None:
    card = "decay t > w+ b, w+ > ta+ vt; decay ta+; set write_polarimeters true"
    spindecay.decay_file(SAMPLE, tmp_path / "out.hepmc", card=card)
    decayer = Decayer.for_file(SAMPLE, card)
    events = decayer.decay(next(spindecay.read(SAMPLE, 20))).events
    vectors = decayer.polarimeters(events)
    assert not vectors[events.pdg != -15].any()
    with pyhepmc.open(tmp_path / "out.hepmc") as file:
        for vector, event in zip(vectors[events.pdg == -15], file):
            written = np.array(event.attributes["spindecay_polarimeters"].astype(str).split()[1:], float)
            np.testing.assert_allclose(vector, written, atol=1e-6)
            is_tau = [particle.pid == -15 for particle in event.particles]
            np.testing.assert_allclose(decayer.polarimeters(event)[is_tau], [written], atol=1e-3)
