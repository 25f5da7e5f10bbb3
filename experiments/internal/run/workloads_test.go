package run

import (
	"math"
	"strings"
	"testing"

	"github.com/driftsim/driftsim/experiments/internal/scenario"
	"github.com/driftsim/driftsim/internal/event"
)

// By the response time law, each client makes one request in its think time plus its access delay.
func TestClientsThinkAfterEachAnswer(t *testing.T) {
	const nodes, seconds, think = 10, 4000.0, 2.0
	open := map[int32]int{}
	r := simulate(t, load(t, "protocol.name=simple-cache network.nodes=10 network.range=1 warmup=0 duration=4000 channel.model=ideal "+
		"content.items=50 content.size=1kB storage.capacity=5kB content.think_time=2 protocol.attempts=1"), Options{Watch: func(e event.Event) {
		if e.Kind == event.Demand || e.Kind == event.LocalHit {
			if open[e.Node] > 0 {
				t.Errorf("%+v, while a request is open", e)
			}
		}
		open[e.Node] += map[event.Kind]int{event.Demand: 1, event.Resolve: -1}[e.Kind]
	}})
	delay := float64(r.Metrics.AccessDelay.Mean)
	if got, want := float64(*r.Metrics.Requests), nodes*seconds/(think+delay); delay < 1 || math.Abs(got/want-1) > 0.02 {
		t.Errorf("%v requests with a delay of %.2f s, want %.0f", got, delay, want)
	}
}

func TestANodeHasTheTasteOfItsCellAndOriginsStandAtTheirPlaces(t *testing.T) {
	s := load(t, "protocol.name=simple-cache network.nodes=20 network.width=400 network.height=200 warmup=0 duration=100 "+
		"channel.model=ideal mobility.speed=10 mobility.pause=0 content.items=8 content.size=1kB content.zipf=10 "+
		"content.total_rate=0.2 content.taste_grid=[2,2] content.origin_places=[{x=0,y=0},{x=400,y=200}]")
	movement, asked, asExpected := s.Movement(), map[int]bool{}, 0
	r := simulate(t, s, Options{Watch: func(e event.Event) {
		if e.Kind != event.Demand && e.Kind != event.LocalHit {
			return
		}
		track := movement.Track(int(e.Node))
		leg := track.Next()
		for leg.End <= e.At {
			leg = track.Next()
		}
		at := leg.At(e.At)
		if asked[e.Item] = true; e.Item == 2*(min(int(at.X/200), 1)+2*min(int(at.Y/100), 1)) {
			asExpected++
		}
	}})
	if len(asked) < 4 || float64(asExpected) < 0.99*float64(*r.Metrics.Requests) {
		t.Errorf("%d of %d requests were for the cell's favourite", asExpected, *r.Metrics.Requests)
	}
	if n := r.Nodes; n.X[0] != 0 || n.Y[0] != 0 || n.X[1] != 400 || n.Y[1] != 200 || len(n.Holds[1]) < 4 {
		t.Errorf("the origins are at %v, %v, and hold %v", n.X[:2], n.Y[:2], n.Holds[:2])
	}
}

func TestBytesLoadFailuresAndStaleAnswersAreCounted(t *testing.T) {
	const keys = "network.nodes=20 network.range=60 warmup=20 duration=300 channel.model=ideal content.items=2 content.rate=0.1 " +
		"content.size=[1kB,9kB] content.origins=2 cellular.enabled=false content.update_interval=20 protocol.initial_copies=4"
	var bytes, fromOrigins, answers, stale, failed float64
	r := simulate(t, load(t, keys), Options{Watch: func(e event.Event) {
		size := float64(1000 + 8000*e.Item)
		switch {
		case e.Kind == event.LocalHit && e.At.Seconds() >= 20, e.Kind == event.Resolve && e.Since.Seconds() >= 20:
			answers, bytes = answers+1, bytes+size
			if e.Kind == event.Resolve && int(e.Peer) == e.Item {
				fromOrigins += size
			}
			if e.Name == event.Stale {
				stale++
			}
		case e.Kind == event.GiveUp && e.Since.Seconds() >= 20:
			failed++
		}
	}})
	values := r.Metrics.Values()
	for name, want := range map[string]float64{
		"byte_hit_ratio.origin": fromOrigins / bytes, "origin_load.bytes": fromOrigins / 300,
		"stale_ratio": stale / answers, "failure_ratio": failed / (failed + answers), "outcomes.failed": failed,
	} {
		if want == 0 || math.Abs(values[name]/want-1) > 1e-9 {
			t.Errorf("%s is %v, want %v", name, values[name], want)
		}
	}
	if r.Metrics.Cellular.Bytes > 0 || !warned(r, "queries failed") {
		t.Errorf("%+v, %q", r.Metrics.Cellular, r.Warnings)
	}
	// A cache drops a copy when its version ends, so it never answers with an outdated one.
	if m := metrics(t, keys+" protocol.name=caching"); *m.StaleRatio != 0 {
		t.Errorf("caching gives %v stale answers", *m.StaleRatio)
	}
}

func TestWorkloadsThatCannotBeAreRefused(t *testing.T) {
	resolver, _ := scenario.NewResolver()
	for keys, want := range map[string]string{
		"content.validity=9 content.update_interval=9":     "remove one of the two",
		"cellular.enabled=false content.update_interval=9": "nothing could bring a new version",
		"content.origin_places=[{x=1}]":                    "entry 1 needs x and y",
		"content.origin_places=[{x=1,y=2000}]":             "entry 1 lies outside the area",
		"content.taste_grid=3":                             "the columns and the rows",
		"content.taste_grid=[2,2] content.tastes=2":        "remove one of the two",
		"content.taste_grid=[2,2] optimum.enabled=true":    "one rate per item",
		"content.think_time=1 content.rate=[1,2,3,4]":      "think_time",
		"protocol.name=epidemic storage.eviction=sieve":    "a rule for content",
		"protocol.name=quorum protocol.servers=2":          "at most servers",
	} {
		if _, err := resolver.Load("", strings.Fields(keys)...); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v", keys, err)
		}
	}
}
