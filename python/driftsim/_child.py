"""The main loop of the process in which the simulator runs a script."""

from __future__ import annotations

import _thread
import importlib.util
import os
import signal
import sys
import time
from types import FrameType, ModuleType

from ._host import Host, Stuck, parse
from ._node import Node


def classes_in(module: ModuleType) -> list[type[Node]]:
    """The protocols that a module defines, the last first: a subclass follows its base, and is the likelier choice."""
    classes = [value for value in vars(module).values() if isinstance(value, type) and issubclass(value, Node)]
    own = [cls for cls in classes if cls.__module__ == module.__name__ and not cls.__name__.startswith("_")]
    return list(dict.fromkeys(reversed(own)))


def _load(path: str) -> tuple[list[type[Node]], list[str]]:
    for name in _own_modules():
        del sys.modules[name]
    spec = importlib.util.spec_from_file_location("__script__", path)
    assert spec is not None
    module = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
    with open(path, "rb") as source:
        exec(compile(source.read(), path, "exec", dont_inherit=True), vars(module))
    return classes_in(module), sorted(set(_own_modules().values()) - {path})


def _own_modules() -> dict[str, str]:
    """The files, by name, of the imported modules that are neither Python's nor installed."""
    roots = os.path.dirname(os.__file__), os.path.dirname(os.path.dirname(__file__))
    foreign = tuple(os.path.join(root, "") for root in roots)
    files = {name: getattr(module, "__file__", None) or "" for name, module in list(sys.modules.items())}
    return {
        name: file
        for name, file in files.items()
        if file.endswith(".py") and not file.startswith(foreign) and "-packages" + os.sep not in file and os.path.isfile(file)
    }


def _seed_shared_generators(seed: int) -> None:
    """Makes a script repeatable even if it draws from a module's generator instead of self.random."""
    for name in ("random", "numpy.random"):
        if name in sys.modules:
            sys.modules[name].seed(seed % 2**32)


def _interrupt(number: int, frame: FrameType | None) -> None:
    raise Stuck("it did not return in time; look for an endless loop, or raise protocol.script_timeout")


def _follow_parent(parent: int) -> None:
    """Ends this process if the simulator is killed while a handler loops."""
    while os.getppid() == parent:
        time.sleep(0.25)
    os._exit(1)


def main(path: str) -> None:
    # The line protocol keeps the standard streams to itself. What the script prints goes to standard error.
    requests, replies = open(os.dup(0), "rb"), open(os.dup(1), "wb")  # noqa: SIM115 - they last as long as the process
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    sys.stdout = sys.stderr
    os.environ["DRIFTSIM_SCRIPT"] = path
    sys.path.insert(0, os.path.dirname(path))
    sys.argv = [path]
    # A cached module would hide an edit made within the same second, and would litter the user's folder.
    sys.dont_write_bytecode = True
    # Ctrl-C is for the simulator, which then ends this process.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, _interrupt)
    _thread.start_new_thread(_follow_parent, (os.getppid(),))

    def exchange(line: str) -> str:
        replies.write(line.encode() + b"\n")
        replies.flush()
        return requests.readline().decode()

    host = Host(lambda: _load(path), exchange)
    try:
        line = requests.readline().decode()
        while line:
            begins = line.startswith('{"begin"')
            if begins:
                # A process may serve several runs of a check, and none may see what another has left in the script's modules.
                host.end()
                host = Host(lambda: _load(path), exchange)
            reply = host.handle(line)
            if begins:
                _seed_shared_generators(parse(line)[0]["run"]["seed"])
            line = exchange(reply)
        host.end()
    except (BrokenPipeError, Stuck, ValueError):
        # The simulator has gone, or a signal came between two events.
        sys.stderr.flush()
        os._exit(1)
