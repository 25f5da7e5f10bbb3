"""The tests need the package installed, or on PYTHONPATH with DRIFTSIM naming the program."""

import textwrap
from pathlib import Path

import pytest


@pytest.fixture
def examples():
    return Path(__file__).parents[2] / "examples" / "python"


@pytest.fixture
def script(tmp_path):
    """Writes a script, and returns the settings that run it on four nodes which all hear each other."""

    def write(text, name="mine.py", **settings):
        path = tmp_path / name
        path.write_text("import driftsim\n" + textwrap.dedent(text), encoding="utf-8")
        return {"protocol.script": path, "network.nodes": 4, "channel.model": "links", "network.layout": "complete", **settings}

    return write


@pytest.fixture
def processes_in():
    """Lists the processes whose command line has some text."""
    if not Path("/proc/self/cmdline").exists():
        pytest.skip("it needs /proc")

    def find(text):
        found = []
        for file in Path("/proc").glob("[0-9]*/cmdline"):
            try:
                if str(text).encode() in file.read_bytes():
                    found.append(int(file.parent.name))
            except OSError:
                continue
        return found

    return find
