"""Runs a script inside Pyodide, as driftsim._child does in a process of its own."""

import linecache
import signal
import sys
from collections.abc import Callable

from driftsim import _child
from driftsim._host import Host, parse

# The worker raises this signal in a handler that takes too long.
signal.signal(signal.SIGTERM, _child._interrupt)


def converse(path: str, ask: Callable[[str], str]) -> Callable[[str], str]:
    """Returns the function that replies to each line of the simulator's."""
    linecache.clearcache()
    host = Host(lambda: _child._load(path), ask)
    is_first = True

    def handle(line: str) -> str:
        nonlocal is_first
        reply = host.handle(line)
        if is_first:
            is_first = False
            # Loading puts the script's folder on the path once more each time.
            sys.path[:] = dict.fromkeys(sys.path)
            _child._seed_shared_generators(parse(line)[0].get("run", {}).get("seed", 0))
        return reply

    return handle
