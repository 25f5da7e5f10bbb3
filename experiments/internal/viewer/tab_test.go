package viewer

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/driftsim/driftsim/experiments/internal/run"
	"github.com/driftsim/driftsim/experiments/internal/scenario"
	"github.com/driftsim/driftsim/internal/event"
	"github.com/driftsim/driftsim/internal/testenv"
	"github.com/driftsim/driftsim/protocol"
)

type countingKeys struct {
	Step  int           `key:"step" default:"1" range:"0..9"`
	Loud  bool          `key:"loud"`
	Table protocol.File `key:"table"`
	Note  string        `key:"note"`
}

func (k *countingKeys) Validate() error {
	if k.Step == 7 {
		return errors.New("not seven")
	}
	return nil
}

func (k *countingKeys) Handle(n protocol.Node, e *protocol.Event) {
	if e.Kind == protocol.Demand && k.Loud {
		panic("too loud")
	}
	if e.Kind == protocol.Demand {
		n.Decide(e.Item, "count", strings.Repeat("I", k.Step))
	}
}

// counting stands for a user's own protocol.
var counting = protocol.Define("counting", "", func(k *countingKeys) protocol.Machine { return k })

func TestWatchingLeavesTheDigestUnchanged(t *testing.T) {
	for _, channel := range []string{"ideal", "airtime", "dcf"} {
		keys := []string{"network.nodes=25", "warmup=5", "duration=25", "content.size=50kB", "content.rate=0.03",
			"protocol.storage_time=5", "protocol.budget=100kB", "channel.model=" + channel}
		library := libraryOf(t, "", keys)
		var digests []string
		for _, name := range []string{"replication", "caching"} {
			s := must(library.resolver.Load("", append(keys, "protocol.name="+name)...))(t)
			digests = append(digests, must(run.Run(t.Context(), s, run.Options{Workers: 2}))(t).Digest)
		}
		looks := rapid.Custom(func(t *rapid.T) request {
			verbs := []string{"advance", "step", "step", "skip", "decision", "follow", "unfollow", "select", "look",
				"back", "goto", "lane", "filter"}
			return request{
				Do: rapid.SampledFrom(verbs).Draw(t, "verb"), Seconds: rapid.Float64Range(-1, 2).Draw(t, "seconds"),
				Node: rapid.Int32Range(-3, 30).Draw(t,
					"node"), Key: "query", Value: strconv.Itoa(rapid.IntRange(0, 20).Draw(t, "time")),
			}
		})
		for seed := range 3 {
			d := drive(t, library, "caching")
			for _, r := range rapid.SliceOfN(looks, 40, 40).Example(seed) {
				d.try(r)
			}
			f := d.runTo(30)
			if got := []string{f.Pictures[0].Digest, f.Pictures[1].Digest}; !slices.Equal(got, digests) || f.Touched {
				t.Errorf("%s, seed %d: watched digests %v, unwatched %v", channel, seed, got, digests)
			}
		}
	}
}

func TestOnlyListedKeysChange(t *testing.T) {
	d := drive(t, libraryOf(t, "", []string{"network.nodes=10"}, counting), "replication")
	for _, c := range [][3]string{
		{"mobility.file", "nodes.csv", "cannot be changed"}, {"protocol.table", "table.csv", "cannot be changed"},
		{"protocol.flows", "flows.csv", "cannot be changed"}, {"protocol.note", "x", "cannot be changed"},
		{"protocol.name", "cbr", "cannot be changed"}, {"network.nodes", "11", "cannot be changed"},
		{"protocol.step", "10", "out of range"}, {"protocol.step", "7", "not seven"},
		{"protocol.budget", "lots", "protocol.budget"}, {"content.rate", "[1,2]",
			"each of the 4 items"}, {"content.rate", "[]", "each of the 4 items"},
	} {
		a := d.try(request{Do: "set", Key: c[0], Value: c[1]})
		if !strings.Contains(a.Notice, c[2]) || a.Frame.Touched {
			t.Errorf("%s=%s gives %q, want %q", c[0], c[1], a.Notice, c[2])
		}
	}
	for _, r := range []request{{Do: "open", Address: "lessons/level.toml"}, {Do: "open", Address: "beside=cbr"},
		{Do: "switch", Value: "x"}, {Do: "ask"}, {Do: "write"},
		{Do: "move", Node: 10}, {Do: "move", X: 1e300}, {Do: "goto",
			Value: "soon"}, {Do: "lane"}, {Do: "partition"}, {Do: "raise", Key: "seed"}} {
		if a := d.try(r); a.Notice == "" || a.Setup != nil {
			t.Errorf("%+v was accepted", r)
		}
	}
	if got := d.do(request{Do: "decision"}).Pictures[0].Decision; !strings.HasSuffix(got, ": I: count") {
		t.Errorf("refused values left a trace: %q", got)
	}
	d.do(request{Do: "set", Key: "protocol.step", Value: "3"})
	if got := d.do(request{Do: "decision"}).Pictures[0].Decision; !strings.HasSuffix(got, ": III: count") {
		t.Errorf("an own protocol's key did not change: %q", got)
	}
}

func TestAPanicEndsTheRunAndNotTheServer(t *testing.T) {
	d := drive(t, libraryOf(t, "", []string{"network.nodes=10", "protocol.loud=true"}, counting), "")
	if a := d.try(request{Do: "follow"}); !strings.Contains(a.Notice, "too loud") || !a.Frame.Ended {
		t.Errorf("the notice is %q", a.Notice)
	}
	if d.do(request{Do: "open", Address: "walk"}).Ended {
		t.Error("the next run does not start")
	}
}

func TestDemandChangesLive(t *testing.T) {
	d := drive(t, libraryOf(t, "", []string{"network.nodes=100", "content.items=1"}, counting), "")
	expect := func(what string, r request, perSecond float64) {
		before := d.sim.panes[0].totals.queries
		d.runTo(d.do(r).Time + 500)
		if got, want := d.sim.panes[0].totals.queries-before, 500*perSecond; math.Abs(got-want) > 4*math.Sqrt(want) {
			t.Errorf("%s: %v queries, want about %v", what, got, want)
		}
	}
	expect("at first", request{Do: "look"}, 1)
	expect("in a crowd", request{Do: "crowd"}, crowdFactor)
	expect("after it", request{Do: "crowd"}, 1)
	expect("at a new rate", request{Do: "set", Key: "content.rate", Value: "0.02"}, 2)
	off := len(d.do(request{Do: "switch", Value: "some"}).Pictures[0].Down)
	if off < 10 || off > 40 {
		t.Errorf("%d of 100 nodes are off, want about a quarter", off)
	}
	expect("with some nodes off", request{Do: "look"}, 0.02*float64(100-off))
	expect("with all back", request{Do: "switch", Value: "none"}, 2)
}

func TestATraceIsDrawnInsideTheMap(t *testing.T) {
	d := drive(t, libraryOf(t, "", append(oddTrace(t), "mobility.max_gap=100s")), "")
	visitor := int32(slices.Index(d.setup.Labels, "Zoë"))
	for _, c := range []struct {
		at     float64
		absent bool
	}{{10, true}, {60, false}, {90, true}} {
		picture := d.runTo(c.at).Pictures[0]
		if slices.Contains(picture.Absent, visitor) != c.absent || slices.Contains(picture.Links, visitor) == c.absent {
			t.Errorf("at %v s the absent are %v and the links %v", c.at, picture.Absent, picture.Links)
		}
		// The first node stands 80 m from the western edge, and 50 m from the southern.
		x, y := float64(picture.X[0])*d.setup.Metres, float64(picture.Y[0])*d.setup.Metres
		if math.Hypot(x-80, y-50) > 0.01 {
			t.Errorf("the first node is at %v, %v", x, y)
		}
	}
}

var thousandNodes = []string{"network.nodes=1000", "channel.model=ideal", "protocol.initial_copies=30"}

func TestAFrameIsBoundedHoweverMuchHappened(t *testing.T) {
	d := drive(t, libraryOf(t, "", thousandNodes), "")
	d.sim.plot.stop()
	if err := d.sim.moveTo(t.Context(), time.Minute); err != nil {
		t.Fatal(err)
	}
	f := d.sim.frame()
	if size := len(must(json.Marshal(f))(t)); f.Pictures[0].Events < 100_000 || size > 150_000 {
		t.Errorf("%d events make a frame of %d bytes", f.Pictures[0].Events, size)
	}
	if inFlight := len(d.sim.panes[0].flights); inFlight > 100 {
		t.Errorf("%d transfers are remembered", inFlight)
	}
}

// BenchmarkFrame is the server's work for one of 30 frames a second, with 1000 nodes in real time.
func BenchmarkFrame(b *testing.B) {
	d := drive(b, libraryOf(b, "", append(thousandNodes, "duration=100h")), "")
	d.sim.plot.stop()
	for b.Loop() {
		must(json.Marshal(d.answer(b.Context(), request{Do: "advance", Seconds: 1.0 / 30})))(b)
	}
}

func TestAFlashCrowdLiesOnTopOfOtherChanges(t *testing.T) {
	schedule := `content.schedule=[{at="10s", rate=0.02}, {at="20s", item=1, popularity=0.5}, ` +
		`{at="30s", total_rate=0.5}]`
	keys := []string{"network.nodes=10", "content.items=2", "protocol.name=caching", schedule}
	d := drive(t, libraryOf(t, "", keys), "")
	expect := func(at, rate, popularity float64, shown string) {
		t.Helper()
		d.runTo(at)
		got := d.sim.panes[0].Catalogue.Content(0, d.sim.now())
		if math.Abs(got.Rate-rate) > 1e-9 || got.Popularity != popularity || d.knob(rateKey) != shown {
			t.Errorf("at %v s item 1 is %+v, and the page shows %s", at, got, d.knob(rateKey))
		}
	}
	d.do(request{Do: "crowd"})
	expect(5, 0.04, 1, "0.01")
	expect(15, 0.08, 1, "0.02")
	d.do(request{Do: "raise", Key: rateKey})
	expect(25, 0.16, 1, "0.04")
	expect(35, 1, 1, "0.25")
	d.do(request{Do: "crowd"})
	expect(36, 0.25, 0.5, "0.25")
}

func TestControlsFollowTheScheduleOfFaults(t *testing.T) {
	schedule := `faults.schedule=[{at="1s", crash=[2], partition=[0], loss=0.25}]`
	d := drive(t, libraryOf(t, "", []string{"protocol.name=consensus", schedule}), "")
	if p := d.runTo(2).Pictures[0]; !slices.Equal(p.Down, []int32{2}) || !slices.Equal(p.Apart, []int32{0}) ||
		d.knob(lossKey) != "0.25" {
		t.Errorf("%v are down and %v apart, with a loss of %s", p.Down, p.Apart, d.knob(lossKey))
	}
	d.do(request{Do: "select", Node: 2})
	d.do(request{Do: "switch", Value: "selected"})
	d.do(request{Do: "raise", Key: lossKey})
	if p := d.do(request{Do: "partition", Value: "halves"}).Pictures[0]; p.Down != nil || p.Apart != nil ||
		d.knob(lossKey) != "0.5" {
		t.Errorf("then %v are down and %v apart, with a loss of %s", p.Down, p.Apart, d.knob(lossKey))
	}
}

// Every protocol opens with its own defaults, beside each rival that the page offers for it.
func TestEveryProtocolOpens(t *testing.T) {
	for _, definition := range scenario.Builtin() {
		if definition.Name() == "cbr" {
			continue
		}
		d := drive(t, libraryOf(t, "", []string{"network.nodes=12", "protocol.name=" + definition.Name()}), "")
		alternatives := d.setup.Protocols
		d.do(request{Do: "open", Address: "beside=" + alternatives[len(alternatives)-1]})
		d.sim.plot.stop()
		d.do(request{Do: "select", Node: 1})
		d.do(request{Do: "lane"})
		f := d.runTo(60)
		if _, err := json.Marshal(f); err != nil || f.Pictures[0].Latest == "" || f.Pictures[0].Totals == "" {
			t.Errorf("%s shows %+v: %v", definition.Name(), f.Pictures[0], err)
		}
	}
}

func TestADraggedNodeIsOutOfReachOnEveryChannel(t *testing.T) {
	for _, model := range []string{"ideal", "airtime", "dcf", "sinr", "contact"} {
		d := drive(t, libraryOf(t, "consensus", []string{"channel.model=" + model}), "")
		d.runTo(8)
		d.do(request{Do: "move", Node: 1, X: 9 * mapUnits})
		received := func(from, to float64) (count int) {
			d.runTo(to)
			for h := range d.sim.panes[0].history.backward {
				if h.Kind == event.Receive && h.Node == 1 && h.At.Seconds() > from {
					count++
				}
			}
			return count
		}
		away := received(8.1, 16)
		d.do(request{Do: "move", Node: 1, X: mapUnits / 2, Y: mapUnits / 2})
		if back := received(16, 24); away > 0 || back == 0 {
			t.Errorf("%s: the node receives %d messages while away, and %d once it is back", model, away, back)
		}
	}
}

func TestAnAnswerWithANaNBecomesANotice(t *testing.T) {
	var a answer
	err := json.Unmarshal(encode(&answer{Frame: &frame{Time: math.NaN()}}), &a)
	if err != nil || !strings.Contains(a.Notice, "NaN") {
		t.Errorf("the notice is %q: %v", a.Notice, err)
	}
}

func TestCommittedEntriesOutlastCrashesAndChartsEndOnTheViolation(t *testing.T) {
	d := drive(t, libraryOf(t, "planted-bug", nil), "")
	if d.runTo(120).Violation == nil {
		t.Fatal("no violation")
	}
	committed, terms := d.values("Entries", 0, 0, 120), d.values("Latest term", 0, 0, 120)
	// The violation is that the leader of term 5 lacks entry 18, whose committer has crashed since.
	if !slices.IsSorted(committed) || slices.Max(committed) != 18 || slices.Max(terms) != 5 {
		t.Errorf("committed: %v; terms: %v", committed, terms)
	}
}

func TestTheOptimumHasTheTermsOfAnyProtocolWithABudget(t *testing.T) {
	d := drive(t, libraryOf(t, "level", []string{"protocol.name=steered", "protocol.storage_time=50"}), "")
	if o := d.sim.panes[0].Scenario.Optimum; o.Budget != 10e6 || o.StorageTime != 50*time.Second || o.TTL != 10 {
		t.Errorf("the optimum has %+v", o)
	}
}

func TestAPythonProtocolHasKnobsAndBodiesAndNoPageCanNameAScript(t *testing.T) {
	testenv.Program(t, "python3")
	const script = "../../../examples/python/ping.py"
	d := drive(t, libraryOf(t, "", []string{"protocol.script=" + script, "network.nodes=5", "network.density=1020"}), "")
	d.do(request{Do: "set", Key: "protocol.period", Value: "3s"})
	f := d.stepTo("broadcasts ping")
	if m := d.do(request{Do: "read", Message: f.Pictures[0].Transfers[0].ID}).Message; !strings.HasPrefix(m.Body, `{"sent":`) {
		t.Errorf("the body is %q", m.Body)
	}
	if d.do(request{Do: "step"}); captionOf(d.do(request{Do: "back"})) != captionOf(f) || d.knob("protocol.period") != "3s" {
		t.Error("Back does not return")
	}
	for _, r := range []request{
		{Do: "set", Key: "protocol.script", Value: script}, {Do: "open", Address: "set=protocol.script%3D" + script},
		{Do: "open", Address: "beside=ping%0Aprotocol.script%3D" + script}, {Do: "open", Address: "seed=1%0Aprotocol.script%3D" + script},
		{Do: "open", Address: "do=1~set~kprotocol.script~v" + script + "&t=2"}, {Do: "open", Address: script},
	} {
		if d.try(r).Notice == "" {
			t.Errorf("%+v was accepted", r)
		}
	}
}

func TestEveryScheduledFaultIsNamedOnTheChartsAndTheMap(t *testing.T) {
	schedule := `faults.schedule=[{at="1s", pause=[1]}, {at="2s", partition=[0], one_way="out"}, {at="3s", clock=[2], rate=1.5},` +
		`{at="4s", duplicate=0.5}, {at="6s", resume=[1], heal=true}]`
	d := drive(t, libraryOf(t, "", []string{"protocol.name=consensus", schedule}), "")
	for at, want := range map[float64]string{
		5: "0 one-way: not heard|1 paused|2 clock × 1.5|pause|partition|clock|duplicates 0.5",
		7: "2 clock × 1.5|pause|partition|clock|duplicates 0.5|healed, resume",
	} {
		var got []string
		f := d.runTo(at)
		for _, c := range f.Pictures[0].Conditions {
			got = append(got, fmt.Sprint(c.To, " ", c.Name))
		}
		for _, c := range f.Changes {
			got = append(got, c.Text)
		}
		if strings.Join(got, "|") != want {
			t.Errorf("at %v s: %q", at, got)
		}
	}
}
