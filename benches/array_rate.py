"""The rate of array decays from Python, beside the C interface's on the same events and in the same library.

    python3 benches/array_rate.py

The extension module holds the C functions too, so `array_rate.c` is linked against it. Times are CPU times.
"""

import ctypes
import gzip
import statistics
import subprocess
import tempfile
import time
from pathlib import Path

import spindecay

HERE = Path(__file__).resolve().parent
CARD = "decay t > w+ b, w+ > l+ vl; decay t~ > w- b~, w- > l- vl~; decay w+ > l+ vl; decay w- > l- vl~"
EVENTS, ROUNDS = 10_000, 21


def compare(host: ctypes.CDLL, sample: str, card: str) -> None:
    head, _, rest = gzip.decompress((HERE / f"events/{sample}.lhe.gz").read_bytes()).partition(b"<event>")
    body = b"<event>" + rest.rpartition(b"</event>")[0] + b"</event>\n"
    with tempfile.NamedTemporaryFile() as file:
        file.write(head + body * (EVENTS // body.count(b"<event>") + 1) + b"</LesHouchesEvents>\n")
        file.flush()
        events = next(spindecay.read(file.name, EVENTS))
    decayer, handle = spindecay.Decayer(card, header=head), ctypes.c_void_p()
    assert host.spindecay_new_with_header(head, card.encode(), ctypes.byref(handle)) == 0
    columns = [events.counts, events.pdg, events.status, events.mothers, events.colours, events.momenta]
    times = []
    for _ in range(ROUNDS):
        start = time.process_time()
        assert host.decay_all(handle, len(events), *(column.ctypes for column in columns)) == 0
        middle = time.process_time()
        decayer.decay(events)
        times.append((middle - start, time.process_time() - middle))
    in_c, in_python = (EVENTS / statistics.median(own) for own in zip(*times))
    ratio = statistics.median(c / python for c, python in times)
    print(f"| {sample} | {card.rpartition(' ')[2]} | {in_c:.0f} | {in_python:.0f} | {ratio:.0%} |")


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
            compare(host, sample, f"{CARD}; set spinmode {mode}")


if __name__ == "__main__":
    main()
