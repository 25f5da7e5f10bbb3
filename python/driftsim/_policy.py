"""The base class of a caching policy."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar

from ._bodies import Fields, Value
from ._node import Node, finite
from ._protocol import Handled


@dataclass(slots=True)
class CacheEvent:
    """What has happened to an item. A node that the event does not name is None."""

    item: int
    requester: int | None
    server: int | None
    """The node that answered, or CELLULAR."""
    neighbour: int | None
    """The next node toward the requester, or the one that gave the item."""
    hops: int
    """The distance to the requester, or in on_obtained to the server."""
    fits: bool
    """Whether keeping the item would evict nothing."""


class Policy(Node):
    """One node's rule for what to keep. The simulator finds and serves content for it."""

    _kind = "policy"
    _events: ClassVar = {
        name: f"on_{name}"
        for name in ("hit", "missed", "routing", "passing", "obtained", "given", "fetch_failed", "expired", "timer")
    }

    def on_start(self) -> Handled:
        """The node joins the network. keep may place any item now, at no cost."""

    def on_hit(self, event: CacheEvent) -> Handled:
        """The node has answered a requester, which may be itself, from what it holds."""

    def on_missed(self, event: CacheEvent) -> Handled:
        """The node's user wants an item, and the search has begun."""

    def on_routing(self, event: CacheEvent) -> Handled:
        """The node is about to send a request toward the item's origin. It may redirect that."""

    def on_passing(self, event: CacheEvent) -> Handled:
        """The node forwards an item to its requester, and may keep it."""

    def on_obtained(self, event: CacheEvent) -> Handled:
        """An item has come for the user or for fetch, and the node may keep it."""

    def on_given(self, event: CacheEvent) -> Handled:
        """A neighbour has sent an item unasked, and the node may keep it."""

    def on_fetch_failed(self, event: CacheEvent) -> Handled:
        """A fetch got no answer."""

    def on_expired(self, event: CacheEvent) -> Handled:
        """A copy has been discarded, because there is a newer version."""

    def on_timer(self, event: CacheEvent) -> Handled:
        """A timer is due."""

    @property
    def items(self) -> list[int]:
        """The node's copies in ascending order, without its originals."""
        return list(self._ask("items"))

    def keep(self, item: int, worth: Callable[[int], float] | None = None) -> None:
        """Stores the item that the event has brought, and evicts by storage.eviction to make room.

        With worth, it evicts the copies of least worth, and keeps nothing if one of those is worth more than the item.
        """
        action: Fields = {"do": "keep", "item": self._item(item)}
        if worth is not None:
            action["body"] = {str(one): finite(worth(one)) for one in [*self.items, item]}
        self._do(action)

    def drop(self, item: int) -> None:
        """Discards a copy."""
        self._do({"do": "drop", "item": self._item(item)})

    def give(self, item: int, to: int) -> None:
        """Sends a neighbour an item that the node holds or has just been brought."""
        self._do({"do": "give", "item": self._item(item), "to": self._other(to)})

    def fetch(self, item: int) -> None:
        """Asks the origin for an item that no user has asked for, once this handler has returned."""
        self._do({"do": "fetch", "item": self._item(item)})

    def redirect(self, to: int) -> None:
        """In on_routing, tries another node before the origin."""
        self._do({"do": "redirect", "to": self._other(to)})

    def set_timer(self, after: float) -> None:
        """Asks for on_timer after some seconds."""
        self._do({"do": "set_timer", "value": finite(after)})

    def _handle(self, event: Fields) -> Value:
        if event["event"] == "start":
            return self.on_start()
        handler = getattr(self, self._events[event["event"]])
        return handler(
            CacheEvent(event["item"], event["requester"], event["server"], event["neighbour"], event["hops"], event["fits"])
        )
