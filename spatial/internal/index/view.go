package index

import (
	"slices"
	"time"

	"github.com/driftsim/driftsim/internal/prefetch"
)

// View keeps each node's list of neighbours for as long as it holds.
//
// Goroutines may share a view within one epoch if they keep to this: while one calls Audience for a
// node, no other uses that node. Peek writes nothing.
type View struct {
	epoch *Epoch     // the latest that a reader has asked about
	lists []audience // by node
}

// audience is the nodes that sense one node during [from, until). Setting until to 0 discards it.
// It fills two cache lines, so that a list of usual length needs no memory of its own.
type audience struct {
	from, until time.Duration
	nodes       []int32   // those that decode, then those that only sense, each part in ascending order
	decoders    int32     // the length of the first part
	inline      [21]int32 // the array behind nodes, until they outgrow it
}

// NewView starts reading at the epoch.
func (e *Epoch) NewView() *View {
	v := &View{epoch: e, lists: make([]audience, e.Nodes())}
	for node := range v.lists {
		a := &v.lists[node]
		a.nodes = a.inline[:0]
	}
	return v
}

// Nodes counts the nodes, present or not.
func (v *View) Nodes() int { return len(v.lists) }

// Epoch returns the epoch that holds t, and makes it the view's own.
func (v *View) Epoch(t time.Duration) *Epoch {
	if t >= v.epoch.End {
		v.advance(t)
	}
	return v.epoch
}

// advance lets go of the view's epoch before it builds the next, so that both need not fit in memory.
func (v *View) advance(t time.Duration) {
	next, x, start := v.epoch.next, v.epoch.index, v.epoch.End
	v.epoch = nil
	v.epoch = next.get(x, start).At(t)
}

// Audience lists the nodes that sense a node at t. The first of them, as many as decoders, also
// decode it. The list holds until the next call for that node, whose t must not be earlier.
func (v *View) Audience(node int32, t time.Duration) (nodes []int32, decoders int) {
	a := &v.lists[node]
	if t >= a.until {
		v.refresh(a, node, t)
	}
	return a.nodes, int(a.decoders)
}

func (v *View) refresh(a *audience, node int32, t time.Duration) {
	var decoders int
	a.nodes, decoders, a.until = v.Epoch(t).audience(a.nodes[:0], node, t)
	a.from = t
	a.decoders = int32(decoders)
}

// Peek is Audience for any instant of the view's epoch. If the view's list does not hold then,
// it builds the answer in spare.
func (v *View) Peek(node int32, t time.Duration, spare *[]int32) (nodes []int32, decoders int) {
	a := &v.lists[node]
	if a.from <= t && t < a.until {
		return a.nodes, int(a.decoders)
	}
	*spare, decoders, _ = v.epoch.audience((*spare)[:0], node, t)
	return *spare, decoders
}

// audience fills an empty list as View.Audience describes, and says until when it holds.
func (e *Epoch) audience(list []int32, node int32, t time.Duration) (nodes []int32, decoders int, until time.Duration) {
	list, until = e.appendLinked(list, &e.decode, node, t)
	decoders = len(list)
	if e.sense.first == nil {
		return list, decoders, until
	}
	all, sensedUntil := e.appendLinked(list, &e.sense, node, t)
	fringe := slices.DeleteFunc(all[decoders:], func(peer int32) bool {
		_, decodes := slices.BinarySearch(all[:decoders], peer)
		return decodes
	})
	return all[:decoders+len(fringe)], decoders, min(until, sensedUntil)
}

// Prefetch loads some nodes' lists into the cache.
func (v *View) Prefetch(nodes []int32) {
	prefetch.Each(v.lists, nodes)
	prefetch.Each(v.epoch.decode.first, nodes)
}

// SwitchOff takes a node out of the network, or puts it back. No other goroutine may be reading.
func (v *View) SwitchOff(node int32, off bool) {
	e := v.epoch
	if e.index.off == nil {
		e.index.off = make([]bool, e.Nodes())
	}
	e.index.off[node] = off
	links := &e.decode
	if e.sense.first != nil {
		links = &e.sense
	}
	v.lists[node].until = 0
	for _, l := range links.of(node) {
		v.lists[l.peer].until = 0
	}
}

// Last is the list that Audience last gave for a node, whether or not it still holds.
func (v *View) Last(node int32) []int32 { return v.lists[node].nodes }
