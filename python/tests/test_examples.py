"""Runs every example, and the code of the manual's pages on Python."""

import re
import shutil
import subprocess
import sys

import pytest

import driftsim
from driftsim._program import program


def python(*arguments, folder):
    return subprocess.run([sys.executable, *arguments], cwd=folder, check=True, capture_output=True, text=True).stdout


@pytest.mark.parametrize("name", ["ping.py", "echo.py", "policy.py", "router.py"])
def test_a_script_runs_from_the_command_line(examples, name):
    command = [program(), "run", f"--set=protocol.script={examples / name}", "--set=network.nodes=16", "--set=duration=2m"]
    assert "Digest" in subprocess.run(command, check=True, capture_output=True, text=True).stdout


def test_the_scenario_finds_its_script(examples):
    assert driftsim.run(examples / "ping.toml").metrics["air"]["ping"]["count"] == pytest.approx(50 * 60, abs=5)


def test_tuning_resumes_from_its_stored_runs(examples, tmp_path):
    first = python(examples / "tune.py", "runs", "3", folder=tmp_path)
    stored = {file: file.stat().st_mtime_ns for file in tmp_path.glob("runs/runs/*/*.json.gz")}
    assert python(examples / "tune.py", "runs", "3", folder=tmp_path) == first
    assert len(stored) >= 6
    assert stored == {file: file.stat().st_mtime_ns for file in tmp_path.glob("runs/runs/*/*.json.gz")}


def test_the_learner_beats_a_random_policy_on_unseen_seeds(examples, tmp_path):
    printed = python(examples / "learn.py", "2", folder=tmp_path)
    costs = {name: re.findall(rf"{name} +([\d.]+) ± ([\d.]+)", printed) for name in ("learnt", "random")}
    assert len(costs["learnt"]) == 2
    for (learnt, _), (random, _) in zip(costs["learnt"], costs["random"], strict=True):
        assert float(learnt) < float(random)


def test_the_notebook_shows_its_figures(examples, tmp_path):
    import nbclient
    import nbformat

    notebook = nbformat.read(examples / "tour.ipynb", as_version=4)
    nbclient.NotebookClient(notebook, resources={"metadata": {"path": str(tmp_path)}}).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert sum("image/svg+xml" in output.get("data", {}) for output in outputs) == 2


@pytest.mark.parametrize("page", ["guides/python.md", "guides/python-protocols.md", "guides/learning.md"])
def test_the_code_of_a_page_runs(examples, tmp_path, page):
    text = (examples.parents[1] / "docs" / page).read_text(encoding="utf-8")
    shutil.copytree(examples, tmp_path / "examples" / "python")
    blocks = re.findall(r"^```python\n(.*?)^```", text, re.DOTALL | re.MULTILINE)
    assert blocks
    (tmp_path / "page.py").write_text("\n".join(blocks), encoding="utf-8")
    python("page.py", folder=tmp_path)


def test_the_starter_runs_and_its_check_catches_and_shrinks_a_failure(tmp_path):
    folder = tmp_path / "my-flood"
    subprocess.run([program(), "new", "--python", folder], check=True)
    python("-m", "pytest", "-q", "-p", "no:cacheprovider", folder=folder)
    assert driftsim.run(folder / "scenario.toml").scenario["protocol"]["name"] == "my-flood"
    assert driftsim.check(folder / "check.toml", runs=3)["ok"]
    text = (folder / "protocol.py").read_text()
    (folder / "protocol.py").write_text(text.replace("if value in self.seen:", "if value in self.seen and value % 7:"))
    assert not driftsim.check(folder / "check.toml", runs=1, vary={"network.layout": ["ring"]})["ok"]


def test_the_assignment_fails_until_it_is_done(tmp_path):
    subprocess.run([program(), "new", "--python", "--assignment", "mutex", tmp_path], check=True)
    report = driftsim.check(tmp_path / "check.toml", runs=1)
    assert [case["failed"] for case in report["cases"]] == [0, 1, 1, 1, 1]
