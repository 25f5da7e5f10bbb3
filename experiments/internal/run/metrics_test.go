package run

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/driftsim/driftsim/internal/event"
	"github.com/driftsim/driftsim/protocol"
	"github.com/driftsim/driftsim/results"
)

// eventful makes every kind of event, and of loss, both in its warm-up and after it.
const eventful = "network.nodes=20 network.density=500 mobility.speed=20 mobility.pause=1 content.items=2 content.rate=[0.2,0.1] " +
	"content.size=100kB content.validity=9 cellular.rate=0.5 protocol.budget=300kB protocol.storage_time=4 protocol.timeout=200ms " +
	"protocol.attempts=2 channel.queue=2 channel.patience=10ms faults.uptime=30 faults.downtime=3 "

// recount works out metrics from a list of events, in the plainest way.
type recount struct {
	from, until time.Duration
	values      map[string]float64
	lists       map[string][]float64
}

func (r *recount) add(at time.Duration, name string, amount float64) {
	if at >= r.from {
		r.values[name] += amount
	}
}

func (r *recount) list(at time.Duration, name string, value float64) {
	if at >= r.from {
		r.lists[name] = append(r.lists[name], value)
	}
}

func (r *recount) requests(events []event.Event, nodes int) {
	answered := make([]float64, nodes)
	for _, e := range events {
		switch {
		case e.Kind == event.LocalHit:
			r.add(e.At, "local_hits", 1)
		case e.Kind == event.Demand:
			r.add(e.At, "queries", 1)
			r.add(e.At, "outcomes.open", 1)
		case e.Kind == event.Abandon:
			r.add(e.Since, "outcomes.abandoned", 1)
			r.add(e.Since, "outcomes.open", -1)
		case e.Kind == event.Resolve && e.Since >= r.from:
			r.add(e.Since, "outcomes.open", -1)
			r.list(e.Since, "delay", e.Value)
			if e.Peer == int32(protocol.Cellular) {
				r.add(e.Since, "outcomes.cellular", 1)
				continue
			}
			r.add(e.Since, "outcomes.peer", 1)
			r.list(e.Since, "peer_delay", e.Value)
			r.list(e.Since, "hops", float64(e.Hops))
			answered[e.Peer]++
		}
	}
	total := floats.Sum(answered)
	r.values["cellular_share"] = 1 - total/float64(len(r.lists["delay"]))
	r.values["fairness"] = total * total / float64(nodes) / floats.Dot(answered, answered)
	local, all := r.values["local_hits"], r.values["local_hits"]+float64(len(r.lists["delay"]))
	r.values["requests"] = local + r.values["queries"]
	r.values["hit_ratio.local"], r.values["hit_ratio.peer"], r.values["hit_ratio.cellular"] = local/all, total/all, 1-(local+total)/all
	r.lists["access_delay"] = append(make([]float64, int(local)), r.lists["delay"]...)
	floats.Scale(1/total, answered)
	r.lists["workload"] = answered
}

func (r *recount) protocolsOwn(events []event.Event) {
	// A node downloads an item only once at a time, so the latest request is the one that ends.
	asked := map[[2]int]event.Kind{}
	for _, e := range events {
		switch download := [2]int{int(e.Node), e.Item}; e.Kind {
		case event.Decide:
			r.add(e.At, "decisions."+e.Name, 1)
		case event.Send:
			for _, prefix := range []string{"air.", "air." + e.Name + "."} {
				r.add(e.At, prefix+"count", 1)
				r.add(e.At, prefix+"bytes", float64(e.Bytes))
			}
			r.add(e.At, "air.bytes_per_request", float64(e.Bytes)/r.values["requests"])
		case event.Count:
			r.add(e.At, "counters."+e.Name, e.Value)
		case event.Observe:
			r.list(e.At, "samples."+e.Name, e.Value)
		case event.Download, event.Refresh:
			asked[download] = e.Kind
		case event.Downloaded:
			r.add(e.At, map[event.Kind]string{event.Download: "cellular.downloads", event.Refresh: "cellular.refreshes"}[asked[download]], 1)
			r.add(e.At, "cellular."+string(asked[download])+"_bytes", float64(e.Bytes))
			r.add(e.At, "cellular.bytes", float64(e.Bytes))
		}
	}
}

// copies weighs the state between each two events by its time.
func (r *recount) copies(events []event.Event, items int) {
	held, counts, nodeTime := map[int32]int{}, make([]float64, items), make([]float64, items+1)
	history, weights, last := make([][]float64, items), []float64{}, r.from
	for _, e := range slices.Concat(events, []event.Event{{At: r.until}}) {
		if e.At > last {
			weights = append(weights, (e.At - last).Seconds())
			for item, count := range counts {
				history[item] = append(history[item], count)
			}
			for _, count := range held {
				nodeTime[count] += (e.At - last).Seconds()
			}
			last = e.At
		}
		switch e.Kind {
		case event.Join:
			held[e.Node] = 0
		case event.Leave:
			delete(held, e.Node)
		case event.Hold:
			held[e.Node]++
			counts[e.Item]++
		case event.Release:
			held[e.Node]--
			counts[e.Item]--
		}
	}
	for item := range items {
		number := strconv.Itoa(item + 1)
		r.values["replicas."+number], r.values["replicas_time_sd."+number] = stat.PopMeanStdDev(history[item], weights)
		r.values["replicas"] += r.values["replicas."+number] / float64(items)
	}
	r.values["replica_share.1"] = r.values["replicas.1"] / r.values["replicas"] / float64(items)
	for count, seconds := range nodeTime {
		r.values["items_stored."+strconv.Itoa(count)] = seconds / floats.Sum(nodeTime)
	}
}

func (r *recount) summarise() {
	for name, values := range r.lists {
		slices.Sort(values)
		r.values[name+".count"], r.values[name+".mean"] = float64(len(values)), stat.Mean(values, nil)
		r.values[name+".min"], r.values[name+".max"] = values[0], values[len(values)-1]
		for _, percent := range []int{5, 25, 50, 75, 95} {
			r.values[name+".p"+strconv.Itoa(percent)] = values[(percent*len(values)+99)/100-1]
		}
	}
}

func TestMetricsAreThoseOfAPlainRecountOfTheEvents(t *testing.T) {
	var events []event.Event
	s := load(t, eventful+"warmup=30 duration=43")
	result := simulate(t, s, Options{Watch: func(e event.Event) { events = append(events, e) }})
	r := recount{from: s.Warmup, until: s.End(), values: map[string]float64{}, lists: map[string][]float64{}}
	r.requests(events, s.Network.Nodes)
	r.protocolsOwn(events)
	r.copies(events, s.Content.Items)
	r.summarise()

	got := result.Metrics.Values()
	for name, want := range r.values {
		tolerance := 1e-9
		if strings.Contains(name, ".p") && !strings.HasPrefix(name, "outcomes.") {
			tolerance = 1e-3
		}
		if !(math.Abs(got.Get(name)-want) <= tolerance*math.Abs(want)) {
			t.Errorf("%s is %v, and %v by the events", name, got.Get(name), want)
		}
	}
	for _, name := range []string{"cellular.refreshes", "cellular.downloads", "outcomes.abandoned", "outcomes.open", "decisions.drop", "local_hits"} {
		if r.values[name] == 0 {
			t.Errorf("the case has no %s", name)
		}
	}
	if decisions := got["decisions.drop"] + got["decisions.hand-over"] + got["decisions.replicate"]; got["samples.served_mb_per_storage_time.count"] != decisions {
		t.Errorf("not each of %v decisions has its load observed", decisions)
	}
	if median := result.Series.DelayQuantiles[50]; median != got["delay.p50"] {
		t.Errorf("the series' median delay is %v", median)
	}
}

// A warm-up changes no event, so what two stretches of time measure must add up to what both do.
func TestTheWarmupIsLeftOutOfEveryMetric(t *testing.T) {
	// The ample budget lets the copies serve their clients, so that the cost ratio is defined.
	const base = eventful + "faults.uptime=forever optimum.enabled=true optimum.effort=0.01 optimum.interval=10 optimum.budget=10MB "
	// The optimum also takes a snapshot at the very end, which the first stretch must not share.
	first, second := metrics(t, base+"warmup=0 duration=29.999999999"), metrics(t, base+"warmup=30 duration=29.999999999")
	both := metrics(t, base+"warmup=0 duration=59.999999999")
	a, b := first.Values(), second.Values()
	totals := []string{"queries", "local_hits", "requests", "cellular.", "decisions.", "counters.", "channel.", "air.count", "air.bytes"}
	means := []string{"mean_degree", "replicas.", "optimal_replicas", "optimum.cost_ratio", "optimum.gap"}
	checked := 0
	for name, whole := range both.Values() {
		starts := func(prefix string) bool { return strings.HasPrefix(name, prefix) && name != "air.bytes_per_request" }
		want := a.GetOrZero(name) + b.GetOrZero(name)
		if slices.ContainsFunc(means, starts) {
			want /= 2
		} else if !slices.ContainsFunc(totals, starts) && name != "samples.served_mb_per_storage_time.count" {
			continue
		}
		if a.GetOrZero(name) != 0 {
			checked++
		} else if strings.HasPrefix(name, "channel.") && name != "channel.drops.retry_limit" {
			t.Errorf("the warm-up has no %s", name)
		}
		if !(math.Abs(whole-want) <= 1e-6*whole) {
			t.Errorf("%s is %v and %v in the halves, and %v in all", name, a.Get(name), b.Get(name), whole)
		}
	}
	if checked < 30 {
		t.Errorf("only %d metrics count anything in the warm-up", checked)
	}
}

func TestTheWarmupsRetriesAreLeftOut(t *testing.T) {
	const cell = "../../../validation/peers/cases/cell-50/"
	const base = "protocol.name=cbr channel.model=dcf mobility.file=" + cell + "nodes.csv protocol.flows=" + cell + "flows.csv "
	drops := func(times string) int64 { return metrics(t, base+times).Channel.Drops.RetryLimit }
	if a, b, both := drops("warmup=0 duration=1.2"), drops("warmup=1.2 duration=0.2"), drops("warmup=0 duration=1.4"); a == 0 || a+b != both {
		t.Errorf("%d and %d in the halves, and %d in all", a, b, both)
	}
}

func TestReferenceSharesFollowTheMeasuredDemand(t *testing.T) {
	// Item 1's rate is 9 in the warm-up, and then 1 and 7 for half of the time each. Item 2's demand is 1.
	m := metrics(t, "network.nodes=2 content.items=2 content.size=1kB content.rate=[9,2] content.popularity=[1,0.5] warmup=1 duration=2 "+
		"content.schedule=[{at=0.5,item=1,rate=1},{at=2,item=1,rate=7},{at=5,item=1,rate=9}]")
	want := results.Shares{Actual: m.ReplicaShares.Actual, Uniform: []float64{0.5, 0.5}, Proportional: []float64{0.8, 0.2}, SquareRoot: []float64{2.0 / 3, 1.0 / 3}}
	if asJSON(t, m.ReplicaShares) != asJSON(t, want) {
		t.Errorf("got %+v", m.ReplicaShares)
	}
	// Only item 1 changes, twice within the run.
	if s := m.Settling; len(s) != 2 || s[0].Item != 1 || s[0].At != 0.5 || s[1].At != 2 {
		t.Errorf("settling %+v", s)
	}
}
