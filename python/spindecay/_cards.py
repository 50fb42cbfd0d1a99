"""A `card` argument is a card's text or its file."""

from __future__ import annotations

import os
from pathlib import Path

from ._errors import Error


def is_file(card: str | os.PathLike[str]) -> bool:
    """Every useful line of a card has a space, so a lone word is a file's name even if there is no such file."""
    return not isinstance(card, str) or len(card.split()) == 1 or os.path.isfile(card)


def text(card: str | os.PathLike[str], seed: int | None) -> str:
    try:
        lines = Path(card).read_text("utf-8", "replace") if is_file(card) else str(card)
    except OSError as error:
        raise Error(f"cannot read the card {card}: {error.strerror}") from error
    return lines if seed is None else f"{lines}\nset seed {seed}"
