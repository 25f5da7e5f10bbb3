import datetime
import json
import signal
import subprocess
import sys
import time

import pytest

import driftsim
from driftsim._program import program

SMALL = {"network.nodes": 20, "duration": "1m", "warmup": 0, "channel.model": "ideal", "content.items": 1}

pytestmark = pytest.mark.filterwarnings("ignore::driftsim.ScenarioWarning")


def test_a_result_is_the_json_of_the_command():
    flags = [f"--set={key}={value}" for key, value in SMALL.items()]
    printed = subprocess.run([program(), "run", "--json", "--set=seed=7", *flags], check=True, capture_output=True).stdout
    result = driftsim.run(set={**SMALL, "seed": 7})
    assert (result.metrics, result.digest) == (json.loads(printed)["metrics"], json.loads(printed)["digest"])
    assert result.digest != driftsim.run(set=SMALL).digest


def test_values_are_written_as_keys_take_them():
    import numpy

    schedule = [{"at": datetime.timedelta(seconds=5), "crash": [1]}]
    settings = {**SMALL, "seed": numpy.int64(3), "faults": {"schedule": schedule}, "network.groups": [{"name": 'a "b" \\ é'}]}
    scenario = driftsim.run(set=settings).scenario
    assert scenario["seed"] == 3
    assert scenario["faults"]["schedule"][0]["at"] == "5s"
    assert scenario["network"]["groups"][0]["name"] == 'a "b" \\ é'


def test_errors_and_warnings_are_the_programs_own():
    with pytest.raises(driftsim.InputError, match=r"did you mean network\.nodes"):
        driftsim.run(set={"network.nodse": 3})
    with pytest.raises(driftsim.InputError, match=r"-missing\.toml"):
        driftsim.run("-missing.toml")
    with pytest.warns(driftsim.ScenarioWarning, match=r"faults\.downtime") as caught:
        driftsim.run(set={**SMALL, "faults.downtime": 5})
    assert caught[0].filename == __file__


def test_a_run_has_tables_and_figures_with_or_without_a_folder(tmp_path):
    result = driftsim.run(set=SMALL)
    metrics = result.table("metrics").set_index("metric")["value"]
    assert metrics["queries"] == result.metrics["queries"]
    assert "<svg" in result.figures["replicas"]._repr_svg_()
    result.figures["replicas"].save(tmp_path / "a.pdf")
    assert (tmp_path / "a.pdf").read_bytes().startswith(b"%PDF")
    driftsim.run(set=SMALL, out=tmp_path / "run")
    assert driftsim.load(tmp_path / "run").digest == result.digest
    with pytest.raises(driftsim.InputError, match=r"there are .*nodes"):
        result.table("nods")


def test_a_sweep_gives_frames_and_resumes(tmp_path):
    sweep = driftsim.sweep(set=SMALL, vary={"network.range": [80, 120]}, runs=2, out=tmp_path)
    assert list(sweep.runs["network.range"]) == [80, 80, 120, 120]
    alone = driftsim.run(set={**SMALL, "network.range": 120, "seed": 2})
    assert sweep.runs["digest"][3] == alone.digest == sweep.results(sweep.runs["point"][3])[1].digest
    stored = {file: file.stat().st_mtime_ns for file in tmp_path.glob("runs/*/*.json.gz")}
    driftsim.sweep(set=SMALL, vary={"network.range": [80, 120]}, runs=3, out=tmp_path)
    assert len(stored) == 4
    assert all(file.stat().st_mtime_ns == then for file, then in stored.items())
    assert list(driftsim.load(tmp_path).summary["runs"]) == [3, 3]
    with pytest.raises(driftsim.InputError, match="neither"):
        driftsim.load(tmp_path / "runs")


def test_the_bar_is_drawn_and_cleared(script, capsys):
    slow = "import time\nclass Slow(driftsim.Protocol):\n    def on_start(self): time.sleep(0.2)"
    driftsim.run(set=script(slow), progress=True)
    drawn = capsys.readouterr().err
    assert " %" in drawn
    assert drawn.endswith(" \r")


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGKILL])
@pytest.mark.parametrize("call", ["driftsim.run(set=settings)", "driftsim.sweep(set=settings, runs=4, out=folder)"])
def test_no_process_outlives_an_interrupted_caller(script, tmp_path, processes_in, ending, call):
    looping = f"""
        class Loop(driftsim.Protocol):
            def on_start(self):
                open({str(tmp_path / "began")!r}, "w").close()
                while True: pass
    """
    settings = {**script(looping), "protocol.script": str(tmp_path / "mine.py"), "protocol.script_timeout": "never"}
    code = f"import driftsim; settings = {settings!r}; folder = {str(tmp_path / 'out')!r}; {call}"
    caller = subprocess.Popen(
        [sys.executable, "-c", code], stderr=subprocess.PIPE, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
    )
    wait_until(lambda: (tmp_path / "began").exists())
    assert len(processes_in(tmp_path)) >= 3
    caller.send_signal(ending)
    printed = caller.communicate()[1]
    assert ending == signal.SIGKILL or b"KeyboardInterrupt" in printed
    wait_until(lambda: not processes_in(tmp_path))


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)
