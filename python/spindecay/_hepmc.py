"""pyhepmc's events pass as text, so that they are treated exactly as the command treats a file's."""

from __future__ import annotations

import io
from typing import Any

from ._events import Events


def to_text(event: Any) -> bytes:
    from pyhepmc.io import WriterAscii, pyiostream

    buffer = io.BytesIO()
    with pyiostream(buffer) as stream, WriterAscii(stream) as writer:
        writer.write(event)
    return buffer.getvalue()


def from_text(text: bytes, cross_section_factor: float) -> Any:
    from pyhepmc.io import ReaderAscii, pyiostream

    lines = [_scaled(line, cross_section_factor) for line in text.split(b"\n")]
    with pyiostream(io.BytesIO(b"\n".join(lines))) as stream, ReaderAscii(stream) as reader:
        return reader.read()


def as_rows(event: Any) -> Events:
    """All its particles, each with its first mother."""
    per_gev = 1000.0 if event.momentum_unit.name == "MEV" else 1.0
    particles = list(event.particles)
    return Events(
        [particle.pid for particle in particles],
        [particle.status for particle in particles],
        [
            [value / per_gev for value in (*particle.momentum, particle.generated_mass)]
            for particle in particles
        ],
        counts=[len(particles)],
        mothers=[[particle.parents[0].id if particle.parents else 0, 0] for particle in particles],
    )


class SharedRun:
    """Gives decayed events one `GenRunInfo`, since a writer warns of each event that brings another."""

    def __init__(self) -> None:
        self._run: Any = None
        self._contents: object = None

    def adopt(self, event: Any, corrections: dict[str, Any], added: dict[str, Any]) -> None:
        """Also corrects the event's weights and appends the card's. Each value is an array for this one event."""
        from pyhepmc import GenRunInfo

        run = event.run_info or GenRunInfo()
        values = list(event.weights)
        if corrections or added:
            values = values or [1.0]
            names = list(run.weight_names) or ["Default", *map(str, range(1, len(values)))]
            values = [value * corrections.get(name, [1.0])[0] for name, value in zip(names, values)]
            values += [column[0] for column in added.values()]
            run.weight_names = [*names, *added]
        tools = [(tool.name, tool.version, tool.description) for tool in run.tools]
        contents = (
            list(run.weight_names),
            tools,
            {name: str(run.attributes[name]) for name in run.attributes},
        )
        if contents != self._contents:
            self._run, self._contents = run, contents
        event.run_info = self._run
        event.weights = values


def _scaled(line: bytes, factor: float) -> bytes:
    """The line of cross sections has a value and its error, two counts of events, and then further values."""
    if not line.startswith(b"A 0 GenCrossSection "):
        return line
    words = enumerate(line.split())
    return b" ".join(
        word if at in (0, 1, 2, 5, 6) else b"%.16e" % (float(word) * factor) for at, word in words
    )
