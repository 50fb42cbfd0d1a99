"""Stands for the decay step of a MadGraph run: run.py EVENTS CARD."""

import sys

from MadSpin.interface_madspin import MadSpinInterface


class Run:
    class InvalidCmd(Exception):
        pass


step = MadSpinInterface(sys.argv[1])
step.mg5cmd.options.update(run_mode=2, nb_core=2)
step.mg5cmd.exec_cmd("set lhapdf lhapdf-config", printcmd=False)
step.mother = Run()
try:
    step.import_command_file(sys.argv[2])
except Run.InvalidCmd as error:
    sys.exit(f"the run has stopped: {error}")
print(step.me_run_name, step.cross, step.error)
