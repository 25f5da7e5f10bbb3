"""The base class of a router for delay-tolerant networks."""

from __future__ import annotations

from collections.abc import Awaitable, Sequence
from dataclasses import dataclass
from typing import ClassVar, Literal

from ._bodies import Fields, Value, decode, encode
from ._node import Node, UserMessage, finite


@dataclass
class Copy:
    """A user's message at one node."""

    message: UserMessage
    hops: int
    tickets: int
    """The router's own count, such as the copies that may still be made."""
    arrived: float
    state: Value
    """What Router.set_state gave this copy, or the one that it was made from."""
    path: list[int]
    """The nodes that it has been at, from its source to its holder."""


@dataclass
class Neighbour:
    """A node in range."""

    id: int
    summary: Value
    """The latest that its router gave to set_summary, or None."""


def _copy(fields: Fields) -> Copy:
    message = UserMessage(**fields["message"])
    return Copy(message, fields["hops"], fields["tickets"], fields["arrived"], decode(fields["state"]), fields["path"])


class Router(Node):
    """One node's forwarding rule. The carrier stores and sends messages, and delivers one to its addressee unasked.

    The instance outlasts a crash, as the buffer does.
    """

    offer_depends_on: ClassVar[Sequence[Literal["destination", "tickets"]] | None] = None
    """All that offer reads of a copy, if that is so little. It is then asked about one copy for all that are alike."""

    _kind = "router"
    _events: ClassVar = {
        **{name: name for name in ("offer", "accept", "tickets", "split", "delivery_priority", "evict")},
        **{name: f"on_{name}" for name in ("meet", "part", "stored", "sent", "delivered", "wake")},
    }

    def offer(self, copy: Copy, to: Neighbour) -> bool | float | Awaitable[bool | float] | None:
        """Whether to send a copy to a neighbour that lacks it. A number says yes, and the highest goes first.

        It is asked again whenever a transfer could start, so it should change nothing.
        """
        return False

    def accept(self, copy: Copy) -> bool | Awaitable[bool]:
        """Whether to take a copy that is for someone else."""
        return True

    def tickets(self, copy: Copy) -> int:
        """The tickets that a message created here starts with."""
        return 1

    def split(self, copy: Copy, to: Neighbour) -> tuple[int, int]:
        """The tickets that the sender keeps, and those that it gives. A sender that keeps none deletes its copy."""
        return copy.tickets, copy.tickets

    def delivery_priority(self, copy: Copy) -> float:
        """Orders the copies whose addressee is a neighbour. The highest goes first."""
        return 0

    def evict(self, incoming: Copy) -> Copy | Awaitable[Copy | None] | None:
        """The copy to drop while one does not fit: one of self.copies, incoming itself, or None for storage.eviction."""
        return None

    def on_start(self) -> None:
        """The node enters the network, or returns to it."""

    def on_meet(self, neighbour: Neighbour) -> None:
        """A link has come up, and the neighbour's summary is known."""

    def on_part(self, neighbour: Neighbour) -> None:
        """That link has gone down."""

    def on_stored(self, copy: Copy) -> None:
        """A copy has entered the buffer."""

    def on_sent(self, copy: Copy, to: Neighbour) -> None:
        """A copy has reached a neighbour."""

    def on_delivered(self, copy: Copy) -> None:
        """The first copy of a message for this node has arrived."""

    def on_wake(self) -> None:
        """The time of wake_after has come."""

    @property
    def copies(self) -> list[Copy]:
        """The buffer, beginning with the next copy to go by storage.eviction."""
        return [_copy(fields) for fields in self._ask("copies")]

    def set_summary(self, summary: Value, size: int | None = None) -> None:
        """Sets what neighbours are told of this router. It takes size bytes on the air, or as many as in JSON."""
        self._do({"do": "set_summary", "body": encode(summary), "size": size})

    def set_state(self, copy: Copy, state: Value) -> None:
        """Gives a held copy a value of the router's own, which travels with the copies that are made of it."""
        self._do({"do": "set_state", "message": copy.message.number, "body": encode(state)})
        copy.state = state

    def delete(self, copy: Copy) -> None:
        """Removes a copy from the buffer."""
        self._do({"do": "delete", "message": copy.message.number})

    def acknowledge(self, copy: Copy) -> None:
        """Records that a message needs no more carrying. The news spreads, and deletes its copies."""
        self._do({"do": "acknowledge", "message": copy.message.number})

    def wake_after(self, seconds: float) -> None:
        """Asks for one call of on_wake, in place of any that is still due."""
        self._do({"do": "wake_after", "value": finite(seconds)})

    def _prepare(self) -> None:
        # The simulator sends a neighbour's summary only when it has changed.
        self._summaries: dict[int, Value] = {}

    def _handle(self, event: Fields) -> Value:
        arguments: list[Copy | Neighbour] = [_copy(event["copy"])] if "copy" in event else []
        if "neighbour" in event:
            neighbour = event["neighbour"]
            if "summary" in event:
                self._summaries[neighbour] = decode(event["summary"])
            arguments.append(Neighbour(neighbour, self._summaries.get(neighbour)))
        return getattr(self, self._events.get(event["event"], "on_start"))(*arguments)

    def _returned(self, event: Fields, value: Value) -> None:
        kind, value = event["event"], value.item() if hasattr(value, "dtype") else value
        if kind == "offer":
            value = None if value is None or value is False else 0.0 if value is True else finite(value)
        elif kind == "accept":
            value = bool(value)
        elif kind == "split":
            kept, given = value
            value = [int(kept), int(given)]
        elif kind == "evict":
            value = None if value is None else value.message.number
        elif kind not in ("tickets", "delivery_priority"):
            return
        self._do({"do": "return", "body": value})
