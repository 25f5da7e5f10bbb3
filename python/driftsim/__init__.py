"""driftsim from Python: run scenarios and sweeps, read their results, and write protocols.

The simulator is a program that is installed with this package. docs/guides/python.md is the manual.
"""

from typing import TYPE_CHECKING

from ._errors import Error, InputError, RunError, ScenarioWarning
from ._keys import Bytes, File, Seconds, key
from ._node import CELLULAR, Item, UserMessage, observer
from ._policy import CacheEvent, Policy
from ._properties import Violation, after_healing, at_end, finding, invariant
from ._protocol import Call, Message, Protocol, Request
from ._router import Copy, Neighbour, Router
from ._rule import Load, Rule

if TYPE_CHECKING:
    from ._client import Figure, Result, Sweep, check, check_transcript, load, run, sweep

__all__ = [
    "CELLULAR",
    "Bytes",
    "CacheEvent",
    "Call",
    "Copy",
    "Error",
    "Figure",
    "File",
    "InputError",
    "Item",
    "Load",
    "Message",
    "Neighbour",
    "Policy",
    "Protocol",
    "Request",
    "Result",
    "Router",
    "Rule",
    "RunError",
    "ScenarioWarning",
    "Seconds",
    "Sweep",
    "UserMessage",
    "Violation",
    "after_healing",
    "at_end",
    "check",
    "check_transcript",
    "finding",
    "invariant",
    "key",
    "load",
    "observer",
    "run",
    "sweep",
]

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        # Every run of a script imports this package, and needs no client.
        if name in __all__:
            from . import _client

            return getattr(_client, name)
        raise AttributeError(f"module 'driftsim' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return __all__
