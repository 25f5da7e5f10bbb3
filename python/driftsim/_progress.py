"""A progress bar of one line, which terminals and notebooks both redraw."""

from __future__ import annotations

import sys
import time

_WIDTH = 30


class ProgressBar:
    """Unless told otherwise, it draws only where somebody is looking."""

    def __init__(self, enabled: bool | None) -> None:
        in_notebook = type(sys.stdout).__module__.startswith("ipykernel")
        # A notebook paints standard error red.
        self._stream = sys.stdout if in_notebook else sys.stderr
        self._enabled = (in_notebook or self._stream.isatty()) if enabled is None else enabled
        self._began = time.monotonic()
        self._drawn = 0

    def show(self, label: str, share: float) -> None:
        if not self._enabled:
            return
        line = f"{label} [{'#' * int(share * _WIDTH):-<{_WIDTH}}] {100 * share:3.0f} %"
        if 0.01 < share < 1:
            line += f", about {(time.monotonic() - self._began) * (1 - share) / share:.0f} s left"
        self._stream.write("\r" + line.ljust(self._drawn))
        self._stream.flush()
        self._drawn = len(line)

    def clear(self) -> None:
        if self._drawn:
            self._stream.write("\r" + " " * self._drawn + "\r")
            self._stream.flush()
            self._drawn = 0
