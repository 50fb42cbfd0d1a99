"""Spin-correlated decays of heavy particles in collider events."""

from importlib import import_module
from typing import TYPE_CHECKING

from ._errors import DecayWarning, Error, EventError
from ._files import Progress, decay_file
from ._native import VERSION as __version__

__all__ = [
    "DecayWarning",
    "Decayed",
    "Decayer",
    "Densities",
    "Error",
    "EventError",
    "Events",
    "Progress",
    "Reweighted",
    "Weights",
    "__version__",
    "decay_file",
    "read",
]

if TYPE_CHECKING:
    from ._decayer import Decayed, Decayer, Reweighted, Weights
    from ._densities import Densities
    from ._events import Events, read
else:
    # The command must not import NumPy, whose threads would take the signals that remove unfinished files.
    def __getattr__(name):
        modules = {
            "Decayed": "._decayer",
            "Decayer": "._decayer",
            "Densities": "._densities",
            "Events": "._events",
            "Reweighted": "._decayer",
            "Weights": "._decayer",
            "read": "._events",
        }
        if name not in modules:
            raise AttributeError(f"module 'spindecay' has no attribute {name!r}")
        return getattr(import_module(modules[name], __name__), name)

    def __dir__():
        return __all__
