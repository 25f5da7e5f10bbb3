package check

import (
	"encoding/xml"
	"reflect"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/driftsim/driftsim/experiments/internal/scenario"
	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/protocol"
)

func TestWorkersChangeNoVerdict(t *testing.T) {
	for _, first := range []bool{false, true} {
		one := checkCase(t, "commit", "protocol.bug=4 check.shrink_runs=30", 40, Options{StopAtFirst: first})
		four := checkCase(t, "commit", "protocol.bug=4 check.shrink_runs=30", 40, Options{StopAtFirst: first, Workers: 4})
		one.Seconds, four.Seconds = 0, 0
		if !reflect.DeepEqual(one, four) || one.Passed == 0 || one.Failed == 0 || first != (one.Passed+one.Failed < 40) {
			t.Errorf("%+v\n%+v", one, four)
		}
	}
}

func TestRandomFaultsOfTheScenarioAreShrunkToo(t *testing.T) {
	const keys = "protocol.name=mutex protocol.bug=4 duration=40 faults.uptime=3 faults.downtime=1 faults.loss=0.2 faults.duplicate=0.1 " +
		"faults.partition_interval=5 faults.partition_length=1 faults.pause_interval=9 faults.drift=0.1 faults.until=20"
	f := checkCase(t, "", keys, 1, Options{}).Failure
	if f == nil || f.Found.Faults < 30 || f.Shrunk.Faults != 1 || f.Shrunk.Nodes != 2 || strings.Contains(f.Scenario, "uptime") {
		t.Fatalf("%+v", f)
	}
}

func TestDrawnFaultsHappenAsDrawnAndHealInTime(t *testing.T) {
	idle := custom(func() handler { return func(protocol.Node, *protocol.Event) {} })
	resolver, _ := scenario.NewResolver(idle)
	p, err := newPlan(resolver, Case{Settings: func(int64) scenario.Settings { return nil }}, Options{})
	if err != nil {
		t.Fatal(err)
	}
	kinds, mixes := []string{crash, stop, pause, partition, oneWay, loss, duplicate, drift}, map[string]bool{}
	for seed := range int64(150) {
		drawn := draw(seed, kinds, 4, 12, 4*time.Second)
		o, err := p.simulate(t.Context(), withFaults(nil, drawn, p.labels, &scenario.Faults{}), brief)
		if err != nil {
			t.Fatal(err)
		}
		var want, got, mix []string
		for _, f := range drawn {
			want, mix = append(want, f.inWords(p.labels)), append(mix, f.kind)
			if f.until > 4*time.Second && f.kind != crash || !keepsMajority(drawn, 4) {
				t.Errorf("seed %d: %+v", seed, drawn)
			}
		}
		for _, f := range pairUp(o.faults, p.labels) {
			got = append(got, f.inWords(p.labels))
		}
		slices.Sort(want)
		if slices.Sort(got); !slices.Equal(got, want) {
			t.Errorf("seed %d: drew %q, and the run had %q", seed, want, got)
		}
		slices.Sort(mix)
		mixes[strings.Join(slices.Compact(mix), " ")] = true
	}
	if len(mixes) < 40 {
		t.Errorf("only %d mixes", len(mixes))
	}
}

func TestProtocolsThatDoNotRepeatAreFound(t *testing.T) {
	var runs atomic.Int64
	onStart := func(start func(protocol.Node)) protocol.Definition {
		return custom(func() handler {
			return func(n protocol.Node, e *protocol.Event) {
				if e.Kind == protocol.Start {
					start(n)
				}
			}
		})
	}
	next := func(n protocol.Node) protocol.NodeID { return (n.ID() + 1) % 4 }
	for name, c := range map[string]struct {
		start          func(protocol.Node)
		property, text string
	}{
		"map order": {func(n protocol.Node) {
			values := map[int]bool{}
			for value := range 50 {
				values[value] = true
			}
			for value := range values {
				n.Send(next(n), protocol.Message{Kind: "value", Body: value})
			}
		}, repeatable, "in the other: 0.001000  0 sends value to 1: "},
		"a shared variable": {func(n protocol.Node) { n.Count("runs", float64(runs.Add(1))) }, repeatable, "counts runs"},
		"a watcher": {func(n protocol.Node) {
			if n.Watched() {
				n.SetTimer(time.Second, protocol.Timer{})
			}
		}, repeatable, "n.Watched()"},
		"a body changed in the same event": {func(n protocol.Node) {
			clock := []int{1}
			n.Send(next(n), protocol.Message{Kind: "tick", Body: clock})
			clock[0]++
		}, keepsBody, "[1]\n  received at"},
		"nothing": {func(n protocol.Node) { n.Broadcast(protocol.Message{Body: map[int]*int{1: new(2), 3: new(4)}}) }, "", ""},
	} {
		v := checkCase(t, "", "", 20, Options{Workers: 2}, onStart(c.start))
		if f := v.Failure; v.OK != (c.property == "") || f != nil && (f.Property != c.property || !strings.Contains(f.Text, c.text)) {
			t.Errorf("%s: %+v", name, f)
		}
	}
}

func TestExpectations(t *testing.T) {
	counting := custom(func() handler {
		return func(n protocol.Node, _ *protocol.Event) { n.Count("Starts", 1) }
	})
	for keys, want := range map[string]string{
		"expect.counters.starts=4":               "",
		"expect.counters.starts=4..":             "",
		"expect.counters.starts=..4":             "",
		"expect.counters.starts=5..":             "counters.starts is 4 with seed 1, and must be at least 5",
		"expect.counters.starts=1..3":            "counters.starts is 4 with seed 1, and must be from 1 to 3",
		"expect.counters.stops=1..":              "counters.stops is 0 with seed 1, and must be at least 1",
		"expect.messages.latency.mean=..300ms":   "messages.latency.mean is undefined with seed 1, and must be at most 300ms",
		"expect.violation=true":                  "expect.violation asks for a violation, and no seed had one",
		"clients.workload=kv liveness.within=10": `"every call is answered" was checked in no seed: the run ends less than liveness.within after its start or its last fault; raise duration`,

		"clients.workload=kv liveness.within=1 expect.violation=answered": "",
	} {
		if v := checkCase(t, "", keys+" check.shrink_runs=0", 3, Options{}, counting); v.Problem != want || v.OK != (want == "") {
			t.Errorf("%s: %+v", keys, v)
		}
	}
	if v := checkCase(t, "", "expect.counters.stops=0", 3, Options{}, counting); !v.OK || !strings.Contains(v.Warnings[0], "spelling") {
		t.Errorf("%+v", v)
	}
	if v := checkCase(t, "mutex", "check.until=20", 8, Options{}); !v.OK || !strings.Contains(v.Warnings[0], "was not checked in ") {
		t.Errorf("%+v", v)
	}
	for keys, want := range map[string]string{
		"expect.dealy.mean=1":                   "did you mean delay.mean?",
		"expect.queries=3..1":                   "neither a number nor a range",
		"expect.queries=..":                     "neither a number nor a range",
		"check.faults=[crahs]":                  "did you mean crash?",
		"check.seeds=5":                         "unknown key; the table has check.faults",
		"check.faults=loss clients.workload=kv": "leaves no time for faults",
	} {
		if _, err := tryCase(t, "", keys, 1, Options{}, counting); !input.IsError(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v", keys, err)
		}
	}
}

func TestAPanicIsShrunkAndAnEndlessEventEndsTheCase(t *testing.T) {
	fragile := custom(func() handler {
		return func(n protocol.Node, _ *protocol.Event) {
			if n.Now() > 0 {
				panic("<recovered> & surprised")
			}
		}
	})
	v := checkCase(t, "", "check.faults=[crash,loss,pause] check.shrink_runs=200", 5, Options{}, fragile)
	if f := v.Failure; f == nil || f.Property != endsWell || f.Shrunk.Faults != 1 || f.Shrunk.Nodes != 2 {
		t.Fatalf("%+v", f)
	}
	var parsed struct {
		Failure string `xml:"testsuite>testcase>failure"`
	}
	if err := xml.Unmarshal(NewReport("a&b", []Verdict{v}, 1).JUnit(), &parsed); err != nil || !strings.Contains(parsed.Failure, "<recovered> &") {
		t.Errorf("%v, %q", err, parsed.Failure)
	}

	release := make(chan struct{})
	defer close(release)
	stuck := custom(func() handler { return func(protocol.Node, *protocol.Event) { <-release } })
	if v := checkCase(t, "", "check.timeout=20ms", 100, Options{}, stuck); v.Failed != 1 || v.Passed != 0 || v.Failure.Property != endsInTime {
		t.Errorf("%+v", v)
	}
}
