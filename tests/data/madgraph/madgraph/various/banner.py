"""Stands for MadGraph's reader of a file's head, for files with one process."""

from collections.abc import Iterator


class Banner:
    def __init__(self, lines: Iterator[str]) -> None:
        next(line for line in lines if line.startswith("<init>"))
        _beams, self.process = next(lines), next(lines).split()

    def get_cross(self, witherror: bool) -> tuple[float, float]:
        return float(self.process[0]), float(self.process[1])
