package run

import (
	"encoding/json"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/driftsim/driftsim/protocol"
	"github.com/driftsim/driftsim/results"
)

func TestCellularBytesCountWhenTheyHaveArrived(t *testing.T) {
	// A lone node gives up after 10 s, and a megabyte takes 20.8 s more.
	const lone = "network.nodes=1 content.items=1 content.rate=20 protocol.name=allocation protocol.replicas=0 warmup=0 "
	for variant, want := range map[string]int64{"duration=30": 0, "duration=32": 1, "warmup=30 duration=2": 1, "warmup=32 duration=5": 0} {
		if c := metrics(t, lone+variant).Cellular; c != (results.Cellular{Downloads: want, DownloadBytes: want * 1e6, Bytes: want * 1e6}) {
			t.Errorf("%s: %+v, want %d downloads", variant, c, want)
		}
	}
}

func TestOpenQueriesAreWarnedOfWhenTheyMatter(t *testing.T) {
	const base = "network.nodes=60 content.items=1 protocol.initial_copies=2 warmup=0 duration=600 "
	for variant, want := range map[string]bool{"content.size=40MB content.rate=0.003": true, "content.size=100kB": false} {
		if r := simulate(t, load(t, base+variant), Options{}); warned(r, "still open") != want {
			t.Errorf("%s: %+v, warnings %q", variant, r.Metrics.Outcomes, r.Warnings)
		}
	}
}

func TestAShortWarmupIsWarnedOf(t *testing.T) {
	const base = "network.nodes=100 content.items=1 content.size=10kB protocol.budget=50kB channel.model=ideal duration=1200 "
	for variant, want := range map[string]bool{
		"warmup=0": true, "warmup=0 metrics.interval=2000": true, "warmup=1000": false,
		"warmup=1000 content.schedule=[{at=1900,rate=0.03}]": false,
	} {
		if r := simulate(t, load(t, base+variant), Options{}); warned(r, "had not settled") != want {
			t.Errorf("%s: warnings %q", variant, r.Warnings)
		}
	}
}

func TestSteadyFromStart(t *testing.T) {
	for name, c := range map[string]struct {
		count  func(i float64) float64
		steady bool
	}{
		"noise":      {func(i float64) float64 { return 400 + 100*math.Cos(i) }, true},
		"few copies": {func(i float64) float64 { return min(6+i, 9) }, true},
		"slight":     {func(i float64) float64 { return min(9500+100*i, 10000) }, true},
		"ramp":       {func(i float64) float64 { return 100 + i }, false},
		"late start": {func(i float64) float64 { return min(100*i, 100) }, false},
		"overshoot":  {func(i float64) float64 { return 100 + 50*i*math.Exp(-i/3) }, false},
	} {
		counts := make([]float64, 100)
		for i := range counts {
			counts[i] = c.count(float64(i))
		}
		if start, level, steady := steadyFromStart(counts); steady != c.steady {
			t.Errorf("%s: from %v to %v, steady is %v", name, start, level, steady)
		}
	}
}

func asJSON[Value any](t *testing.T, value Value) string {
	t.Helper()
	text, err := json.Marshal(value)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// Every key here only observes or schedules work, and so must leave the metrics as they are.
func TestHowOftenWeLookDoesNotChangeWhatWeSee(t *testing.T) {
	const base = small + "network.nodes=20 content.items=2 content.schedule=[{at=60,rate=0.2}] "
	first := simulate(t, load(t, base), Options{})
	if !first.Metrics.Settling[0].Level.Defined() {
		t.Fatalf("the case has no settling to compare: %+v", first.Metrics.Settling)
	}
	for _, variant := range []string{
		"metrics.interval=7ms", "metrics.interval=1h", "engine.regions=3", "engine.dispatch=goroutine",
		"optimum.enabled=true optimum.effort=0.01", "optimum.enabled=true optimum.effort=0.01 optimum.interval=17.0005s",
	} {
		got := simulate(t, load(t, base+variant), Options{})
		got.Metrics.Optimum, got.Metrics.OptimalReplicas = nil, nil
		got.Warnings = slices.DeleteFunc(got.Warnings, func(w string) bool { return strings.HasPrefix(w, "optimum.cost_ratio") })
		if asJSON(t, got.Metrics) != asJSON(t, first.Metrics) || got.Digest != first.Digest || !slices.Equal(got.Warnings, first.Warnings) {
			t.Errorf("%s gives\n%s %q, not\n%s %q", variant, asJSON(t, got.Metrics), got.Warnings, asJSON(t, first.Metrics), first.Warnings)
		}
	}
}

func TestASnapshotsOptimumDoesNotDependOnTheInterval(t *testing.T) {
	const base = small + "warmup=0 duration=60 content.items=1 protocol.budget=500kB optimum.budget=5MB optimum.hops_per_mb=2 optimum.enabled=true "
	often := simulate(t, load(t, base), Options{}).Series.Optimum.Items[0]
	seldom := simulate(t, load(t, base+"optimum.interval=30"), Options{}).Series.Optimum.Items[0]
	for i := range seldom.Replicas {
		if seldom.Replicas[i] != often.Replicas[3*i] || seldom.CostRatio[i] != often.CostRatio[3*i] {
			t.Errorf("at %d s the optimum is %v, and %v at a third of the interval", 30*i, seldom.Replicas[i], often.Replicas[3*i])
		}
	}
}

func TestOpenQueriesMatterByTheirShareOrByTheirWaits(t *testing.T) {
	// Some 2000 queries take a second each, but for those that are never answered.
	for name, c := range map[string]struct {
		answers func(number int) bool
		warns   bool
	}{
		"all":              {func(int) bool { return true }, false},
		"not the first 20": {func(number int) bool { return number > 20 }, true},
		"none":             {func(int) bool { return false }, false},
	} {
		answerer := custom(func() handler {
			number := 0
			return func(n protocol.Node, e *protocol.Event) {
				if e.Kind == protocol.TimerFired {
					n.Resolve(protocol.RequestID(e.Timer.Value), protocol.Cellular, 0)
				} else if number++; e.Kind == protocol.Demand && c.answers(number) {
					n.SetTimer(time.Second, protocol.Timer{Value: uint64(e.Request)})
				}
			}
		})
		const base = "network.nodes=1 content.items=1 content.rate=20 warmup=0 "
		if r := simulate(t, load(t, base+"duration=100", answerer), Options{}); warned(r, "still open") != c.warns {
			t.Errorf("answering %s: %q", name, r.Warnings)
		}
		// The last second is then a fifth of the run, and its waits are short.
		if r := simulate(t, load(t, base+"duration=5", answerer), Options{}); name == "all" && !warned(r, "still open") {
			t.Errorf("a short run: %q", r.Warnings)
		}
	}
	if r := simulate(t, load(t, "network.nodes=2 network.range=0.01 content.rate=1 warmup=0 duration=5"), Options{}); !warned(r, "still open") {
		t.Errorf("a search that has answered nothing yet: %q", r.Warnings)
	}
}

func TestACountThatFollowsItsScheduleHasNoWarmupToWarnOf(t *testing.T) {
	// Each node holds an item from its first request on. The last item is beyond those that have a series.
	hoarder := stateless(func(n protocol.Node, e *protocol.Event) {
		if e.Kind == protocol.Demand {
			n.Hold(n.Items() - 1)
		}
	})
	const base = "network.nodes=50 network.range=0.01 warmup=0 duration=20 content.rate=0 "
	for variant, want := range map[string]bool{
		"content.schedule=[{at=0,item=1,rate=5}]": true, "content.schedule=[{at=0,item=1,rate=5}] content.items=2000": true,
		"content.schedule=[{at=8,item=1,rate=5}]": false, "content.schedule=[{at=0.01,item=1,rate=5}]": false,
	} {
		if r := simulate(t, load(t, base+variant, hoarder), Options{}); warned(r, "had not settled") != want {
			t.Errorf("%s: %q", variant, r.Warnings)
		}
	}
}

func TestOriginalsDoNotHideCachesThatAreStillFilling(t *testing.T) {
	const keys = "protocol.name=owner-replication channel.model=ideal network.nodes=20 content.items=5000 " +
		"content.size=1kB content.total_rate=0.2 storage.capacity=20kB duration=200 "
	for warmup, want := range map[string]bool{"warmup=10": true, "warmup=300": false} {
		warnings := simulate(t, load(t, keys+warmup), Options{}).Warnings
		if got := strings.Contains(strings.Join(warnings, "\n"), "had not settled"); got != want {
			t.Errorf("%s: the warnings are %q", warmup, warnings)
		}
	}
}
