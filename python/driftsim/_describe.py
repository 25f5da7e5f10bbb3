"""Tells the simulator what a class is: its name, its keys, the events that it wants and its properties."""

from __future__ import annotations

import re

from ._bodies import Fields
from ._keys import assignments, declared_keys
from ._node import Node
from ._properties import describe_properties
from ._protocol import Protocol
from ._router import Router

# The event that brings work from each table of a scenario. A class that does not handle it ignores the table.
_WORKLOADS = {"content": "demand", "messages": "created", "clients": "call"}


def name_of(cls: type[Node]) -> str:
    """The value of protocol.name: RicartAgrawala is ricart-agrawala."""
    return re.sub(r"(?<=[a-z0-9])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])|_", "-", cls.__name__.strip("_")).lower()


def describe(cls: type[Node]) -> Fields:
    library = next(base for base in cls.__mro__ if base.__module__.startswith("driftsim._"))
    _refuse_misspelt_handlers(cls, library)
    wanted = [event for event, method in cls._events.items() if cls._handles(method)]
    observed = [event for event in wanted if getattr(getattr(cls, cls._events[event]), "observes", False)]
    description: Fields = {
        "name": name_of(cls),
        "summary": (cls.__doc__ or "a protocol in Python").strip().partition("\n")[0],
        "kind": cls._kind,
        "keys": declared_keys(cls, library),
        "handles": [event for event in wanted if event not in observed],
        "observes": observed,
        "defaults": assignments(cls.defaults),
        **describe_properties(cls),
    }
    if issubclass(cls, Router):
        description["offer_depends_on"] = cls.offer_depends_on
        if not set(cls.offer_depends_on or ()) <= {"destination", "tickets"}:
            raise TypeError('offer_depends_on is a list that may hold "destination" and "tickets"')
    if issubclass(cls, Protocol):
        description["serves"] = [cls.serves] if isinstance(cls.serves, str) else list(cls.serves)
        description["ignoring"] = [table for table, event in _WORKLOADS.items() if event not in wanted]
        if "demand" not in wanted:
            # The paper's three hours and warm-up are for content.
            description["defaults"][:0] = ["content.items=0", "warmup=0", "duration=1m"]
    return description


def _refuse_misspelt_handlers(cls: type[Node], library: type) -> None:
    """A misspelt handler would never be called, and nothing would say so."""
    import difflib  # Only a description needs it, and every run imports this module.

    known = [name for name in dir(library) if name.startswith("on_")]
    for name in dir(cls):
        if name.startswith("on_") and name not in known:
            for near in difflib.get_close_matches(name, known, n=1, cutoff=0.9):
                if getattr(cls, near) is getattr(library, near):
                    raise TypeError(f"{cls.__name__}.{name} is no handler; did you mean {near}?")
