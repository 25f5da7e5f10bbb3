"""Results as the simulator stores them. It makes every table and figure, and this module only opens them."""

from __future__ import annotations

import gzip
import json
import os
import shutil
import tempfile
import weakref
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from ._bodies import Fields
from ._errors import InputError
from ._program import call

if TYPE_CHECKING:
    import pandas


@dataclass(frozen=True)
class Figure:
    """A figure of a report. A notebook shows it."""

    path: Path

    def _repr_svg_(self) -> str:
        return self.path.read_text(encoding="utf-8")

    def save(self, path: str | os.PathLike[str]) -> None:
        """Copies the figure to a file that ends in .svg or .pdf."""
        source = self.path.with_suffix(Path(path).suffix.lower())
        if not source.is_file():
            raise InputError(f"{path}: a figure can be saved as .svg or .pdf")
        shutil.copyfile(source, path)


class _Stored:
    """A folder with a report, its tables and its figures."""

    @property
    def folder(self) -> Path:
        raise NotImplementedError

    @cached_property
    def report(self) -> Path:
        """The page of the report. It is made if it is missing, as after an interruption."""
        page = self.folder / "report.html"
        if not page.exists():
            call(["report", "--", str(self.folder)], may_fail=True)
        return page

    @property
    def tables(self) -> list[str]:
        """The names that table takes."""
        return list(self._files(".csv"))

    def table(self, name: str) -> pandas.DataFrame:
        """One of the CSV files as a data frame. An undefined value is NaN."""
        files = self._files(".csv")
        if name not in files:
            raise InputError(f"there is no table {name!r}; there are {', '.join(files)}")
        try:
            import pandas
        except ImportError as error:
            raise ImportError(f"data frames need pandas: pip install pandas. The table is in {files[name]}") from error
        # Only an empty cell is undefined: "none" is the value of some keys, and a digest may look like a number.
        return pandas.read_csv(files[name], dtype={"digest": str}, keep_default_na=False, na_values=[""])

    @property
    def figures(self) -> dict[str, Figure]:
        """The report's figures, by name."""
        return {name.replace("figures/", ""): Figure(path) for name, path in self._files(".svg").items()}

    def _files(self, suffix: str) -> dict[str, Path]:
        root, found = self.report.parent, {}
        for folder, inner, names in os.walk(root):
            inner[:] = sorted(set(inner) - {"runs", "earlier"})
            for path in sorted(Path(folder, name) for name in names if name.endswith(suffix)):
                found[path.relative_to(root).with_suffix("").as_posix()] = path
        return found


class Result(_Stored):
    """One run. Its attributes are the fields of `driftsim run --json`."""

    def __init__(self, document: Fields, folder: Path | None = None) -> None:
        self.json = document
        self.metrics: Fields = document["metrics"]
        self.digest: str = document["digest"]
        self.scenario: Fields = document["scenario"]
        self.series: Fields = document["series"]
        self.warnings: list[str] = document["warnings"] or []
        self._folder = folder

    @property
    def folder(self) -> Path:
        """Where the run is stored. A run without `out` gets a temporary folder, which lasts until Python exits."""
        if self._folder is None:
            self._folder = Path(tempfile.mkdtemp(prefix="driftsim-"))
            # A figure may outlive its result, so the folder is tied to the class.
            weakref.finalize(Result, shutil.rmtree, self._folder, ignore_errors=True)
            (self._folder / "result.json").write_text(json.dumps(self.json), encoding="utf-8")
        return self._folder

    def __repr__(self) -> str:
        return f"<Result of {self.scenario['protocol']['name']}, seed {self.scenario['seed']}, digest {self.digest}>"


class Sweep(_Stored):
    """The folder of a sweep, or of the paper's study."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder

    @property
    def folder(self) -> Path:
        return self._folder

    @property
    def runs(self) -> pandas.DataFrame:
        """A row for each run."""
        return self.table("runs")

    @property
    def summary(self) -> pandas.DataFrame:
        """A row for each point, with means and 95 % intervals."""
        return self.table("summary")

    def results(self, point: int) -> list[Result]:
        """The whole results of one point's stored runs, by seed. Points are numbered as in the tables."""
        plan = json.loads((self.folder / "sweep.json").read_text(encoding="utf-8"))
        points = plan["sweeps"][0]["points"]
        if not 1 <= point <= len(points):
            raise InputError(f"there is no point {point}: they run from 1 to {len(points)}")
        files = (self.folder / "runs" / points[point - 1]["hash"]).glob("*.json.gz")
        by_seed = sorted(files, key=lambda file: int(file.name.partition(".")[0]))
        return [Result(json.loads(gzip.decompress(file.read_bytes()))) for file in by_seed]

    def __repr__(self) -> str:
        return f"<Sweep in {self.folder}>"
