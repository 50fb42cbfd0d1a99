"""Made-up events of p p → t t̄ with four jets, each of a different subprocess. They serve only for timing."""

import random

HEAD = b'<LesHouchesEvents version="3.0">\n<init>\n2212 2212 7000 7000 -1 -1 0 0 -4 1\n1 0.1 1 1\n</init>\n'
QUARKS = [1, 2, 3, 4, 5]
# Each is px, py, pz, the energy and the mass. They balance, and no two partons are close.
MOMENTA = [
    (0, 0, 747.5, 747.5, 0),
    (0, 0, -747.5, 747.5, 0),
    (60, 120, 120, 247.5, 169.87127479),
    (-60, -120, -120, 247.5, 169.87127479),
    (200, -100, 200, 300, 0),
    (-200, 100, -200, 300, 0),
    (120, 160, 0, 200, 0),
    (-120, -160, 0, 200, 0),
]


def events(count: int) -> list[bytes]:
    """A subprocess is a list of flavours in the order of the rows."""
    dice = random.Random(1)
    found: dict[tuple[int, ...], None] = {}
    while len(found) < count:
        quarks = dice.choices(QUARKS, k=dice.randint(0, 3))
        outgoing = [*quarks, *(-quark for quark in quarks), *[21] * (6 - 2 * len(quarks))]
        dice.shuffle(outgoing)
        beams = [code if code == 21 else -code for code in outgoing[:2]]
        found[(*beams, 6, -6, *outgoing[2:])] = None
    return [text(codes) for codes in found]


def text(codes: tuple[int, ...]) -> bytes:
    rows = (
        f"{code} {'-1 0 0' if row < 2 else '1 1 2'} 0 0 {' '.join(f'{x:.10e}' for x in momentum)} 0 9\n"
        for row, (code, momentum) in enumerate(zip(codes, MOMENTA))
    )
    return f"<event>\n8 1 1 100 0.0075 0.118\n{''.join(rows)}</event>\n".encode()
