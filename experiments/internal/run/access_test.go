package run

import (
	"maps"
	"math"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/driftsim/driftsim/internal/event"
	"github.com/driftsim/driftsim/protocol"
	"github.com/driftsim/driftsim/results"
)

// cached is a restless network whose caches are always full.
const cached = "network.nodes=30 network.width=700 network.height=150 mobility.speed=10 mobility.pause=0 " +
	"warmup=10 duration=30 content.items=40 content.zipf=0.8 content.total_rate=0.3 content.tastes=3 " +
	"content.size=50kB content.size_distribution=uniform content.validity=25 storage.capacity=200kB " +
	"cellular.rate=5 protocol.attempts=2 protocol.timeout=0.5 protocol.storage_time=3 protocol.budget=100kB " +
	"protocol.relocation_period=8 protocol.hops_saved=0 protocol.small_size=40kB "

var contentSchemes = strings.Fields("replication steered allocation caching saf dafn dcg cache-data cache-path " +
	"hybrid-cache owner-replication path-replication random-replication")

// The event log is the independent account: the metrics must agree with it, and no node may ever exceed its capacity.
func TestEverySchemeKeepsToItsCapacityAndIsMeasuredAsLogged(t *testing.T) {
	for i, name := range contentSchemes {
		for _, variant := range []string{
			"protocol.discovery=origin content.origins=3 faults.uptime=40 faults.downtime=3 faults.loss=0.02",
			"protocol.discovery=" + []string{"location", "flooding"}[i%2] + " storage.eviction=lfu",
		} {
			s := load(t, cached+"protocol.name="+name+" "+variant)
			catalogue, used := s.Catalogue(), map[int32]protocol.Bytes{}
			air := map[string]results.Traffic{}
			var local, answered, delay float64
			m := simulate(t, s, Options{Watch: func(e event.Event) {
				isCopy := e.Item >= 0 && catalogue.Origin(e.Item) != protocol.NodeID(e.Node)
				switch {
				case e.Kind == event.Hold && isCopy:
					used[e.Node] += catalogue.Size(e.Item)
					if used[e.Node] > s.Storage.Capacity {
						t.Errorf("%s, %s: node %d holds %d bytes", name, variant, e.Node, used[e.Node])
					}
				case e.Kind == event.Release && isCopy:
					used[e.Node] -= catalogue.Size(e.Item)
				case e.Kind == event.Send && e.At >= s.Warmup:
					air[e.Name] = results.Traffic{Count: air[e.Name].Count + 1, Bytes: air[e.Name].Bytes + e.Bytes}
				case e.Kind == event.LocalHit && e.At >= s.Warmup:
					local++
					answered++
				case e.Kind == event.Resolve && e.Since >= s.Warmup:
					delay += e.Value
					answered++
				}
			}}).Metrics
			maps.DeleteFunc(m.Air, func(_ string, traffic results.Traffic) bool { return traffic.Count == 0 })
			if !maps.Equal(m.Air, air) || len(air) < 2 {
				t.Errorf("%s, %s: air is %v, but the log has %v", name, variant, m.Air, air)
			}
			h := m.HitRatio
			if float64(h.Local) != local/answered || math.Abs(float64(h.Local+h.Peer+h.Cellular)-1) > 1e-12 ||
				h.Peer == 0 {
				t.Errorf("%s, %s: hit ratios %+v, but %v of %v were local", name, variant, *h, local, answered)
			}
			if d := m.AccessDelay; float64(d.Count) != answered || math.Abs(float64(d.Mean)-delay/answered) > 1e-9 {
				t.Errorf("%s, %s: access delay %+v, want a mean of %v", name, variant, *d, delay/answered)
			}
		}
	}
}

func TestSchemesDoNotDependOnRegions(t *testing.T) {
	for _, variant := range []string{"protocol.name=dcg", "protocol.name=hybrid-cache",
		"protocol.name=replication content.items=2000"} {
		keys := cached + "network.nodes=100 network.width=2500 warmup=0 duration=9 content.total_rate=0.1 " + variant
		want, _ := watched(t, keys, Options{})
		if got, _ := watched(t, keys+" engine.regions=4 engine.dispatch=goroutine", Options{Workers: 4}); got != want {
			t.Errorf("%s: four regions give another result than one", variant)
		}
	}
}

func TestAProtocolThatIgnoresItsCapacityIsNamed(t *testing.T) {
	greedy := custom(func() handler { return func(n protocol.Node, _ *protocol.Event) { n.Hold(0); n.Hold(1) } })
	for capacity, want := range map[string]bool{"1MB": true, "2MB": false} {
		s := load(t, "network.nodes=2 warmup=0 duration=1 storage.capacity="+capacity, greedy)
		warnings := strings.Join(simulate(t, s, Options{}).Warnings, "\n")
		if strings.Contains(warnings, "holds more than") != want {
			t.Errorf("%s: the warnings are %q", capacity, warnings)
		}
	}
}

func TestALogIsPlayedAtItsInstants(t *testing.T) {
	log := writeFile(t, "log.csv", "time,node,item\n7,1,2\n0,0,1\n7,1,3\n7.5,0,1\n")
	var played []event.Event
	s := load(t, "network.nodes=2 protocol.name=owner-replication content.requests="+log)
	simulate(t, s, Options{Watch: func(e event.Event) {
		if e.Kind == event.Demand || e.Kind == event.LocalHit {
			played = append(played, event.Event{At: e.At, Node: e.Node, Item: e.Item})
		}
	}})
	want := []event.Event{{}, {At: 7e9, Node: 1, Item: 1}, {At: 7e9, Node: 1, Item: 2}, {At: 7.5e9}}
	if !slices.Equal(played, want) {
		t.Errorf("played %v", played)
	}
}

// A table of one bit for each of these nodes and items would take 250 MB.
func TestALargeCatalogueKeepsNothingByNodeAndItem(t *testing.T) {
	s := load(t, "network.nodes=20000 content.items=100000 content.zipf=0.8 content.total_rate=0.01 content.size=50kB "+
		"protocol.name=caching storage.capacity=1MB mobility.model=static channel.model=ideal warmup=0 duration=1")
	liveMegabytes := func() int {
		var memory runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&memory)
		return int(memory.HeapAlloc / 1e6)
	}
	before := liveMegabytes()
	session, err := Start(t.Context(), s, Options{})
	if err != nil {
		t.Fatal(err)
	}
	defer session.Close()
	result, err := session.Finish(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	if kept := liveMegabytes() - before; kept > 150 {
		t.Errorf("the run keeps %d MB", kept)
	}
	if values := result.Metrics.Values(); len(values) > 200 || len(result.Series.Replicas) > 32 ||
		values["replicas"] < 0.99 {
		t.Errorf("%d columns, %d series and %v copies per item", len(values), len(result.Series.Replicas),
			values["replicas"])
	}
}

func TestCachesThatHoldEverythingAreWarnedOf(t *testing.T) {
	const keys = "protocol.name=cache-data channel.model=ideal network.nodes=20 "
	for variant, want := range map[string]bool{"": true, "storage.capacity=2MB": false, "warmup=0 duration=5m": false} {
		if r := simulate(t, load(t, keys+variant), Options{}); warned(r, "storage is unlimited") != want {
			t.Errorf("%q: the warnings are %q", variant, r.Warnings)
		}
	}
}
