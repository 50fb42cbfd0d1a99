"""Exceptions and warnings."""


class Error(Exception):
    """A bad card or file. The message names the line and, in a file, the event."""


class EventError(Error):
    """An event that cannot be decayed: its `number` in the run, and its `index` in the batch."""

    def __init__(self, cause: str, number: int, index: int) -> None:
        super().__init__(cause, number, index)
        self.number, self.index = number, index

    def __str__(self) -> str:
        return f"event {self.number} (index {self.index} in its batch): {self.args[0]}"


class DecayWarning(UserWarning):
    """One of the summary's warnings or, from a `Decayer`, notes."""
