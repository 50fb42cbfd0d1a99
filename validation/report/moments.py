#!/usr/bin/env python3
"""Compares a report's JSON with what the reference tool moments.py prints for the same file.

compare_moments.py REPORT.json MOMENTS.json [--back-to-back]

With --back-to-back nothing recoils against the resonances, so the tool's frame is also their own.
"""

import json
import sys
from itertools import product
from pathlib import Path

# The tool rounds to six decimals, before a factor of up to 9.
TOLERANCE = 1e-5
# It gives the antitop an r of its own, which is opposite to the report's.
ANTITOP_SIGN = {"k": 1, "r": -1, "n": 1}

# The report's number, the tool's moment, and the factor and offset that turn the second into the first.
Relation = tuple[str, str, float, float]


def in_any_sample() -> list[Relation]:
    relations: list[Relation] = [("ttbar.partonic.D", "t tbar cos(phi)", -3, 0)]
    for a, b in product("krn", repeat=2):
        relations.append((f"ttbar.partonic.C_{a}{b}", f"t {a} * tbar {b}", -9 * ANTITOP_SIGN[b], 0))
    for a in "krn":
        relations.append((f"ttbar.partonic.B1_{a}", f"t {a}", 3, 0))
        relations.append((f"ttbar.partonic.B2_{a}", f"tbar {a}", 3 * ANTITOP_SIGN[a], 0))
    return relations + [(f"{top}.w.f_0", f"{top} cos*^2", -5, 2) for top in ("t", "tbar")]


def without_recoil() -> list[Relation]:
    relations: list[Relation] = [
        ("ttbar.D", "t tbar cos(phi)", -3, 0),
        ("ttbar.C_beam", "t z * tbar z", -9, 0),
    ]
    for a, b in ("kk", "rr", "nn", "rn", "nr"):
        relations.append((f"ttbar.C_{a}{b}", f"t {a} * tbar {b}", -9 * ANTITOP_SIGN[b], 0))
    relations += [("ttbar.B1_k", "t k", 3, 0), ("ttbar.B2_k", "tbar k", 3, 0)]
    for a in "rn":
        relations.append((f"ttbar.B1_{a}", f"t {a} sign(k_z)", 3, 0))
        relations.append((f"ttbar.B2_{a}", f"tbar {a} sign(k_z)", -3 * ANTITOP_SIGN[a], 0))
    relations += [(f"{w}.f_0", f"{w} k^2", -5, 2) for w in ("w+", "w-")]
    return [*relations, ("boson_pair.cos_theta_1_cos_theta_2", "w+ k * w- k", 1, 0)]


def main(report: str, reference: str, *flags: str) -> int:
    numbers = json.loads(Path(report).read_text())["files"][0]["numbers"]
    moments = json.loads(Path(reference).read_text())
    relations = in_any_sample() + (without_recoil() if "--back-to-back" in flags else [])
    differences = {}
    for name, moment, factor, offset in relations:
        if moment in moments:
            (value, error), ours = moments[moment], numbers[name]
            differences[name] = max(
                abs(ours["value"] - factor * value - offset), abs(ours["error"] - abs(factor) * error)
            )
    worst = max(differences, key=lambda name: differences[name])
    print(f"{len(differences)} numbers and errors differ by at most {differences[worst]:.1e} ({worst})")
    return 0 if differences[worst] <= TOLERANCE else 1


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]) if len(sys.argv) > 2 else __doc__)
