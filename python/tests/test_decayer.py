"""Each kind of event gets the command's decays."""

from pathlib import Path
from typing import Any

import awkward as ak
import numpy as np
import pyhepmc
import pylhe
import pytest
import spindecay
from conftest import CARD, SAMPLE, Command
from spindecay import Decayer, Events

TOP_PAIR = [[0, 0, 185, 185, 0], [0, 0, -185, 185, 0], [36, 0, 48, 185, 175], [-36, 0, -48, 185, 175]]


def top_pairs(count: int) -> Events:
    return Events([21, 21, 6, -6], [-1, -1, 1, 1], np.tile(TOP_PAIR, (count, 1, 1)))


def assert_close(found: Any, expected: Any) -> None:
    np.testing.assert_allclose(found, expected, rtol=1e-7, atol=1e-8)


@pytest.mark.parametrize("batch_size", [1000, 77])
def test_arrays(command: Command, batch_size: int) -> None:
    output, summary = command(SAMPLE, "out.lhe")
    decayer = Decayer.for_file(SAMPLE, CARD, seed=7)
    for batch, expected in zip(spindecay.read(SAMPLE, batch_size), spindecay.read(output, batch_size)):
        decayed = decayer.decay(batch)
        for name, column in vars(expected).items():
            assert_close(getattr(decayed.events, name), column)
        assert_close(decayed.branching_factors, summary["branching_factor"]["mean"])
    assert decayer.summary()["channels"] == summary["channels"]


def test_pylhe_and_awkward(command: Command) -> None:
    events = list(pylhe.LHEFile.fromfile(SAMPLE).events)[:50]
    for event in events:
        event.weights = {"up": 2 * event.eventinfo.weight}
    expected = pylhe.to_awkward(list(pylhe.LHEFile.fromfile(command(SAMPLE, "out.lhe")[0]).events)[:50])
    single, listed, whole = (Decayer.for_file(SAMPLE, CARD, seed=7) for _ in range(3))
    for found in (
        pylhe.to_awkward([single.decay(event).events for event in events]),
        pylhe.to_awkward(listed.decay(events).events),
        whole.decay(pylhe.to_awkward(events)).events,
    ):
        for field in ("id", "status", "mother1", "color1", "m", "spin"):
            assert_close(ak.flatten(found.particles[field]), ak.flatten(expected.particles[field]))
        assert_close(ak.flatten(found.particles.vector.px), ak.flatten(expected.particles.vector.px))
        assert_close(found.eventinfo.weight, expected.eventinfo.weight)
        assert_close(found.weights.up, 2 * expected.eventinfo.weight)


def test_pyhepmc(command: Command, tmp_path: Path) -> None:
    source = tmp_path / "in.hepmc"
    spindecay.decay_file(SAMPLE, source, "decay t > w+ b, w+ > e+ ve; set scale_weights false")
    decayer = Decayer.for_file(source, CARD, seed=7)
    with pyhepmc.open(source) as events, pyhepmc.open(command(source, "out.hepmc")[0]) as references:
        for _, event, expected in zip(range(20), events, references):
            found = decayer.decay(event).events
            assert len(found.particles) == len(expected.particles) > len(event.particles)
            assert_close(
                [p.momentum.px for p in found.particles], [p.momentum.px for p in expected.particles]
            )
            assert_close(found.weights, expected.weights)
            assert_close(found.cross_section.xsec(), expected.cross_section.xsec())
    assert decayer.next_event == 21


def test_an_error_names_the_event_and_uses_up_no_numbers() -> None:
    decayer, events = Decayer("set mass_t 175; set first_event 11"), top_pairs(5)
    events.momenta[14, 0] = np.nan
    with pytest.raises(spindecay.EventError, match=r"event 14 \(index 3") as caught:
        decayer.decay(events)
    assert (caught.value.number, caught.value.index, decayer.next_event) == (14, 3, 11)


def test_a_warning_comes_once() -> None:
    # The first tau of a run would bring a note of its own.
    decayer = Decayer("decay t > b e+ ve; decay t~ > b~ e- ve~")
    with pytest.warns(spindecay.DecayWarning, match="pole is not known"):
        decayer.decay(top_pairs(1))
    decayer.decay(top_pairs(100))


def test_bad_arrays_are_refused() -> None:
    with pytest.raises(ValueError, match="pdg has the shape"):
        Events([21, 21, 6], [-1, -1, 1, 1], [TOP_PAIR])
    with pytest.raises(ValueError, match="not int32 integers"):
        Events([21, 21, 6.5, -6], [-1, -1, 1, 1], [TOP_PAIR])
    with pytest.raises(TypeError, match="give Events"):
        Decayer().decay(np.zeros(3))
    events = top_pairs(2)
    events.counts[0] = 5
    with pytest.raises(ValueError, match="do not agree"):
        Decayer().decay(events)
