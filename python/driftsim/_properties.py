"""Invariants, liveness goals and findings: methods that judge what all nodes have exposed."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeVar

from ._bodies import Fields, Value, decode
from ._node import Node

Method = TypeVar("Method", bound=Callable[..., object])


@dataclass(frozen=True)
class Violation:
    """How a property is broken. The history that is printed is that of the nodes."""

    detail: str
    nodes: Sequence[int] = ()


def _marker(kind: str, name: str) -> Callable[[Method], Method]:
    if not isinstance(name, str):
        raise TypeError(f'a property needs a name: @driftsim.{kind}("what must hold")')

    def mark(method: Method) -> Method:
        vars(method)["property"] = {"kind": kind, "name": name}
        return method

    return mark


def invariant(name: str) -> Callable[[Method], Method]:
    """Marks a method (self, states) that must hold after every expose. self.id is the node that has just exposed.

    states maps each node in the network to what it last exposed. The method passes by returning None or True, and fails by
    an assert or by returning False, a sentence or a Violation. self belongs to no node, and lasts for the run.
    """
    return _marker("invariant", name)


def at_end(name: str) -> Callable[[Method], Method]:
    """Marks a method that must hold when the run ends. It is as an invariant's, and may also take each node's neighbours."""
    return _marker("at_end", name)


def after_healing(name: str) -> Callable[[Method], Method]:
    """Is at_end for what must hold once no fault has begun or ended for liveness.within."""
    return _marker("after_healing", name)


def finding(name: str) -> Callable[[Method], Method]:
    """Marks a method (self, states) whose text is a line of the run's summary, such as who leads."""
    return _marker("finding", name)


def _methods(cls: type[Node]) -> list[Value]:
    names = dict.fromkeys(name for base in reversed(cls.__mro__) for name in vars(base))
    return [method for name in names if callable(method := getattr(cls, name, None)) and hasattr(method, "property")]


def describe_properties(cls: type[Node]) -> Fields:
    return {"properties": [method.property for method in _methods(cls)]}


class Judge:
    """Keeps the nodes' latest states, of which the simulator sends only the changes."""

    def __init__(self, instance: Node) -> None:
        type(instance).__init__(instance)
        self._instance, self._methods = instance, _methods(type(instance))
        self._states: dict[int, Fields] = {}

    def check(self, request: Fields) -> Fields:
        for node, state in request["states"]:
            if state is None:
                self._states.pop(node, None)
            else:
                self._states[node] = decode(state)
        method = self._methods[request["check"]]
        self._instance.id = request.get("changed", -1)
        arguments: list[object] = [dict(sorted(self._states.items()))]
        if "neighbours" in request and method.__code__.co_argcount > 2:
            arguments.append(dict(enumerate(request["neighbours"])))
        try:
            verdict = method(self._instance, *arguments)
        except AssertionError as failed:
            verdict = str(failed) or False
        if method.property["kind"] == "finding":
            return {"violation": {"detail": str(verdict)}}
        if verdict is None or verdict is True:
            return {}
        if verdict is False or isinstance(verdict, str):
            verdict = Violation(verdict or f"the states are {_shorten(repr(arguments[0]))}")
        if not isinstance(verdict, Violation):
            raise TypeError(f"{method.__name__} returned {verdict!r}; return None, True, False, a sentence or a Violation")
        return {"violation": {"detail": verdict.detail, "nodes": list(verdict.nodes)}}


def _shorten(text: str, longest: int = 300) -> str:
    return text if len(text) <= longest else text[:longest] + "..."
