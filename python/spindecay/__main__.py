"""The `spindecay` command."""

import signal
import sys

from ._native import run_command


def main() -> int:
    # The command ends itself by the signal, which Python's handler would catch.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return run_command(sys.argv[1:])


if __name__ == "__main__":
    sys.exit(main())
