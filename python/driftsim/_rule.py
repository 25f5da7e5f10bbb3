"""The base class of a rule that takes the place of the paper's."""

from __future__ import annotations

from collections.abc import Awaitable
from dataclasses import dataclass
from typing import ClassVar

from ._bodies import Fields, Value
from ._node import Node


@dataclass(slots=True)
class Load:
    """What a holder has measured when a copy's storage time is over. Sizes are in bytes."""

    item: int
    served: int
    """What the node has served of this item in the last storage time."""
    served_in_all: int
    """The same over all items."""
    load: float
    """Whichever of the two counts under protocol.budget_mode."""
    budget: float
    """What the paper's rule compares the load with."""
    copies: int
    """How many copies the node has."""


class Rule(Node):
    """Decides what becomes of each copy. Finding, serving and handing over are those of the paper's protocol."""

    DROP: ClassVar[int] = 0
    HAND_OVER: ClassVar[int] = 1
    REPLICATE: ClassVar[int] = 2

    _kind = "rule"
    _events: ClassVar = {"successors": "successors", "answered": "on_answered"}

    def on_start(self) -> None:
        """The run begins, or the node joins the network with a new instance."""

    def successors(self, load: Load) -> int | Awaitable[int]:
        """Returns DROP, HAND_OVER or REPLICATE: the number of neighbours that get the copy."""
        return self.HAND_OVER

    def on_answered(self, server: int | None, hops: int) -> None:
        """A query of this node's user has been answered by a node or by CELLULAR, or with None has failed."""

    def _handle(self, event: Fields) -> Value:
        if event["event"] == "successors":
            return self.successors(Load(**event["load"]))
        if event["event"] == "answered":
            return self.on_answered(event["server"], event["hops"])
        return self.on_start()

    def _returned(self, event: Fields, value: Value) -> None:
        if event["event"] == "successors":
            if value not in (0, 1, 2):
                raise ValueError(f"successors returns DROP, HAND_OVER or REPLICATE, not {value!r}")
            self._do({"do": "return", "body": int(value)})
