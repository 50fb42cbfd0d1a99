"""Stands for the end of a gridpack's warm-up, which tries to decay events that it has not made."""

import sys
from contextlib import nullcontext
from types import SimpleNamespace

misc = SimpleNamespace(TMP_variable=lambda *_: nullcontext())


class WarmUp:
    run_name = "run_01"

    def exec_cmd(self, line: str, postcmd: bool) -> None:
        print(line)

    def finish(self) -> None:
        with misc.TMP_variable(self, 'run_name', self.run_name):  # fmt: skip
            sys.exit("there are no events to decay")


WarmUp().finish()
