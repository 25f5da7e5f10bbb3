"""What every kind of script can see of its node, and how it measures and shows itself."""

from __future__ import annotations

import copy
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, ClassVar, Literal, TypeVar

from ._bodies import Fields, Value, encode
from ._keys import Setting
from ._waiting import Choice, Task, Wait

if TYPE_CHECKING:
    from random import Random

    from ._host import Host

CELLULAR = -2
"""The server of a request that the cellular link answered."""

Handler = TypeVar("Handler", bound=Callable[..., None])


def observer(handler: Handler) -> Handler:
    """Marks a handler that only takes notes. The simulator does not wait for it, so it cannot use the node."""
    vars(handler)["observes"] = True
    return handler


@dataclass(frozen=True)
class Item:
    """One piece of content, as a node sees it at one instant."""

    size: int
    air_size: int
    rate: float
    popularity: float
    interested: bool
    rank: int
    version: int
    expires: float | None
    origin: int | None


@dataclass(frozen=True)
class UserMessage:
    """What one node's user has for another's."""

    number: int
    source: int
    destination: int
    size: int
    created: float
    expires: float | None


class Node:
    """The base of Protocol, Policy, Router and Rule. Each node of a run has an instance of its own."""

    defaults: ClassVar[Mapping[str, Setting]] = {}
    """Scenario keys that suit the protocol better than the paper's do."""

    id: int
    """This node's number, from 0."""
    now: float
    """The simulated time in seconds."""

    _kind: ClassVar[str]
    # _events gives, for each event of the line protocol, the method that a subclass overrides to get it.
    _events: ClassVar[Mapping[str, str]]
    _host: Host

    @classmethod
    def _create(cls, host: Host, node: int, now: float, keys: Fields) -> Node:
        self = cls.__new__(cls)
        # A list on the class would be shared by all nodes, which no real network allows.
        for name in host.mutable:
            setattr(self, name, copy.deepcopy(getattr(cls, name)))
        vars(self).update(keys, _host=host, id=node, now=now)
        self._prepare()
        return self

    def _prepare(self) -> None:
        """Sets the private state of a new instance, before its __init__."""

    def _handle(self, event: Fields) -> Value:
        """Calls the handler of an event, and returns what that does."""
        raise NotImplementedError

    def _returned(self, event: Fields, value: Value) -> None:
        """Passes on what the handler of an event has returned."""

    def _park(self, task: Task, wait: Wait[Value]) -> None:
        raise TypeError("only a Protocol can sleep or receive")

    def _stop(self) -> None:
        """Ends the tasks of an instance whose node has left."""

    @classmethod
    def _handles(cls, method: str) -> bool:
        """Tells whether a class outside this package defines a method."""
        return not getattr(cls, method).__module__.startswith("driftsim._")

    def _do(self, action: Fields) -> None:
        host = self._host
        if host.current is not self or len(host.actions) > host.most_actions:
            host.refuse(self)
        action["node"] = self.id
        host.actions.append(action)
        host.facts = None

    def _ask(self, question: str, **arguments: Value) -> Value:
        return self._host.ask(self, question, arguments)

    def _other(self, node: int) -> int:
        number = node.__index__() if hasattr(node, "__index__") else -1
        if not 0 <= number < len(self._host.labels):
            raise ValueError(f"{node!r} is not a node: they are numbered from 0 to {len(self._host.labels) - 1}")
        return number

    def _item(self, item: int) -> int:
        number = item.__index__() if hasattr(item, "__index__") else -1
        if not 0 <= number < self._host.items:
            raise ValueError(f"{item!r} is not an item: content.items is {self._host.items}, and they count from 0")
        return number

    @property
    def nodes(self) -> int:
        """How many nodes the run has, whether they are in the network now or not."""
        return len(self._host.labels)

    @property
    def others(self) -> list[int]:
        """Every node but this one."""
        return [node for node in range(self.nodes) if node != self.id]

    def label_of(self, node: int) -> str:
        """The name that users know a node by."""
        return self._host.labels[self._other(node)]

    @property
    def neighbours(self) -> list[int]:
        """The nodes in radio range now, in ascending order."""
        return list(self._ask("neighbours"))

    @property
    def position(self) -> tuple[float, float]:
        """Where this node is now, in metres."""
        x, y = self._ask("position")
        return x, y

    @property
    def battery(self) -> float:
        """The share of the battery that is left, and 1 without one."""
        return float(self._ask("battery"))

    @cached_property
    def random(self) -> Random:
        """This node's own random numbers, which the scenario's seed decides."""
        from random import Random

        return Random(self._ask("seed"))

    @property
    def item_count(self) -> int:
        """The size of the catalogue. Items count from 0."""
        return self._host.items

    def item(self, item: int) -> Item:
        """Describes one item as this node sees it now."""
        return Item(**self._ask("item", item=self._item(item)))

    def holds(self, item: int) -> bool:
        """Tells whether this node stores a copy."""
        return bool(self._ask("holds", item=self._item(item)))

    @property
    def originals(self) -> list[int]:
        """The items of which this node is the origin."""
        return list(self._ask("originals"))

    @property
    def capacity(self) -> int | None:
        """The bytes that this node may store, or None without a limit."""
        return int(self._ask("capacity")) or None

    def route(self, to: int) -> list[int]:
        """A shortest path now, from the next hop to another node. It is empty if there is none, and costs no traffic."""
        return list(self._ask("route", to=self._other(to)))

    def nearest(self, item: int, max_hops: int) -> int | None:
        """The other holder of an item that is fewest hops away, if there is one. It costs no traffic."""
        node: int | None = self._ask("nearest", item=self._item(item), hops=max_hops)
        return node

    def count(self, name: str, amount: float = 1) -> None:
        """Adds to a total in metrics.counters."""
        self._do({"do": "count", "name": name, "value": finite(amount)})

    def observe(self, name: str, value: float) -> None:
        """Adds a value to a distribution in metrics.samples."""
        self._do({"do": "observe", "name": name, "value": finite(value)})

    def decide(self, action: str, reason: str = "", *, item: int | None = None) -> None:
        """Records a decision in metrics.decisions. The live view and a violation's history show it."""
        self._do({"do": "decide", "name": action, "text": reason, "item": None if item is None else self._item(item)})

    def expose(self, **state: Value) -> None:
        """Gives this node's present state to the class's invariants and liveness properties."""
        self._do({"do": "expose", "body": encode(state)})

    @property
    def watched(self) -> bool:
        """Whether a live view, an event log or a transcript follows the run. It must decide nothing but what is shown."""
        return self._host.watched

    def show(self, state: str = "", *, colour: str = "", label: object = "", detail: str = "") -> None:
        """Sets how the live view draws this node."""
        if self._host.watched:
            self._do({"do": "show", "name": str(state), "colour": colour, "label": str(label), "text": detail})

    def show_edges(self, name: str, to: Iterable[int | None] | int | None = None) -> None:
        """Sets the nodes that this one has an arrow of some name to, such as "parent"."""
        nodes = [self._other(node) for node in (to if isinstance(to, Iterable) else [to]) if node is not None]
        if self._host.watched:
            self._do({"do": "show_edges", "name": name, "nodes": nodes})

    def show_table(self, title: str, rows: Iterable[Iterable[object]], columns: Iterable[str] = ()) -> None:
        """Sets the small table that the live view gives for this node, such as its log."""
        if self._host.watched:
            cells = [[{"text": str(cell)} for cell in row] for row in rows]
            self._do({"do": "show_table", "body": {"title": title, "columns": list(columns), "rows": cells}})

    def plot(self, chart: str, value: float, combine: Literal["sum", "mean", "min", "max", "peak"] = "mean") -> None:
        """Sets this node's value in a live chart, which combines those of all nodes."""
        self._do({"do": "plot", "name": chart, "value": finite(value), "text": combine})

    async def choose(self, observation: Value) -> Value:
        """Waits for a learning agent's action. Override it to run a trained agent without an environment."""
        return await Choice(self.id, self.now, observation)

    def reward(self, amount: float) -> None:
        """Adds to this node's reward in a learning environment. An observer may call it."""
        rewards = self._host.rewards
        rewards[self.id] = rewards.get(self.id, 0.0) + amount


def finite(value: float) -> float:
    """Checks a number here, where the traceback shows the line that gave it."""
    number = float(value)
    if number - number != 0:
        raise ValueError(f"{value!r} is not a finite number")
    return number
