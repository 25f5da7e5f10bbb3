"""run, sweep, check and load: the program's commands as functions."""

from __future__ import annotations

import json
import os
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from pathlib import Path
from typing import TypeAlias

from ._bodies import Fields
from ._engine import Engine
from ._errors import InputError
from ._keys import Setting, Settings, assignments, toml
from ._node import Node
from ._program import call
from ._progress import ProgressBar
from ._results import Figure, Result, Sweep

__all__ = ["Figure", "Result", "Sweep", "check", "check_transcript", "load", "run", "sweep"]

PathLike: TypeAlias = "str | os.PathLike[str]"


def _arguments(file: PathLike | None, settings: Sequence[str], **flags: PathLike | int | None) -> list[str]:
    arguments = [f"--set={assignment}" for assignment in settings]
    arguments += [
        f"--{name}={value if isinstance(value, int) else os.fspath(value)}" for name, value in flags.items() if value is not None
    ]
    return arguments if file is None else [*arguments, "--", os.fspath(file)]


def order_to_run(scenario: PathLike | None, settings: Settings | None, **further: bool) -> Fields:
    """The line that makes `driftsim host` run a scenario."""
    return {"run": {"file": "" if scenario is None else os.fspath(scenario), "set": assignments(settings), **further}}


def run(
    scenario: PathLike | None = None,
    *,
    set: Settings | None = None,
    protocol: type[Node] | None = None,
    out: PathLike | None = None,
    workers: int | None = None,
    progress: bool | None = None,
) -> Result:
    """Simulates a scenario file, or the paper's scenario, with the keys of `set` on top.

    `protocol` is a class that runs in this interpreter, as one from a notebook must. `out` is a folder for the
    result and its report.
    """
    if protocol is None:
        printed = call(["run", "--json", *_arguments(scenario, assignments(set), out=out, workers=workers)], progress=progress)
        return Result(json.loads(printed), None if out is None else Path(out))
    if out is not None:
        raise InputError("a stored run must be repeatable from its folder, so put the class in a file and set protocol.script")
    bar = ProgressBar(progress)
    try:
        with closing(Engine(protocol)) as engine:
            return Result(engine.finish(order_to_run(scenario, set, report=True), bar)["result"])
    finally:
        bar.clear()


@contextmanager
def _sweep_file(file: PathLike | None) -> Iterator[PathLike]:
    """Supplies a file to a sweep that is all given by arguments. It restates a default, since an empty one draws a warning."""
    if file is not None:
        yield file
        return
    with tempfile.TemporaryDirectory(prefix="driftsim-") as folder:
        empty = Path(folder, "sweep.toml")
        empty.write_text("seed = 1\n", encoding="utf-8")
        yield empty


def _sweep_settings(settings: Settings | None, vary: Mapping[str, Setting] | None, runs: int | None) -> list[str]:
    varied = [f"vary.{name}={toml(values)}" for name, values in (vary or {}).items()]
    return assignments(settings) + varied + ([] if runs is None else [f"runs={runs}"])


def sweep(
    file: PathLike | None = None,
    *,
    out: PathLike,
    set: Settings | None = None,
    vary: Mapping[str, Setting] | None = None,
    runs: int | None = None,
    workers: int | None = None,
    progress: bool | None = None,
) -> Sweep:
    """Runs a sweep on all cores. `vary` and `runs` add to the file, or take its place.

    Each run is stored in `out` as it ends, and the same call again does only what is missing.
    """
    with _sweep_file(file) as path:
        call(["sweep", *_arguments(path, _sweep_settings(set, vary, runs), out=out, workers=workers)], progress=progress)
    return Sweep(Path(out))


def check(
    file: PathLike | None = None,
    *,
    set: Settings | None = None,
    vary: Mapping[str, Setting] | None = None,
    runs: int | None = None,
    workers: int | None = None,
    progress: bool | None = None,
) -> Fields:
    """Returns the report of `driftsim check --json`. A failing case is in the report, and raises nothing."""
    with _sweep_file(file) as path:
        arguments = _arguments(path, _sweep_settings(set, vary, runs), workers=workers)
        return dict(json.loads(call(["check", "--json", *arguments], progress=progress, may_fail=True)))


def load(folder: PathLike) -> Sweep | Result:
    """Opens what a sweep or a run has stored."""
    path = Path(folder)
    if (path / "sweep.json").is_file():
        return Sweep(path)
    file = path if path.suffix == ".json" else path / "result.json"
    if not file.is_file():
        raise InputError(f"{path} holds neither sweep.json nor result.json; give the folder that was `out`")
    return Result(json.loads(file.read_bytes()), file.parent if file.name == "result.json" else None)


def check_transcript(protocol: type[Node], transcript: str) -> list[str]:
    """Plays a transcript on a few nodes, and raises AssertionError if anything else happens than it says.

    It returns the lines of what happened.
    """
    __tracebackhide__ = True
    with closing(Engine(protocol)) as engine:
        reply = engine.finish({"transcript": transcript})
    if reply.get("mismatch"):
        raise AssertionError(reply["mismatch"])
    return list(reply.get("lines", []))
