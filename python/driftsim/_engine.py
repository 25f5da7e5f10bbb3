"""A simulator process that runs classes of this very interpreter, one run after another."""

from __future__ import annotations

import subprocess
import weakref
from collections.abc import Generator
from contextlib import suppress

from ._bodies import Fields, Value
from ._errors import RunError, error_for
from ._host import Host, dump, parse
from ._node import Node
from ._program import program, stop, warn
from ._progress import ProgressBar
from ._waiting import Choice, without_agent


def _end(process: subprocess.Popen[bytes]) -> None:
    assert process.stdin is not None and process.stdout is not None
    with suppress(BrokenPipeError):
        process.stdin.close()
    process.stdout.close()
    stop(process)


class Engine:
    """Talks to `driftsim host`. The process ends with close, with this object, or with the interpreter."""

    def __init__(self, protocol: type[Node]) -> None:
        if not (isinstance(protocol, type) and issubclass(protocol, Node)):
            raise TypeError(f"{protocol!r} is not a subclass of Protocol, Policy, Router or Rule")
        # In a session of its own it is spared a Ctrl-C that this process may catch and go on from.
        process = subprocess.Popen([program(), "host"], stdin=subprocess.PIPE, stdout=subprocess.PIPE, start_new_session=True)
        assert process.stdin is not None and process.stdout is not None
        requests, replies = process.stdout, process.stdin

        def exchange(line: str) -> str:
            try:
                replies.write(line.encode() + b"\n")
                replies.flush()
                if answer := requests.readline():
                    return answer.decode()
            except (BrokenPipeError, ValueError):
                pass
            raise RunError("the simulator's process has ended")

        self.pid = process.pid
        self.host = Host(lambda: ([protocol], []), exchange)
        self.close = weakref.finalize(self, _end, process)
        self._exchange = exchange

    def converse(self, order: Fields, bar: ProgressBar | None = None) -> Generator[Choice, Value, Fields]:
        """Carries out one order, yields the nodes' choices, and returns the simulator's last line.

        Closing the generator ends the run, and leaves the process ready for the next order.
        """
        exchange, host = self._exchange, self.host
        request = parse(exchange(dump(order)))[0]
        try:
            while "done" not in request:
                if "warnings" in request or "progress" in request:
                    for warning in request.get("warnings", ()):
                        warn(warning)
                    if bar is not None:
                        bar.show("simulating", request.get("progress", 0))
                    reply = "{}"
                else:
                    reply = yield from host.steps(request)
                request = parse(exchange(reply))[0]
        except GeneratorExit:
            while self.close.alive and "done" not in parse(exchange('{"error":"stopped"}'))[0]:
                pass
            raise
        except BaseException:
            # Nobody knows where in the conversation an interruption has left the two sides.
            self.close()
            raise
        if "error" in request:
            raise error_for(request["status"], request["error"]) from host.failure
        return dict(request)

    def finish(self, order: Fields, bar: ProgressBar | None = None) -> Fields:
        """Is converse for a class that asks no agent."""
        return without_agent(self.converse(order, bar))
