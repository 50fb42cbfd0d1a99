"""Stands for the script MadSpin/madspin: script.py CARD, or script.py < CARD."""

import sys

from MadSpin.interface_madspin import MadSpinInterface

shell = MadSpinInterface()
if sys.argv[1:]:
    shell.import_command_file(sys.argv[1])
    shell.run_cmd("quit")
else:
    shell.cmdloop()
