"""Finds the simulator's program, runs its commands, and leaves no process behind."""

from __future__ import annotations

import functools
import json
import os
import shutil
import subprocess
import sys
import tempfile
import warnings
from collections import deque
from collections.abc import Sequence
from importlib import metadata
from pathlib import Path

from ._errors import Error, ScenarioWarning, error_for
from ._progress import ProgressBar

# _GRACE is the seconds in which an interrupted sweep stores what has finished.
_GRACE = 4


@functools.cache
def _installed() -> Path | None:
    try:
        files = metadata.files("driftsim") or []
    except metadata.PackageNotFoundError:
        return None
    paths = (Path(str(file.locate())).resolve() for file in files if file.name in ("driftsim", "driftsim.exe"))
    return next((path for path in paths if path.is_file()), None)


def program() -> Path:
    """The simulator: the one that DRIFTSIM names, the one installed with this package, or the one on the path."""
    if "DRIFTSIM_SCRIPT" in os.environ:
        raise Error('a protocol\'s script cannot start runs as it loads; put that call under `if __name__ == "__main__":`')
    beside = Path(__file__).parent.parent / "bin"  # where pip install --target puts it
    found = os.environ.get("DRIFTSIM") or _installed() or shutil.which("driftsim", path=beside) or shutil.which("driftsim")
    if found is None:
        raise Error("the program driftsim was not found; install this package with pip, or set DRIFTSIM to the program's path")
    return Path(found)


def environment() -> dict[str, str]:
    """Makes scripts run under this interpreter, so that they can import what it can."""
    return {"DRIFTSIM_PYTHON": sys.executable, **os.environ}


def stop(process: subprocess.Popen[bytes]) -> None:
    """Ends a process politely, and by force if that takes too long or is itself interrupted."""
    try:
        if process.poll() is None:
            process.terminate()
            process.wait(_GRACE)
    except subprocess.TimeoutExpired:
        pass
    finally:
        process.kill()
        process.wait()


def warn(message: str) -> None:
    """Attributes a warning to the caller's own line."""
    frame, level = sys._getframe(), 1
    while frame.f_back is not None and frame.f_globals.get("__name__", "").partition(".")[0] == "driftsim":
        frame, level = frame.f_back, level + 1
    warnings.warn(message, ScenarioWarning, stacklevel=level)


class _Log:
    """Sorts the lines of the program's standard error."""

    def __init__(self, bar: ProgressBar) -> None:
        self.bar = bar
        self.errors: list[str] = []
        self.printed: deque[str] = deque(maxlen=20)

    def take(self, line: str) -> None:
        try:
            entry = json.loads(line)
        except ValueError:
            entry = None
        if not isinstance(entry, dict) or not {"level", "time"} <= entry.keys():
            # A script has printed it.
            self.bar.clear()
            self.printed.append(line)
            sys.stdout.write(line)
        elif "progress" in entry:
            self.bar.show(entry["message"], entry["progress"])
        elif entry["level"] == "warn":
            self.bar.clear()
            warn(entry["message"])
        elif entry["level"] == "error":
            self.errors.append(entry["message"])


def call(arguments: Sequence[str], *, progress: bool | None = False, may_fail: bool = False) -> bytes:
    """Runs a command and returns its standard output. With may_fail, exit status 1 is no error if there is output."""
    log = _Log(ProgressBar(progress))
    command = [str(program()), "--log-json", "--log-progress", *arguments]
    # A file cannot fill up and block the program, as a second pipe could.
    with tempfile.TemporaryFile() as output:
        process = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=output, stderr=subprocess.PIPE, env=environment())
        assert process.stderr is not None
        with process.stderr:
            try:
                for line in process.stderr:
                    log.take(line.decode(errors="replace"))
                process.wait()
            finally:
                stop(process)
                log.bar.clear()
        output.seek(0)
        printed = output.read()
    if process.returncode != 0 and not (may_fail and process.returncode == 1 and printed):
        message = "\n".join(log.errors) or "".join(log.printed).strip()
        raise error_for(process.returncode, message or f"the simulator ended with the status {process.returncode}")
    return printed
