"""The base class of a protocol that sends its own messages."""

from __future__ import annotations

from collections import deque
from collections.abc import Awaitable, Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import ClassVar, Literal, TypeAlias, overload

from ._bodies import Fields, Value, decode, encode
from ._node import CELLULAR, Node, UserMessage, finite
from ._waiting import Resume, Task, Wait

# A handler is a plain method, or an async one.
Handled: TypeAlias = "Awaitable[None] | None"

_MAILBOX_SIZE = 4096


@dataclass(slots=True)
class Message:
    """A message on one hop. The receiver has its own copy of the body."""

    sender: int
    to: int | None
    """None in a broadcast."""
    kind: str
    body: Fields
    size: int
    hops: int
    """1, plus the number of times that a broadcast was relayed."""


@dataclass(frozen=True)
class Request:
    """A user's wish for an item. End it with Protocol.resolve."""

    number: int
    item: int


@dataclass(frozen=True)
class Call:
    """One operation of the client on a node. It can travel in a message's body."""

    client: int
    number: int
    op: Literal["broadcast", "acquire", "release", "get", "put", "cas"]
    key: int
    value: int
    expected: int


def message_of(event: Fields) -> Message:
    return Message(event["sender"], event["to"], event["kind"], decode(event["body"]), event["size"], event["hops"])


class Protocol(Node):
    """One node's part in a protocol. Override the handlers that you need, or write straight-line code in main."""

    serves: ClassVar[Sequence[str]] = ()
    """The values of clients.workload that on_call serves. With none named, any is accepted."""

    saved: Value
    """What this node last gave to save, before a crash too. At first it is None."""

    _kind = "protocol"
    _events: ClassVar = {
        "message": "on_message",
        "sent": "on_sent",
        "send_failed": "on_send_failed",
        "overheard": "on_overheard",
        "link_up": "on_link_up",
        "link_down": "on_link_down",
        "call": "on_call",
        "created": "on_created",
        "demand": "on_demand",
        "local_hit": "on_local_hit",
        "downloaded": "on_downloaded",
        "timer": "on_timer",
    }

    def on_start(self) -> Handled:
        """The run begins, or the node joins the network or recovers with a new instance."""

    async def main(self) -> None:
        """Straight-line code, which begins after on_start. It waits with sleep and receive."""

    def on_timer(self, name: str) -> Handled:
        """A timer is due."""

    def on_message(self, message: Message) -> Handled:
        """A message has arrived that no receive is waiting for. Unless overridden, this keeps it for a later receive."""
        if len(self._mailbox) < _MAILBOX_SIZE:
            self._mailbox.append(message)
        else:
            self.count("mailbox_overflow")
        return None

    def on_sent(self, message: Message) -> Handled:
        """The neighbour has a message of send."""

    def on_send_failed(self, message: Message) -> Handled:
        """The neighbour did not get a message of send, and never will."""

    def on_overheard(self, message: Message) -> Handled:
        """A neighbour has got a message through to another node."""

    def on_link_up(self, neighbour: int) -> Handled:
        """A node has become a neighbour. At the start, every neighbour has."""

    def on_link_down(self, neighbour: int) -> Handled:
        """A node is a neighbour no more."""

    def on_call(self, call: Call) -> Handled:
        """The node's client asks for an operation of clients.workload. Answer it with reply, or with deliver."""

    def on_created(self, message: UserMessage) -> Handled:
        """The user has a message for another node. Call arrived wherever a copy of it arrives."""

    def on_demand(self, request: Request) -> Handled:
        """The user wants an item that this node does not hold."""

    def on_local_hit(self, item: int) -> Handled:
        """The user wanted an item that this node holds."""

    def on_downloaded(self, item: int) -> Handled:
        """An item has arrived over the cellular link."""

    def send(
        self, to: int, kind: str, /, *, size: int | None = None, about: Request | UserMessage | None = None, **body: Value
    ) -> None:
        """Gives a message to one neighbour.

        It takes size bytes on the air, or else as many as its kind and its body in JSON. The event log and the live view
        follow what it is about.
        """
        if self._other(to) == self.id:
            raise ValueError("a node cannot send to itself; call its own method, or send to self.others")
        self._send(int(to), kind, size, about, body)

    def broadcast(
        self, kind: str, /, *, size: int | None = None, about: Request | UserMessage | None = None, **body: Value
    ) -> None:
        """Gives a message of one frame to whoever hears it, without acknowledgement."""
        self._send(None, kind, size, about, body)

    def _send(self, to: int | None, kind: str, size: int | None, about: Request | UserMessage | None, body: Fields) -> None:
        if type(kind) is not str:
            raise TypeError(f'the kind of a message is text, and its fields have names: broadcast("ping", n=1), not {kind!r}')
        action: Fields = {"do": "send", "to": to, "name": kind, "body": encode(body)}
        if size is not None:
            action["size"] = int(size)
        if isinstance(about, Request):
            action.update(request=about.number, item=about.item)
        elif about is not None:
            action["message"] = about.number
        self._do(action)

    def relay(self, hold_off: float = 0, enough: int = 0) -> None:
        """Repeats the broadcast being received after a hold-off, unless enough further copies are overheard by then."""
        self._do({"do": "relay", "value": finite(hold_off), "copies": enough})

    @property
    def reach(self) -> float:
        """The distance to the sender of the message being received, as a share of the radio range."""
        return float(self._ask("reach"))

    def set_timer(self, name: str, after: float) -> None:
        """Asks for on_timer after some seconds. It replaces a pending timer of the same name."""
        if type(name) is not str:
            raise TypeError(f'a timer\'s name is text and comes first, as in set_timer("tick", 1.0), not {name!r}')
        self._do({"do": "set_timer", "name": name, "value": finite(after)})

    def cancel_timer(self, name: str) -> None:
        """Stops a timer, if it is pending."""
        self._do({"do": "cancel_timer", "name": name})

    def save(self, state: Value) -> None:
        """Replaces what this node keeps through a crash, as if on its disk."""
        self._do({"do": "save", "body": encode(state)})
        self.saved = decode(encode(state))

    def reply(self, call: Call, value: int = 0) -> None:
        """Answers a call of this node's client: it now has the lock, or the value that the key held."""
        if call.client != self.id:
            raise ValueError(f"the call is that of node {call.client}'s client, so only that node can reply; send it the answer")
        self._do({"do": "reply", "request": call.number, "value": int(value)})

    def deliver(self, value: int) -> None:
        """Gives this node's client the value of a broadcast, whoever called for that."""
        self._do({"do": "deliver", "value": int(value)})

    def arrived(self, message: UserMessage, hops: int) -> None:
        """Records that a copy of a user's message has reached this node, in its hops-th transfer."""
        self._do({"do": "arrived", "message": message.number, "hops": hops})

    def hold(self, item: int) -> None:
        """Says that this node stores a copy: it counts as a replica, and meets its own user's demand."""
        self._do({"do": "hold", "item": self._item(item)})

    def release(self, item: int) -> None:
        """Ends hold."""
        self._do({"do": "release", "item": self._item(item)})

    def download(self, item: int) -> None:
        """Fetches an item over the cellular link."""
        self._do({"do": "download", "item": self._item(item)})

    @property
    def has_cellular(self) -> bool:
        """Whether download can be used, which cellular.enabled decides."""
        return bool(self._ask("has_cellular"))

    def give_up(self, request: Request) -> None:
        """Ends a request of this node with no answer."""
        self._do({"do": "give_up", "request": request.number})

    def resolve(self, request: Request, server: int, hops: int = 0) -> None:
        """Ends a request of this node, naming who served it (a node or CELLULAR) from how many hops away."""
        to = server if server == CELLULAR else self._other(server)
        self._do({"do": "resolve", "request": request.number, "to": to, "hops": hops})

    async def sleep(self, seconds: float) -> None:
        """Lets simulated time pass."""
        await Wait[None](None, finite(seconds))

    @overload
    async def receive(self, *kinds: str, where: Callable[[Message], bool] | None = None) -> Message: ...
    @overload
    async def receive(
        self, *kinds: str, where: Callable[[Message], bool] | None = None, timeout: float | None
    ) -> Message | None: ...
    async def receive(
        self, *kinds: str, where: Callable[[Message], bool] | None = None, timeout: float | None = None
    ) -> Message | None:
        """Returns the next message of one of some kinds, or of any. It is None if the timeout comes first."""
        if any(type(kind) is not str for kind in kinds):
            raise TypeError('receive takes kinds of message, and a timeout by name: receive("reply", timeout=1)')

        def wanted(message: Message) -> bool:
            return (not kinds or message.kind in kinds) and (where is None or where(message))

        for place, message in enumerate(self._mailbox):
            if wanted(message):
                del self._mailbox[place]
                return message
        if timeout is not None and timeout <= 0:
            return None
        return await Wait["Message | None"](wanted, timeout)

    def start_task(self, task: Task) -> None:
        """Runs a further coroutine beside main, from the end of this handler."""
        self._host.started.append(task)

    def _prepare(self) -> None:
        self._mailbox: deque[Message] = deque()
        # _waiting has the parked tasks by the names of their timers, in the order in which they began to wait.
        self._waiting: dict[str, tuple[Task, Wait[Value]]] = {}

    @classmethod
    def _handles(cls, method: str) -> bool:
        # Straight-line code needs these two, whether or not the class overrides them.
        return method in ("on_message", "on_timer") or super()._handles(method)

    def _handle(self, event: Fields) -> Value:
        kind = event["event"]
        if kind == "message":
            message = message_of(event)
            for name, (_, wait) in self._waiting.items():
                if wait.wanted is not None and wait.wanted(message):
                    if wait.timeout is not None:
                        self.cancel_timer(name)
                    return Resume(self._waiting.pop(name)[0], message)
            return self.on_message(message)
        if kind == "timer":
            name = event["name"]
            return Resume(self._waiting.pop(name)[0], None) if name in self._waiting else self.on_timer(name)
        if kind == "start":
            if self._handles("main"):
                self.start_task(self.main())
            return self.on_start()
        return getattr(self, self._events[kind])(self._argument(kind, event))

    @staticmethod
    def _argument(kind: str, event: Fields) -> Value:
        if kind in ("sent", "send_failed", "overheard"):
            return message_of(event)
        if kind == "call":
            return Call(**event["call"])
        if kind == "created":
            return UserMessage(**event["message"])
        if kind == "demand":
            return Request(event["request"], event["item"])
        return event["item"] if "item" in event else event["neighbour"]

    def _park(self, task: Task, wait: Wait[Value]) -> None:
        number = 1
        while (name := f"await {number}") in self._waiting:
            number += 1
        self._waiting[name] = task, wait
        if wait.timeout is not None:
            self.set_timer(name, wait.timeout)

    def _stop(self) -> None:
        for task, _ in self._waiting.values():
            # A finally clause may try to use the node, which has gone.
            with suppress(RuntimeError):
                task.close()
