"""Classes that run in this interpreter. Each that has a built-in twin must give the twin's metrics."""

import pytest

import driftsim

pytestmark = pytest.mark.filterwarnings("ignore::driftsim.ScenarioWarning")

MOVING = {"network.nodes": 15, "mobility.speed": 10, "mobility.pause": 5, "duration": 200, "warmup": 0}


class Asker(driftsim.Protocol):
    async def main(self):
        if self.id == 0:
            self.send(1, "question")
            answer = await self.receive("answer", timeout=1)
            self.decide("timed out" if answer is None else f"answered {answer.body['value']}")
            self.decide(f"kept {(await self.receive()).kind}")

    async def on_message(self, message):
        if message.kind != "question":
            return super().on_message(message)
        self.send(0, "noise")
        await self.sleep(0.5)
        self.send(0, "answer", value=42)


def test_a_transcript_shows_straight_line_code():
    transcript = """
        > nodes a=0,0 b=80,0
        > show send decide
        > run 400ms
        a sends question to b
        b sends noise to a
        > run 1s
        b sends answer to a
        a *answered 42*
        a *kept noise*
    """
    assert len(driftsim.check_transcript(Asker, transcript)) == 5
    with pytest.raises(AssertionError, match="line 4 of the transcript"):
        driftsim.check_transcript(Asker, transcript.replace("400ms", "600ms"))
    far = "> nodes a=0,0 b=800,0\n> show decide\n> run 2s\na *timed out*"
    driftsim.check_transcript(Asker, far)


def test_an_exception_is_the_cause_of_the_error():
    class Broken(driftsim.Protocol):
        def on_start(self):
            raise KeyError("mine")

    with pytest.raises(driftsim.RunError, match=r"on node 0 at 0\.000000 s") as caught:
        driftsim.run(protocol=Broken, set={"network.nodes": 2})
    assert isinstance(caught.value.__cause__, KeyError)


def test_an_observer_cannot_act():
    class Meddler(driftsim.Policy):
        @driftsim.observer
        def on_obtained(self, event):
            self.keep(event.item)

    with pytest.raises(driftsim.RunError, match="not by an observer"):
        driftsim.run(protocol=Meddler, set=MOVING)


def same_metrics(cls, builtin, settings, but=()):
    ours = driftsim.run(protocol=cls, set=settings).metrics
    theirs = driftsim.run(set={**settings, "protocol.name": builtin}).metrics
    for name in but:
        del ours[name], theirs[name]
    assert ours == theirs
    return ours


@pytest.mark.parametrize("channel", ["contact", "airtime"])
def test_a_router_equals_spray_and_wait(channel):
    class Spray(driftsim.Router):
        offer_depends_on = ("tickets",)

        def tickets(self, copy):
            return 6

        def offer(self, copy, to):
            return copy.tickets > 1

        def split(self, copy, to):
            return copy.tickets - copy.tickets // 2, copy.tickets // 2

    settings = {**MOVING, "network.density": 80, "messages.interval": 5, "channel.model": channel}
    settings |= {"faults.uptime": 100, "faults.downtime": 5, "storage.capacity": "5kB"}
    assert same_metrics(Spray, "spray-and-wait", settings)["messages"]["relayed"] > 50


def test_a_rule_equals_the_papers():
    class Paper(driftsim.Rule):
        def successors(self, load):
            if abs(load.load - load.budget) <= 0.05 * load.budget:
                return self.HAND_OVER
            return self.REPLICATE if load.load > load.budget else self.DROP

    settings = {**MOVING, "content.rate": 0.05, "content.size": "100kB", "protocol": {"budget": "300kB", "storage_time": 10}}
    assert len(same_metrics(Paper, "replication", settings)["decisions"]) == 3


def test_a_policy_equals_path_replication():
    class Path(driftsim.Policy):
        def on_obtained(self, event):
            self.keep(event.item)

        on_passing = on_obtained

    settings = {**MOVING, "network.density": 150, "content": {"items": 20, "size": "10kB"}, "storage.capacity": "30kB"}
    settings |= {"storage.eviction": "lru", "protocol.discovery": "origin", "content.origins": "all"}
    assert same_metrics(Path, "path-replication", settings)["counters"]["evictions"] > 50


def test_a_fetch_causes_events_within_its_own():
    class Hoarder(driftsim.Policy):
        def on_start(self):
            self.set_timer(1)

        def on_timer(self, item):
            self.fetch(0)
            self.count("holders", self.holds(0))

        def on_routing(self, event):
            self.count("routed")

        def on_obtained(self, event):
            self.keep(event.item)
            self.count("kept", self.items == [0])

    settings = {"network": {"nodes": 5, "layout": "complete"}, "content": {"items": 1, "rate": 0}, "duration": 9, "warmup": 0}
    counters = driftsim.run(protocol=Hoarder, set=settings).metrics["counters"]
    assert (counters["holders"], counters["routed"], counters["kept"]) == (1, 4, 4)


def test_a_protocol_serves_content_and_carries_messages():
    class Direct(driftsim.Protocol):
        def on_demand(self, request):
            self.asked = [*getattr(self, "asked", []), request]
            self.download(request.item)

        def on_downloaded(self, item):
            self.hold(item)
            self.resolve(self.asked.pop(0), driftsim.CELLULAR)

        def on_created(self, message):
            self.send(message.destination, "data", about=message, size=message.size, message=message)

        def on_message(self, message):
            self.arrived(message.body["message"], 1)

    settings = {"network": {"nodes": 5, "layout": "complete"}, "content": {"items": 1, "rate": 0.1, "size": "1kB"}}
    metrics = driftsim.run(protocol=Direct, set={**settings, "messages.interval": 5, "duration": 200, "warmup": 0}).metrics
    assert metrics["outcomes"] == {"peer": 0, "cellular": 5, "abandoned": 0, "open": 0}
    assert metrics["messages"]["delivered"] == metrics["messages"]["created"] > 20


def test_a_policy_sends_control_messages_and_attaches_values():
    class Talker(driftsim.Policy):
        def on_start(self):
            if self.id == 3:
                self.set_timer(1, item=0)
                self.set_timer(2, item=0)

        def on_timer(self, item):
            self.broadcast(2, "hello", items={item})
            self.fetch(item)

        def on_message(self, message):
            self.decide(f"{self.id} hears {message.body} over {message.hops}")

        def on_routing(self, event):
            self.attach((*(event.attached or ()), self.id))

        def on_replying(self, event):
            if event.server == self.id:
                self.decide(f"{event.attached} by {self.path} at {self.now:.0f}")

    settings = {
        "network": {"nodes": 4, "layout": "line"},
        "channel.model": "links",
        "content": {"items": 1, "rate": 0},
        "duration": 9,
        "warmup": 0,
    }
    decisions = driftsim.run(protocol=Talker, set=settings).metrics["decisions"]
    assert decisions == {
        "2 hears {'items': {0}} over 1": 1,
        "1 hears {'items': {0}} over 2": 1,
        "(3, 2, 1) by [3, 2, 1, 0] at 2": 1,
    }
