"""Straight-line code: the echo algorithm counts the nodes over a spanning tree, and its properties are checked."""

from typing import Any

import driftsim

States = dict[int, dict[str, Any]]


class Echo(driftsim.Protocol):
    """node 0 counts the nodes by a wave that builds a spanning tree"""

    defaults = {"channel.model": "links", "network.layout": "grid", "network.nodes": 16}

    async def main(self) -> None:
        parent = None if self.id == 0 else (await self.receive("wave")).sender
        self.expose(parent=parent, total=None)
        self.show("waiting")
        self.show_edges("parent", parent)

        others = [node for node in self.neighbours if node != parent]
        for node in others:
            self.send(node, "wave")
        # Each other neighbour answers once: a child with its count, and any other with its own wave.
        total = 1
        for _ in others:
            answer = await self.receive("wave", "echo")
            total += answer.body.get("total", 0)

        self.expose(parent=parent, total=total)
        self.show("done", label=total)
        if parent is not None:
            self.send(parent, "echo", total=total)

    @driftsim.invariant("a node finishes after its children")
    def children_first(self, states: States) -> None:
        if states[self.id]["total"] is not None:
            waiting = [node for node, state in states.items() if state["parent"] == self.id and state["total"] is None]
            assert not waiting, f"node {self.id} has finished before {waiting}"

    @driftsim.at_end("node 0 has counted every node")
    def all_counted(self, states: States) -> None:
        assert states[0]["total"] == self.nodes, f"it has counted {states[0]['total']} of {self.nodes}"

    @driftsim.finding("Counted")
    def counted(self, states: States) -> str:
        return f"{states[0]['total']} nodes"
