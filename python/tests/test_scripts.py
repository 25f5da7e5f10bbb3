"""Protocols in files, each run in a child process of the simulator."""

import re

import pytest

import driftsim


def failure(settings, error=driftsim.RunError):
    with pytest.raises(error) as caught:
        driftsim.run(set=settings)
    return str(caught.value)


def test_keys_are_typed_checked_and_given_to_each_node(script):
    settings = script("""
        class Keyed(driftsim.Protocol):
            period: driftsim.Seconds = driftsim.key(1.0, range="1ms..1m")
            payload: driftsim.Bytes = 10
            mode: str = driftsim.key("a", choices=["a", "b"])
            weights: list[float] = [1.0]
            seen: list[int] = []
            def on_start(self):
                self.seen.append(self.id)
                self.decide(repr((self.period, self.payload, self.mode, self.weights, len(self.seen))))
    """)
    given = {"protocol": {"period": "250ms", "payload": "2kB", "mode": "B", "weights": [1, 0.5]}}
    assert driftsim.run(set={**settings, **given}).metrics["decisions"] == {"(0.25, 2000, 'b', [1.0, 0.5], 1)": 4}
    assert "1ms to 1m" in failure({**settings, "protocol.period": "2h"}, driftsim.InputError)
    assert "did you mean protocol.period" in failure({**settings, "protocol.peroid": 1}, driftsim.InputError)


def test_an_exception_names_node_time_and_line(script):
    message = failure(
        script("""
            class Broken(driftsim.Protocol):
                def on_start(self): self.set_timer("t", 1.5 + self.id)
                def on_timer(self, name): 1 / (self.id - 2)
        """)
    )
    assert "on node 2 at 3.500000 s" in message
    assert re.search(r'mine\.py", line 5, in on_timer', message)
    assert message.endswith("ZeroDivisionError: division by zero")
    assert "_host.py" not in message


@pytest.mark.parametrize(
    ("body", "said"),
    [
        ("while True: pass", "endless loop"),
        ("while True: self.neighbours; self.battery", "endless loop"),
        ("import signal; signal.signal(signal.SIGTERM, signal.SIG_IGN)\n        while True: pass", "did not answer within"),
        ("import os; os._exit(3)", "died (exit status 3)"),
        ("raise SystemExit(1)", "SystemExit"),
        ("input()", "EOFError"),
        ("self.send(9, 'x')", "9 is not a node"),
        ("self.send(self.id, 'x')", "cannot send to itself"),
        ("self.broadcast('x', size=10**6)", "one frame"),
        ("self.relay()", "Relay needs"),
        ("self.reach", "Reach needs"),
        ("self.count('x', float('nan'))", "not a finite number"),
        ("self.set_timer(1.0, 'tick')", "comes first"),
        ("import asyncio; await asyncio.sleep(0)", "asyncio cannot be used"),
        ("await self.choose(1)", "needs an environment"),
        ("while True: await self.sleep(0)", "engine.runaway"),
    ],
)
def test_a_mistake_ends_the_run_with_its_cause(script, body, said):
    settings = script(f"class Wrong(driftsim.Protocol):\n    async def main(self):\n        {body}\n")
    patience = "500ms" if "loop" in said or "answer" in said else "never"
    assert said in failure({**settings, "protocol.script_timeout": patience})


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("def (", "line 2"),
        ("x = 1", "defines no protocol"),
        ("class P(driftsim.Protocol):\n    def on_mesage(self, m): pass", "did you mean on_message"),
        ("class P(driftsim.Protocol):\n    send: int = 1", "hides what driftsim has"),
        ("class P(driftsim.Protocol):\n    rate = driftsim.key(1)", "needs a lower-case name and a type"),
        ("class P(driftsim.Protocol):\n    rate: int = driftsim.key(0, range='1..')", "out of range"),
        ("class P(driftsim.Policy):\n    ttl: int = 1", "the key ttl is taken"),
        ("class P(driftsim.Protocol):\n    defaults = {'no.such': 1}", "no such key"),
        ("driftsim.run()", "__main__"),
    ],
)
def test_a_script_that_cannot_run_is_refused(script, text, said):
    assert said in failure(script(text), driftsim.Error)


def test_print_works_and_is_not_repeated_by_the_replay_of_a_violation(script, capsys):
    message = failure(
        script("""
            class Loud(driftsim.Protocol):
                def on_start(self):
                    print("hello from", self.id)
                    self.expose(leader=self.id >= 2)
                @driftsim.invariant("one leader")
                def one(self, states):
                    leaders = [node for node, state in states.items() if state["leader"]]
                    return len(leaders) < 2 or driftsim.Violation("both lead", leaders)
        """)
    )
    assert "one leader" in message
    assert "both lead" in message
    assert capsys.readouterr().out.splitlines() == [f"hello from {node}" for node in range(4)]


def test_a_missed_goal_ends_the_run(examples):
    settings = {"protocol.script": examples / "echo.py"}
    assert driftsim.run(set=settings).metrics["air"]["echo"]["count"] == 15
    assert "node 0 has counted every node" in failure({**settings, "faults.loss": 0.3})


def test_no_result_depends_on_cores_watching_or_the_hash_seed(script, monkeypatch):
    settings = script(
        """
        import random
        class Unordered(driftsim.Protocol):
            async def main(self):
                for name in {"alpha", "beta", "gamma", "delta", "epsilon"}:
                    await self.sleep(self.random.random() + random.random())
                    self.broadcast(name)
        """
    )
    digests = set()
    for hash_seed, workers, dispatch in [("1", 1, "auto"), ("2", 2, "goroutine"), ("random", 2, "inline")]:
        monkeypatch.setenv("PYTHONHASHSEED", hash_seed)
        digests.add(driftsim.run(set={**settings, "engine.dispatch": dispatch}, workers=workers).digest)
    assert len(digests) == 1
    assert driftsim.run(set={**settings, "seed": 2}).digest not in digests


def test_a_crash_wipes_the_instance_and_keeps_what_was_saved(script):
    settings = script("""
        class Durable(driftsim.Protocol):
            async def main(self):
                self.decide(f"{self.id} {self.saved} {hasattr(self, 'memory')}")
                self.memory = 1
                self.save({0: (1, 2)})
                try:
                    await self.sleep(100)
                finally:
                    self.count("after the crash")
    """)
    schedule = [{"at": 1, "crash": [1]}, {"at": 2, "recover": [1]}]
    metrics = driftsim.run(set={**settings, "network.nodes": 2, "faults.schedule": schedule}).metrics
    assert metrics["decisions"] == {"0 None False": 1, "1 None False": 1, "1 {0: (1, 2)} False": 1}
    assert metrics["counters"] == {}


def test_a_changed_script_or_module_makes_its_runs_anew(script, tmp_path):
    (tmp_path / "helper.py").write_text("AMOUNT = 1\n")
    text = "import helper\nclass Counting(driftsim.Protocol):\n    def on_start(self): self.count('n', helper.AMOUNT * {})"

    def total(factor):
        sweep = driftsim.sweep(set=script(text.format(factor)), runs=1, out=tmp_path / "out")
        return sweep.runs["counters.n"][0], len(list(tmp_path.glob("out/runs/*/*.json.gz")))

    assert [total(1), total(1), total(2)] == [(4, 1), (4, 1), (8, 2)]
    (tmp_path / "helper.py").write_text("AMOUNT = 3\n")
    assert total(2) == (24, 3)


def test_a_sweep_compares_a_script_with_built_in_protocols(examples, tmp_path):
    settings = {"protocol.script": examples / "router.py", "network.nodes": 12, "duration": "5m", "channel.model": "contact"}
    runs = driftsim.sweep(set=settings, vary={"protocol.name": ["fresh", "epidemic"]}, runs=1, out=tmp_path).runs
    assert list(runs["status"]) == ["ok", "ok"]
    assert 0 < runs["messages.relayed"][0] < runs["messages.relayed"][1]


def test_the_runs_of_a_check_share_processes_but_no_state(script, tmp_path):
    (tmp_path / "helper.py").write_text("STARTS = []\n")
    settings = script(f"""
        import os, helper
        class Leaky(driftsim.Protocol):
            def on_start(self):
                helper.STARTS.append(1)
                self.count("starts", len(helper.STARTS))
                open(os.path.join({str(tmp_path)!r}, f"pid-{{os.getpid()}}"), "w").close()
    """)
    report = driftsim.check(set={**settings, "expect.counters.starts": "10..10"}, runs=12, workers=1)
    assert report["cases"][0]["passed"] == 12
    assert len(list(tmp_path.glob("pid-*"))) <= 2
