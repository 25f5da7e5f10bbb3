"""The base class of a caching policy."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar

from ._bodies import Fields, Value, decode, encode
from ._node import Node, finite
from ._protocol import Handled, Message, message_of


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
    to_requester: int
    to_server: int
    """The hops to the two ends of the request's way, as far as they are known."""
    version: int
    """That of the item which is here. A higher one is newer."""
    fits: bool
    """Whether keeping the item would evict nothing."""
    attached: Value = None
    """What a policy has attached to the request or reply, or has pushed with the item."""
    sender: int | None = None
    """The node that has given or pushed the item."""


class Policy(Node):
    """One node's rule for what to keep. The simulator finds and serves content for it."""

    _kind = "policy"
    _events: ClassVar = {
        **{name: f"on_{name}" for name in ("hit", "missed", "routing", "replying", "passing", "overheard", "obtained", "given")},
        **{name: f"on_{name}" for name in ("fetch_failed", "expired", "changed", "message", "timer")},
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

    def on_replying(self, event: CacheEvent) -> Handled:
        """The node is about to send an item toward its requester. It may attach a value, or as the server postpone."""

    def on_overheard(self, event: CacheEvent) -> Handled:
        """A neighbour has sent an item on a way that this node is not on. The node may keep it."""

    def on_changed(self, event: CacheEvent) -> Handled:
        """An original of this node has a new version."""

    def on_message(self, message: Message) -> Handled:
        """A control message of send or broadcast has arrived."""

    def on_timer(self, item: int | None) -> Handled:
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

    def push(self, item: int, to: int, attached: Value = None) -> None:
        """Is give over any number of hops. Nothing is sent if there is no route."""
        self._do({"do": "push", "item": self._item(item), "to": self._other(to), "body": encode(attached)})

    def send(self, to: int, kind: str, /, *, size: int | None = None, **body: Value) -> None:
        """Routes a control message to any node. On each hop it takes protocol.control_size and its own size."""
        self._do({"do": "send", "to": self._other(to), "name": kind, "size": size, "body": encode(body)})

    def broadcast(self, hops: int, kind: str, /, *, size: int | None = None, **body: Value) -> None:
        """Floods a control message to the nodes within some hops."""
        self._do({"do": "send", "hops": hops, "name": kind, "size": size, "body": encode(body)})

    def attach(self, value: Value, size: int | None = None) -> None:
        """In on_routing or on_replying, puts a value into the request or reply, for the nodes further on."""
        self._do({"do": "attach", "body": encode(value), "size": size})

    @property
    def path(self) -> list[int]:
        """The way of the event's request, from the requester."""
        return list(self._ask("path"))

    def version(self, item: int) -> int | None:
        """The version of an item that this node holds, or None if it holds none."""
        version: int | None = self._ask("version", item=self._item(item))
        return version

    def postpone(self) -> None:
        """In on_replying at the server, holds the reply back until answer."""
        self._do({"do": "postpone"})

    def answer(self, item: int) -> None:
        """Sends the postponed replies for an item, once this handler has returned."""
        self._do({"do": "answer", "item": self._item(item)})

    def keep_private(self) -> None:
        """In on_start, makes the node's copies serve only its own user."""
        self._do({"do": "keep_private"})

    def keep_renewed(self) -> None:
        """In on_start, makes the node fetch the next version of each copy instead of dropping it."""
        self._do({"do": "keep_renewed"})

    def keep_outdated(self) -> None:
        """In on_start, leaves consistency to the policy: copies no longer expire, and may be served stale."""
        self._do({"do": "keep_outdated"})

    def set_timer(self, after: float, item: int | None = None) -> None:
        """Asks for on_timer after some seconds. An item's timer replaces its earlier one."""
        self._do({"do": "set_timer", "value": finite(after), "item": None if item is None else self._item(item)})

    def cancel_timer(self, item: int) -> None:
        """Stops an item's timer, if it is pending."""
        self._do({"do": "cancel_timer", "item": self._item(item)})

    def _handle(self, event: Fields) -> Value:
        kind = event["event"]
        if kind == "start":
            return self.on_start()
        if kind == "timer":
            return self.on_timer(event["item"])
        if kind == "message":
            return self.on_message(message_of(event))
        about = CacheEvent(**event["about"])
        about.attached = decode(about.attached)
        return getattr(self, self._events[kind])(about)
