"""Takes a file of decayed single tops through a parton shower and FastJet."""

import os
import subprocess
import sys
from pathlib import Path

SOURCES = Path(__file__).parent / "shower"


class Shower:
    """One of the programs in shower/, joined to jets.cpp."""

    def __init__(self, name: str, command: list[str | Path], work: Path) -> None:
        self.name, self.command, self.jets, self.log = name, command, work / "jets", work / "shower.log"
        flags = subprocess.check_output(["fastjet-config", "--cxxflags"], text=True).split()
        prefix = subprocess.check_output(["fastjet-config", "--prefix"], text=True).strip()
        # `fastjet-config --libs` would also ask for the tools library, which Debian packages apart.
        libraries = [f"-L{prefix}/lib", f"-Wl,-rpath,{prefix}/lib", "-lfastjet"]
        subprocess.run(["g++", "-O2", *flags, SOURCES / "jets.cpp", *libraries, "-o", self.jets], check=True)

    def run(self, source: Path, target: Path) -> None:
        """Appends the showered events to `target`."""
        reading, writing = os.pipe()
        with target.open("ab") as out, self.log.open("w") as log:
            jets = subprocess.Popen([self.jets], stdin=reading, stdout=out)
            os.close(reading)
            command = [*self.command, source, f"/dev/fd/{writing}"]
            shower = subprocess.run(command, pass_fds=[writing], stdout=log, stderr=log, check=False)
            os.close(writing)
            if jets.wait() or shower.returncode:
                sys.exit(f"{self.log.read_text()[-2000:]}\n{self.name} or the jet finder failed")


def herwig(folder: Path, work: Path) -> Shower:
    objects = sorted(folder.glob("*herwig*.[oa]"))
    if not objects or not (folder / "HERWIG65.INC").exists():
        sys.exit(f"{folder} must hold HERWIG65.INC and the compiled HERWIG 6.5, such as herwig6521.o")
    program = work / "herwig"
    subprocess.run(
        ["gfortran", "-O1", f"-I{folder}", SOURCES / "herwig.f", objects[0], "-o", program], check=True
    )
    return Shower("HERWIG 6", [program], work)


def pythia(work: Path) -> Shower:
    return Shower("Pythia 8", [sys.executable, SOURCES / "pythia.py"], work)
