package run

import (
	"fmt"
	"math"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/driftsim/driftsim/internal/demand"
	"github.com/driftsim/driftsim/internal/event"
	"github.com/driftsim/driftsim/internal/random"
	"github.com/driftsim/driftsim/internal/sealed"
	"github.com/driftsim/driftsim/protocol"
	"github.com/driftsim/driftsim/replication"
	"github.com/driftsim/driftsim/results"
)

// eventRecorder is what the world tells the nodes' events to.
type eventRecorder interface{ Record(e *event.Event) }

// supplier gives out the first copies for which too few nodes were present at time 0. For a scheme
// with a fixed total it also replaces those that leave with their holder, or merge.
//
// It acts one lookahead after the event that it reacts to. That instant is never inside the event's
// window, so nothing depends on where windows are cut.
type supplier struct {
	next    eventRecorder
	run     *Session
	stream  random.Stream
	lasting bool
	// lacking is by item: the copies still to be given. It is negative while there are too many.
	lacking []int
	used    []protocol.Bytes // by node
	// granted is the copies that their nodes may not have seen yet. The three maps index them, so that
	// replacing all that a node held takes time in proportion to it.
	granted  []grant
	underWay map[nodeItem]bool
	byItem   map[int]int
	bytesDue map[int32]protocol.Bytes

	// begun is set once a node has joined, which it did at first.
	begun bool
	first time.Duration
}

type nodeItem struct {
	node int32
	item int
}

type grant struct {
	at time.Duration
	nodeItem
}

// supply is the copies of each item that the protocol is given, or nil.
func (r *Session) supply() (copies []int, lasting bool) {
	traits := replication.TraitsOf(sealed.Key{}, r.runningConfig())
	if traits.Copies == nil {
		return nil, false
	}
	return traits.Copies(r.Catalogue.Demands(0)), traits.FixedTotal
}

// withSupplier puts a supplier before a recorder, unless no copy can come to be lacking.
func (r *Session) withSupplier(next eventRecorder) eventRecorder {
	copies, lasting := r.supply()
	s := r.Scenario
	if copies == nil || !lasting && !s.MayStartWithoutNodes() {
		return next
	}
	return &supplier{
		next: next, run: r, stream: random.NewStream(s.Seed, random.Supply, 0),
		lasting: lasting, lacking: copies, used: make([]protocol.Bytes, s.Network.Nodes),
		underWay: map[nodeItem]bool{}, byItem: map[int]int{}, bytesDue: map[int32]protocol.Bytes{},
	}
}

// Record implements eventRecorder.
func (p *supplier) Record(e *event.Event) {
	p.next.Record(e)
	node, item := e.Node, e.Item
	if (e.Kind == event.Hold || e.Kind == event.Release) && p.run.Catalogue.Origin(item) == protocol.NodeID(node) {
		// An original takes no storage, and is none of the supply.
		return
	}
	switch e.Kind {
	case event.Join:
		p.join(e.At, node)
	case event.Hold:
		p.used[node] += p.run.Catalogue.Size(item)
		if p.lasting || e.At == 0 {
			p.lacking[item]--
		}
	case event.Release:
		p.used[node] -= p.run.Catalogue.Size(item)
		if !p.lasting {
			return
		}
		p.lacking[item]++
		if p.lacking[item] > 0 {
			p.after(e.At, func() { p.fill(item) })
		}
	}
}

func (p *supplier) after(at time.Duration, act func()) {
	p.run.World.At(at+p.run.Scenario.Engine.Lookahead, act)
}

func (p *supplier) join(at time.Duration, node int32) {
	if !p.begun {
		p.begin(at)
	}
	if at > p.first {
		p.after(at, func() { p.welcome(node) })
	}
}

// begin follows the first arrival. It gives out what the nodes of that instant have not taken, and
// looks again whenever more of them may have become interested.
func (p *supplier) begin(at time.Duration) {
	p.begun, p.first = true, at
	fillAll := func() {
		for item := range p.lacking {
			p.fill(item)
		}
	}
	p.after(at, fillAll)
	for _, change := range p.run.Scenario.Content.Schedule {
		if p.lasting && change.Popularity != nil && *change.At > at {
			p.after(*change.At, fillAll)
		}
	}
}

// welcome gives a node that has just arrived what it can take of the lacking copies.
func (p *supplier) welcome(node int32) {
	for item, lacking := range p.lacking {
		if lacking > 0 && p.due(item) > 0 && p.canTake(node, item) {
			p.give(node, item)
		}
	}
}

// fill gives an item's lacking copies to nodes drawn at random.
func (p *supplier) fill(item int) {
	due := p.due(item)
	if due <= 0 {
		return
	}
	var takers []int32
	for node := range int32(len(p.used)) {
		if p.canTake(node, item) {
			takers = append(takers, node)
		}
	}
	for range min(due, len(takers)) {
		i := p.stream.IntN(len(takers))
		p.give(takers[i], item)
		takers[i] = takers[len(takers)-1]
		takers = takers[:len(takers)-1]
	}
}

// forgetArrived drops the grants that their nodes have seen, which takes them a nanosecond.
func (p *supplier) forgetArrived() {
	for len(p.granted) > 0 && p.granted[0].at+1 < p.run.World.Now() {
		g := p.granted[0]
		p.granted = p.granted[1:]
		delete(p.underWay, g.nodeItem)
		p.byItem[g.item]--
		p.bytesDue[g.node] -= p.run.Catalogue.Size(g.item)
	}
}

// due is how many copies of an item are lacking and not on their way.
func (p *supplier) due(item int) int {
	p.forgetArrived()
	if p.lasting {
		return p.lacking[item] - p.byItem[item]
	}
	return p.lacking[item]
}

// canTake demands free room, because a grant that evicted another copy would call for a further grant.
func (p *supplier) canTake(node int32, item int) bool {
	w, catalogue := p.run.World, p.run.Catalogue
	capacity := p.run.Scenario.StorageOf(protocol.NodeID(node)).Capacity
	if capacity > 0 && p.used[node]+p.bytesDue[node]+catalogue.Size(item) > capacity {
		return false
	}
	return w.Running(node) && catalogue.Interested(node, item, w.Now()) && !w.Holds(node, item) &&
		!p.underWay[nodeItem{node, item}]
}

func (p *supplier) give(node int32, item int) {
	p.run.World.SetTimer(node, demand.Grant(item))
	g := grant{p.run.World.Now(), nodeItem{node, item}}
	p.granted, p.underWay[g.nodeItem] = append(p.granted, g), true
	p.byItem[item]++
	p.bytesDue[node] += p.run.Catalogue.Size(item)
	if !p.lasting {
		p.lacking[item]--
	}
}

// supplyWarnings says if the protocol had fewer copies than its keys ask for.
func (r *Session) supplyWarnings(m *results.Metrics) []string {
	copies, lasting := r.supply()
	s, total, tooFewInterested := r.Scenario, 0, false
	for item, count := range copies {
		total += count
		popularity := r.Catalogue.Content(item, 0).Popularity
		interested := math.Round(popularity * float64(s.Network.Nodes))
		tooFewInterested = tooFewInterested || popularity > 0 && interested < float64(count)
	}
	const enough = 0.99
	switch {
	case lasting && floats.Sum(m.Replicas) < enough*float64(total):
		return []string{fmt.Sprintf("the network held fewer than its %d copies, because too few of the nodes "+
			"present were interested or had room; lower protocol.replicas, or raise content.popularity", total)}
	case lasting || total == 0:
	case tooFewInterested:
		return []string{"too few nodes are interested to hold all of protocol.initial_copies; " +
			"lower it, or raise content.popularity"}
	case s.BoundedNodes() > 0:
		bounded := r.firstCopies(copies, func(node int32) protocol.Bytes {
			return s.StorageOf(protocol.NodeID(node)).Capacity
		})
		if unbounded := r.firstCopies(copies, func(int32) protocol.Bytes { return 0 }); bounded < unbounded {
			return []string{fmt.Sprintf("the nodes have room for only %d of the %d first copies; "+
				"lower protocol.initial_copies, or raise the capacity", bounded, unbounded)}
		}
	}
	return nil
}

// firstCopies counts the copies that can be placed at time 0 on nodes of some capacities.
func (r *Session) firstCopies(copies []int, capacity func(node int32) protocol.Bytes) (placed int) {
	network := demand.Network{Catalogue: r.Catalogue, Capacity: capacity}
	for _, items := range network.FirstHolders(copies) {
		placed += len(items)
	}
	return placed
}

// runningConfig is the keys of the machines that run: under optimum.pin, those of the search alone.
func (r *Session) runningConfig() any {
	if r.Scenario.Optimum.Pin {
		return r.Scenario.Search()
	}
	return r.Scenario.Protocol.Config
}

// declareCounters lists a built-in protocol's counters, which may stay at 0.
func (r *Session) declareCounters() {
	for _, name := range replication.TraitsOf(sealed.Key{}, r.runningConfig()).Counters {
		r.collector.Count(0, name, 0)
	}
}
