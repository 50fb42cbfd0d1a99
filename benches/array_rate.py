"""The rate of array decays from Python, beside the C interface's on the same events and in the same library,
and the cost of polarisation weights in C.

    python3 benches/array_rate.py

The extension module holds the C functions too, so `array_rate.c` is linked against it. Times are CPU times.
"""

import ctypes
import gzip
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import spindecay

HERE = Path(__file__).resolve().parent
CARD = "decay t > w+ b, w+ > l+ vl; decay t~ > w- b~, w- > l- vl~; decay w+ > l+ vl; decay w- > l- vl~"
BOSONS = "decay w+ > l+ vl; decay z > l+ l-"
WEIGHTS = "set keep_weight_for_polarization_vector [0,T,+,-]"
EVENTS, ROUNDS = 10_000, 21


def hosts(host: ctypes.CDLL, sample: str, card: str) -> tuple[Callable[[], object], Callable[[], object]]:
    """Each decays the same events: in C, and in Python."""
    head, _, rest = gzip.decompress((HERE / f"events/{sample}.lhe.gz").read_bytes()).partition(b"<event>")
    body = b"<event>" + rest.rpartition(b"</event>")[0] + b"</event>\n"
    with tempfile.NamedTemporaryFile() as file:
        file.write(head + body * (EVENTS // body.count(b"<event>") + 1) + b"</LesHouchesEvents>\n")
        file.flush()
        events = next(spindecay.read(file.name, EVENTS))
    decayer, handle = spindecay.Decayer(card, header=head), ctypes.c_void_p()
    assert host.spindecay_new_with_header(head, card.encode(), ctypes.byref(handle)) == 0
    columns = [events.counts, events.pdg, events.status, events.mothers, events.colours, events.momenta]

    def in_c() -> None:
        assert host.decay_all(handle, len(events), *(column.ctypes for column in columns)) == 0

    return in_c, lambda: decayer.decay(events)


def compare(title: str, first: Callable[[], object], second: Callable[[], object]) -> None:
    times = []
    for _ in range(ROUNDS):
        start = time.process_time()
        first()
        middle = time.process_time()
        second()
        times.append((middle - start, time.process_time() - middle))
    rates = [EVENTS / statistics.median(own) for own in zip(*times)]
    print(f"| {title} | {rates[0]:.0f} | {rates[1]:.0f} | {statistics.median(a / b for a, b in times):.0%} |")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        library, module = f"{folder}/host.so", str(spindecay._native.__file__)
        subprocess.check_call(
            [
                "cc",
                "-O2",
                "-shared",
                "-fPIC",
                f"-I{HERE.parent}/include",
                f"{HERE}/array_rate.c",
                module,
                "-o",
                library,
            ]
        )
        host = ctypes.CDLL(library)
    print("| Sample | spinmode | C, events a second | Python | Ratio |\n|---|---|--:|--:|--:|")
    for sample in ("ttbar", "ttbar_nlo", "ww"):
        for mode in ("auto", "onshell"):
            compare(f"{sample} | {mode}", *hosts(host, sample, f"{CARD}; set spinmode {mode}"))
    print("\n| Sample | spinmode | C, events a second | With 16 weights | Ratio |\n|---|---|--:|--:|--:|")
    for mode in ("auto", "onshell"):
        cards = [f"{BOSONS}; set spinmode {mode}; {more}" for more in ("", WEIGHTS)]
        compare(f"wz | {mode}", *(hosts(host, "wz", card)[0] for card in cards))


if __name__ == "__main__":
    main()
