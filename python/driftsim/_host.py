"""The script's end of the line protocol. It does no I/O, so a child process, a notebook and a browser all use it."""

from __future__ import annotations

import json
from collections import deque
from collections.abc import Callable, Generator, Sequence
from types import CoroutineType
from typing import NoReturn, TypeAlias

from ._bodies import Fields, Value, decode
from ._describe import describe, name_of
from ._node import Node
from ._properties import Judge
from ._protocol import Protocol
from ._waiting import Choice, Resume, Task, Wait, without_agent

VERSION = 1

# Steps yields each choice that a learning agent must make, is sent the action, and returns a line.
Steps: TypeAlias = Generator[Choice, Value, str]

dump = json.JSONEncoder(separators=(",", ":"), check_circular=False, allow_nan=False).encode
parse = json.JSONDecoder().raw_decode


class Host:
    """Runs the nodes of one run at a time.

    `current` is the node whose handler is running, unless that only observes. Only it may act. `actions` has what
    nodes have done since the last line to the simulator. `facts` is the present event for as long as the answers
    that came with it hold, which is until its node acts.
    """

    most_actions = 1_000_000

    def __init__(self, load: Callable[[], tuple[Sequence[type[Node]], list[str]]], exchange: Callable[[str], str]) -> None:
        """load returns the classes and the files that they come from. exchange sends a question and returns the answer."""
        self._load, self._exchange = load, exchange
        self._classes: Sequence[type[Node]] = ()
        self._files: list[str] = []
        self._class: type[Node] = Node
        self._nodes: dict[int, Node] = {}
        self._judge: Judge | None = None
        self._event: Fields | None = None
        self.current: Node | None = None
        self.actions: list[Fields] = []
        self.facts: Fields | None = None
        self.started: deque[Task] = deque()
        self.rewards: dict[int, float] = {}
        self.labels: list[str] = []
        self.items = 0
        self.watched = False
        self.mutable: list[str] = []
        self.failure: BaseException | None = None

    def handle(self, line: str) -> str:
        """Returns the reply to one line of the simulator's."""
        return without_agent(self.steps(parse(line)[0]))

    def steps(self, request: Fields) -> Steps:
        """Is handle for a caller who answers the nodes' choices."""
        try:
            if "events" not in request:
                return dump(self._serve(request))
            nodes = self._nodes
            for event in request["events"]:
                self._event = self.facts = event
                node = self._start(event) if event["event"] == "start" else nodes[event["node"]]
                node.now = event["now"]
                self.current = None if "observe" in event else node
                value = node._handle(event)
                if type(value) in (CoroutineType, Resume):
                    value = yield from self._drive(node, value)
                while self.started:
                    yield from self._drive(node, self.started.popleft())
                node._returned(event, value)
            return self._with_actions({})
        except (Exception, SystemExit, Stuck) as error:
            return self._report(error)
        finally:
            self.current = self._event = None

    def _serve(self, request: Fields) -> Fields:
        if not self._classes:
            self._classes, self._files = self._load()
        if "describe" in request:
            return {"version": VERSION, "files": self._files, "protocols": [describe(cls) for cls in self._classes]}
        if "begin" in request:
            self._begin(next(cls for cls in self._classes if name_of(cls) == request["begin"]), request["run"])
            return {}
        self._judge = self._judge or Judge(self._create(-1, 0, request["keys"]))
        return self._judge.check(request)

    def end(self) -> None:
        """Closes the tasks that the nodes of the last run have left waiting."""
        for node in self._nodes.values():
            node._stop()

    def _begin(self, cls: type[Node], run: Fields) -> None:
        self.end()
        self._class, self._nodes, self._judge, self.failure = cls, {}, None, None
        self.labels, self.items, self.watched = run["labels"], run["items"], run["watched"]
        self.actions.clear()
        self.started.clear()
        self.rewards.clear()
        self.mutable = [
            name for name in dir(cls) if not name.startswith("__") and isinstance(getattr(cls, name), list | dict | set | deque)
        ]
        self.mutable = [name for name in self.mutable if name not in ("defaults", "_events") and not name.isupper()]

    def _create(self, number: int, now: float, keys: Fields) -> Node:
        return self._class._create(self, number, now, keys)

    def _start(self, event: Fields) -> Node:
        number = event["node"]
        if event.get("again"):
            return self._nodes[number]
        if number in self._nodes:
            self.current = None
            self._nodes[number]._stop()
        node = self.current = self._nodes[number] = self._create(number, event["now"], event["keys"])
        if isinstance(node, Protocol):
            node.saved = decode(event["saved"])
        type(node).__init__(node)
        return node

    def _drive(self, node: Node, work: Task | Resume) -> Generator[Choice, Value, Value]:
        """Runs a task until it ends or waits for simulated time, and returns what it returned."""
        task, outcome = (work.task, work.outcome) if isinstance(work, Resume) else (work, None)
        while True:
            try:
                pause = task.send(outcome)
            except StopIteration as stop:
                return stop.value
            if isinstance(pause, Wait):
                node._park(task, pause)
                return None
            if not isinstance(pause, Choice):
                task.throw(TypeError("time is simulated, so asyncio cannot be used; await self.sleep or self.receive"))
                continue
            try:
                outcome = yield pause
            except RuntimeError as refusal:
                task.throw(refusal)
                raise

    def ask(self, node: Node, question: str, arguments: Fields) -> Value:
        """Returns the simulator's answer, after it has carried out the node's actions so far."""
        if self.current is not node:
            self.refuse(node)
        if self.facts is not None and not arguments and question in self.facts:
            return self.facts[question]
        reply = parse(self._exchange(self._with_actions({"ask": {"node": node.id, "do": question, **arguments}})))[0]
        if "error" in reply:
            raise ValueError(reply["error"])
        return reply["answer"]

    def refuse(self, node: Node) -> NoReturn:
        """Explains why a node may not act."""
        if self.current is node:
            raise RuntimeError("a million actions at one instant; this looks like an endless loop, which must await something")
        raise RuntimeError(
            "a node can be used only in its own handlers, and not by an observer, a property or another node's handler"
        )

    def _with_actions(self, reply: Fields) -> str:
        if not self.actions and not reply:
            return "{}"
        reply["actions"], self.actions = self.actions, []
        return dump(reply)

    def _report(self, error: BaseException) -> str:
        self.failure = error
        place = {"node": self._event["node"], "now": self._event["now"]} if self._event else {}
        return dump({"error": _traceback(error), **place})


class Stuck(BaseException):
    """Raised in a handler that has run for too long. A script's `except Exception` does not catch it."""


def _traceback(error: BaseException) -> str:
    """Formats an error with only the script's own frames."""
    import os
    import traceback

    package = os.path.dirname(__file__)
    report = traceback.TracebackException.from_exception(error)
    report.stack[:] = [
        frame for frame in report.stack if os.path.dirname(frame.filename) != package and "<frozen" not in frame.filename
    ]
    return "".join(report.format()).replace(f"{__name__}.Stuck", "Stuck")
