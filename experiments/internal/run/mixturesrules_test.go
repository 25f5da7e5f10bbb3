package run

import (
	"context"
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/driftsim/driftsim/experiments/internal/scenario"
	"github.com/driftsim/driftsim/internal/event"
	"github.com/driftsim/driftsim/protocol"
	"github.com/driftsim/driftsim/results"
)

// breach is a broken rule.
type breach struct{ rule, detail string }

// observed is one run with all its events.
type observed struct {
	*scenario.Scenario
	result *results.Result
	events []event.Event
}

// rules hold for every scenario. Each returns what is wrong, or nothing.
var rules = []struct {
	name  string
	check func(observed) string
}{
	{"time runs forward", timeRunsForward},
	{"every query ends once", queriesEndOnce},
	{"every message on a hop ends at most once", hopsEndOnce},
	{"users' messages are conserved and bounded", deliveriesAreBounded},
	{"copies are conserved and fit", copiesFit},
	{"absent nodes do nothing", absentNodesDoNothing},
	{"paused nodes decide nothing", pausedNodesDecideNothing},
	{"nothing crosses a partition", nothingCrossesPartitions},
	{"energy is that of the time present", energyFitsPresence},
}

// judge runs a mixture in several ways, and returns the first rule that it breaks.
func (m *mixer) judge(ctx context.Context, assignments []string) *breach {
	run := func(options Options, further ...string) (o observed, err error) {
		if o.Scenario, err = m.load(slices.Concat(assignments, further)); err == nil {
			o.result, err = Run(ctx, o.Scenario, options)
		}
		return o, err
	}
	var events []event.Event
	watched, err := run(Options{Watch: func(e event.Event) { events = append(events, e) }})
	if err != nil {
		return &breach{"a run ends well", err.Error()}
	}
	watched.events = events
	for _, rule := range rules {
		if detail := rule.check(watched); detail != "" {
			return &breach{rule.name, detail}
		}
	}

	unwatched, err := run(Options{Workers: 2}, "engine.regions=3")
	if detail := difference(watched, unwatched, err); detail != "" {
		return &breach{"watching, regions and cores change nothing", detail}
	}
	// Sampling at odd times also cuts the run into other calls of AdvanceTo.
	observers := []string{"energy.enabled=true", "metrics.interval=777ms", "engine.dispatch=goroutine"}
	measured, err := run(Options{}, observers...)
	if err != nil {
		return &breach{"measuring changes nothing", err.Error()}
	}
	if measured.result.Digest != watched.result.Digest {
		return &breach{"measuring changes nothing", fmt.Sprintf("the digest differs with %q", observers)}
	}
	return nil
}

func difference(a, b observed, err error) string {
	if err != nil {
		return err.Error()
	}
	if a.result.Digest != b.result.Digest {
		return "the digests differ"
	}
	first, err := json.Marshal(a.result.Metrics)
	if err != nil {
		return err.Error()
	}
	if second, _ := json.Marshal(b.result.Metrics); !slices.Equal(first, second) {
		return fmt.Sprintf("the metrics differ:\n%s\n%s", first, second)
	}
	return ""
}

func timeRunsForward(o observed) string {
	var last time.Duration
	for _, e := range o.events {
		if e.At < last || e.At > o.End() {
			return fmt.Sprintf("%+v comes after %v", e, last)
		}
		last = e.At
	}
	return ""
}

func queriesEndOnce(o observed) string {
	open := map[protocol.RequestID]bool{}
	var want results.Outcomes
	for _, e := range o.events {
		if e.Kind != event.Demand && e.Kind != event.Resolve && e.Kind != event.Abandon && e.Kind != event.GiveUp {
			continue
		}
		if open[e.Request] == (e.Kind == event.Demand) {
			return fmt.Sprintf("%+v, while open is %v", e, open[e.Request])
		}
		open[e.Request] = e.Kind == event.Demand
		switch {
		case e.Since < o.Warmup:
		case e.Kind == event.Demand:
			want.Open++
		case e.Kind == event.Abandon:
			want.Open, want.Abandoned = want.Open-1, want.Abandoned+1
		case e.Kind == event.GiveUp:
			want.Open, want.Failed = want.Open-1, want.Failed+1
		case e.Peer == int32(protocol.Cellular):
			want.Open, want.Cellular = want.Open-1, want.Cellular+1
		default:
			want.Open, want.Peer = want.Open-1, want.Peer+1
		}
	}
	if got := o.result.Metrics.Outcomes; got != want {
		return fmt.Sprintf("the metrics say %+v, and the events %+v", got, want)
	}
	return ""
}

func hopsEndOnce(o observed) string {
	type hop struct {
		from, to int32
		kind     string
		sent     time.Duration
	}
	underWay := map[hop]int{}
	for _, e := range o.events {
		ended := hop{e.Node, e.Peer, e.Name, e.Since}
		switch e.Kind {
		case event.Send:
			underWay[ended]++
			continue
		case event.Receive:
			if e.Reason == event.Duplicate {
				continue
			}
			if underWay[hop{e.Peer, -1, e.Name, e.Since}] > 0 {
				continue // It may be a broadcast, which has many receivers.
			}
			ended.from, ended.to = e.Peer, e.Node
		case event.Fail:
		default:
			continue
		}
		if underWay[ended]--; underWay[ended] < 0 {
			return fmt.Sprintf("%+v ends no message", e)
		}
	}
	return ""
}

func deliveriesAreBounded(o observed) string {
	m := o.result.Metrics.Messages
	if m == nil {
		return ""
	}
	if m.Delivered > m.Created || m.Delivered > m.Relayed {
		return fmt.Sprintf("%d created, %d relayed and %d delivered", m.Created, m.Relayed, m.Delivered)
	}
	if c := m.Copies; c != nil && m.Relayed > c.Started {
		return fmt.Sprintf("%d transfers started, and %d ended", c.Started, m.Relayed)
	}
	// A run may give no bound, but one that it gives must be true.
	for _, d := range o.result.Deliveries {
		if d.Delivered.Defined() && m.ReachableRatio.Defined() && !(d.Earliest <= d.Delivered) {
			return fmt.Sprintf("%+v beats its bound", d)
		}
	}
	return ""
}

func copiesFit(o observed) string {
	type copyAt struct {
		node int32
		item int
	}
	catalogue := o.Catalogue()
	held, used := map[copyAt]bool{}, map[int32]protocol.Bytes{}
	for i, e := range o.events {
		if e.Kind == event.Hold || e.Kind == event.Release {
			c := copyAt{e.Node, e.Item}
			if held[c] == (e.Kind == event.Hold) {
				return fmt.Sprintf("%+v, while held is %v", e, held[c])
			}
			held[c] = e.Kind == event.Hold
			switch {
			case catalogue.Origin(e.Item) == protocol.NodeID(e.Node): // An original takes no storage.
			case held[c]:
				used[e.Node] += catalogue.Size(e.Item)
			default:
				used[e.Node] -= catalogue.Size(e.Item)
			}
		}
		if i+1 < len(o.events) && o.events[i+1].At == e.At {
			continue // A node may take a copy and evict another at one instant.
		}
		for node, bytes := range used {
			if capacity := o.StorageOf(protocol.NodeID(node)).Capacity; capacity > 0 && bytes > capacity {
				return fmt.Sprintf("at %v node %d holds %d bytes in a store of %d", e.At, node, bytes, capacity)
			}
		}
	}
	for node, items := range o.result.Nodes.Holds {
		for _, item := range items {
			if c := (copyAt{int32(node), item - 1}); !held[c] || !o.result.Nodes.Present[node] {
				return fmt.Sprintf("node %d ends with item %d, which it did not take or should have lost", node, item)
			}
		}
	}
	return ""
}

func absentNodesDoNothing(o observed) string {
	present, left := map[int32]bool{}, map[int32]time.Duration{}
	for _, e := range o.events {
		switch e.Kind {
		case event.Join, event.Leave:
			if present[e.Node] == (e.Kind == event.Join) {
				return fmt.Sprintf("%+v, while present is %v", e, present[e.Node])
			}
			present[e.Node], left[e.Node] = e.Kind == event.Join, e.At
		case event.Partition, event.OneWay, event.Pause, event.Resume, event.Clock,
			event.Fail, event.Collision, event.Create: // These happen to a node.
		case event.Receive:
			if !present[e.Node] && e.At > left[e.Node] || !present[e.Peer] && e.At > left[e.Peer] {
				return fmt.Sprintf("%+v has an absent end", e)
			}
		default:
			if !present[e.Node] && e.At > left[e.Node] {
				return fmt.Sprintf("%+v, but the node left at %v", e, left[e.Node])
			}
		}
	}
	return ""
}

func pausedNodesDecideNothing(o observed) string {
	paused := map[int32]bool{}
	for _, e := range o.events {
		switch e.Kind {
		case event.Pause, event.Resume:
			paused[e.Node] = e.Kind == event.Pause
		case event.Hold, event.Resolve, event.Decide, event.Count, event.Download, event.Carry, event.Deliver, event.LinkUp:
			if paused[e.Node] {
				return fmt.Sprintf("%+v", e)
			}
		}
	}
	return ""
}

func nothingCrossesPartitions(o observed) string {
	side := map[int32]float64{}
	for _, e := range o.events {
		if e.Kind == event.Partition {
			side[e.Node] = e.Value
		}
		if (e.Kind == event.Receive || e.Kind == event.LinkUp) && side[e.Node] != side[e.Peer] {
			return fmt.Sprintf("%+v", e)
		}
	}
	return ""
}

func energyFitsPresence(o observed) string {
	energy := o.result.Nodes.Energy
	if energy == nil {
		return ""
	}
	seconds := make([]float64, o.Network.Nodes)
	for _, e := range o.events {
		rest := (o.End() - max(e.At, o.Warmup)).Seconds()
		switch e.Kind {
		case event.Join:
			seconds[e.Node] += rest
		case event.Leave:
			seconds[e.Node] -= rest
		}
	}
	for node, present := range seconds {
		busy := energy.SendingSeconds[node] + energy.ReceivingSeconds[node]
		const slack = 1e-6
		switch {
		case energy.SendingSeconds[node] < 0 || energy.ReceivingSeconds[node] < 0 || energy.CellularSeconds[node] < 0:
			return fmt.Sprintf("node %d spent a negative time", node)
		case energy.CellularSeconds[node] > present+slack:
			return fmt.Sprintf("node %d downloaded for %g s of %g", node, energy.CellularSeconds[node], present)
		case busy > mostBooked*present+slack && !warned(o.result, "longer than they were present"):
			return fmt.Sprintf("node %d was busy for %g s of %g, without a warning", node, busy, present)
		case busy <= present && math.Abs(busy+energy.IdleSeconds[node]-present) > slack:
			return fmt.Sprintf("node %d was present for %g s, and is booked %g", node, present, busy+energy.IdleSeconds[node])
		}
	}
	return ""
}
