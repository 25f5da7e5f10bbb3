package viewer

import (
	"encoding/json"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/driftsim/driftsim/experiments/internal/run"
)

// standing is what a frame shows of an instant, without what depends on the way there.
func standing(t testing.TB, f *frame) string {
	for i := range f.Pictures {
		p := &f.Pictures[i]
		p.Marks, p.Events, p.Transfers, p.Node = nil, 0, nil, nil
		p.Trail, p.Story, p.Reached, p.Parties, p.Totals = nil, nil, nil, nil, ""
	}
	return string(must(json.Marshal([]any{f.Time, f.Pictures, f.Knobs, f.Changes, f.Crowd}))(t))
}

func TestAReplayMakesTheSameChangesAgain(t *testing.T) {
	changes := []request{
		{Do: "crowd"}, {Do: "ask"}, {Do: "raise", Key: rateKey}, {Do: "raise", Key: lossKey},
		{Do: "lower", Key: budgetKey},
		{Do: "set", Key: uptimeKey, Value: "20s"}, {Do: "switch", Value: "some"}, {Do: "switch", Value: "none"},
		{Do: "switch", Value: "selected"}, {Do: "partition", Value: "halves"}, {Do: "partition", Value: "selected"},
		{Do: "move", Node: 3, X: 100, Y: 20_000}, {Do: "move", Node: 4, X: 30_000},
	}
	for seed, scenario := range []string{
		"channel.model=ideal", "channel.model=airtime engine.regions=3", "channel.model=dcf",
		"protocol.name=aodv", "protocol.name=epidemic",
	} {
		keys := "network.nodes=20 mobility.speed=10 warmup=0 duration=30 protocol.storage_time=5 " +
			"messages.interval=1s " + scenario
		if !strings.Contains(scenario, "protocol") {
			keys += " content.size=50kB content.rate=0.03 protocol.budget=100kB"
		}
		d := drive(t, libraryOf(t, "", strings.Fields(keys)), "")
		d.sim.plot.stop()
		untouched := d.runTo(30).Pictures[0].Digest
		seen := map[float64]string{}
		for i, r := range rapid.Permutation(changes).Example(seed) {
			d.runTo(float64(2 * i))
			d.do(request{Do: "select", Node: int32(i)})
			d.try(r)
			at := float64(2*i) + 1.5
			seen[at] = standing(t, d.runTo(at))
		}
		digest := d.runTo(30).Pictures[0].Digest
		for _, at := range []float64{19.5, 3.5, 11.5} {
			if got := standing(t, d.runTo(at)); got != seen[at] {
				t.Errorf("%s: at %v s the replay shows\n%s, and not\n%s", scenario, at, got, seen[at])
			}
		}
		if again := d.runTo(30).Pictures[0].Digest; again != digest || digest == untouched {
			t.Errorf("%s: the digest is %s untouched, %s with changes and %s replayed",
				scenario, untouched, digest, again)
		}
	}
}

func TestANewChangeDropsTheLaterOnes(t *testing.T) {
	d := drive(t, libraryOf(t, "election", nil), "")
	d.runTo(10)
	d.do(request{Do: "set", Key: lossKey, Value: "0.5"})
	d.runTo(5)
	d.do(request{Do: "partition", Value: "halves"})
	if f := d.runTo(20); len(f.Changes) != 1 || d.knob(lossKey) != "0" || len(f.Pictures[0].Apart) != 12 {
		t.Errorf("the changes are %v, and the loss is %s", f.Changes, d.knob(lossKey))
	}
}

func TestBackUndoesStep(t *testing.T) {
	for _, name := range []string{"start", "consensus", "aodv"} {
		d := drive(t, libraryOf(t, name, nil), "")
		d.runTo(6)
		d.do(request{Do: "filter", Key: "appended"})
		var steps []string
		for range 12 {
			steps = append(steps, standing(t, d.do(request{Do: "step"})))
		}
		for _, want := range slices.Backward(steps[:len(steps)-1]) {
			if got := standing(t, d.do(request{Do: "back"})); got != want || strings.Contains(got, "appended") {
				t.Fatalf("%s: back shows\n%s, and not\n%s", name, got, want)
			}
		}
	}
}

func TestASearchInVainLeavesTheRunWhereItWas(t *testing.T) {
	for _, c := range [][3]string{
		{"decision", "protocol.name=caching duration=5m", "no decision comes before the end"},
		{"decision", "protocol.name=caching duration=2h", "no decision comes in the next 16 min 40 s"},
		{"follow", "content.rate=0 duration=5m", "no query comes before the end"},
		{"follow", "protocol.name=aodv messages.until=1s duration=5m", "no message comes before the end"},
		{"step", "protocol.name=caching content.rate=0 duration=5m", "no event comes before the end"},
	} {
		d := drive(t, libraryOf(t, "", strings.Fields("network.nodes=10 warmup=0 "+c[1])), "")
		before := standing(t, d.runTo(60))
		a := d.try(request{Do: c[0]})
		if !strings.Contains(a.Notice, c[2]) || standing(t, a.Frame) != before {
			t.Errorf("%v: the notice is %q at %v s", c, a.Notice, a.Frame.Time)
		}
	}
}

func TestThePageOpensAtAViolation(t *testing.T) {
	library := libraryOf(t, "planted-bug", nil)
	_, err := run.Run(t.Context(), must(library.resolver.Resolve(library.first.settings))(t), run.Options{})
	broken, isViolation := err.(*run.Violation) //nolint:errorlint // it is not wrapped
	if !isViolation {
		t.Fatalf("the run ends with %v", err)
	}
	for _, at := range []time.Duration{broken.At - 1, broken.At} {
		if err := library.OpenAt(at); err != nil {
			t.Fatal(err)
		}
		d := drive(t, library, "")
		v := d.do(request{Do: "look"}).Violation
		if !d.setup.Paused || (v != nil) != (at == broken.At) ||
			v != nil && (v.Detail != broken.Summary()+"." || len(v.Story) != len(broken.History)) {
			t.Errorf("at %v the violation is %+v, of %v", at, v, broken)
		}
		if f := d.do(request{Do: "open"}); f.Time > 1e-6 {
			t.Errorf("a restart goes to %v s", f.Time)
		}
	}
	if library.OpenAt(time.Hour) == nil {
		t.Error("a time after the end is accepted")
	}
}
