"""What NumPy, pyhepmc and pylhe hand over, and what they are handed back."""

import subprocess
from pathlib import Path

import numpy as np
import pyhepmc
import pylhe
import pytest
import spindecay
from conftest import CARD, COMMAND, SAMPLE
from spindecay import Decayer


@pytest.fixture
def hepmc_file(tmp_path: Path) -> Path:
    subprocess.check_call(
        [COMMAND, "decay", SAMPLE, "-o", tmp_path / "in.hepmc", "--decay", "z > e+ e-", "-q"]
    )
    return tmp_path / "in.hepmc"


def test_arrays_may_be_in_any_memory_order() -> None:
    events = next(spindecay.read(SAMPLE, 50))
    expected = Decayer.for_file(SAMPLE, CARD).decay(events).events
    events.colours, events.mothers = np.asfortranarray(events.colours), np.asfortranarray(events.mothers)
    events.momenta = events.momenta[::-1, ::-1].copy()[::-1, ::-1]
    events.pdg = np.repeat(events.pdg, 2)[::2]
    found = Decayer.for_file(SAMPLE, CARD).decay(events).events
    for name, column in vars(expected).items():
        assert np.array_equal(getattr(found, name), column), name

    records = np.zeros(len(events.spins), [("spin", "f8"), ("code", "i4")])
    spins, events.spins = events.spins, records["spin"]
    with pytest.raises(ValueError, match="spins is not aligned"):
        Decayer.for_file(SAMPLE, CARD).decay(events)

    events.spins = spins
    events.colours = events.colours.T
    with pytest.raises(ValueError, match="colours has the shape"):
        Decayer.for_file(SAMPLE, CARD).decay(events)


@pytest.mark.parametrize("weights", ["", "set reweight wide width_t=3"])
def test_decayed_hepmc_events_are_written_without_a_warning(
    weights: str, hepmc_file: Path, capfd: pytest.CaptureFixture[str]
) -> None:
    decayer = Decayer(f"set mass_t 175; {weights}; {CARD}")
    with pyhepmc.open(hepmc_file) as events, pyhepmc.open(hepmc_file.with_name("out.hepmc"), "w") as output:
        decayed = [decayer.decay(event).events for _, event in zip(range(5), events)]
        for event in decayed:
            output.write(event)
    assert "WARNING" not in "".join(capfd.readouterr())
    with pyhepmc.open(hepmc_file.with_name("out.hepmc")) as written:
        assert [event.weights for event in written] == [pytest.approx(event.weights) for event in decayed]


def test_a_hepmc_event_is_weighed_as_its_rows_are(hepmc_file: Path) -> None:
    with pyhepmc.open(hepmc_file) as events:
        event = events.read()
    arrays = next(spindecay.read(SAMPLE, 1))
    decayers = [Decayer.for_file(SAMPLE, CARD) for _ in range(2)]
    np.testing.assert_allclose(decayers[0].density(event)[0], decayers[1].density(arrays)[0], atol=1e-7)
    found = decayers[0].weigh(decayers[0].decay(event).events)
    expected = decayers[1].weigh(decayers[1].decay(arrays).events)
    np.testing.assert_allclose(found.spin_weight, expected.spin_weight, rtol=1e-6)


def test_an_old_pylhe_is_named_as_the_cause() -> None:
    new = next(iter(pylhe.LHEFile.fromfile(SAMPLE).events))
    # Before version 1.0, its events were plain classes.
    fields = {"__module__": "pylhe", "particles": new.particles, "eventinfo": new.eventinfo}
    decayer = Decayer("set mass_t 175")
    with pytest.raises(spindecay.Error, match=r"install pylhe 1\.0 or later"):
        decayer.decay(type("LHEEvent", (), fields)())
    assert decayer.next_event == 1
