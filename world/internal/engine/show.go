package engine

import (
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/driftsim/driftsim/internal/event"
	"github.com/driftsim/driftsim/protocol"
)

// shown is what a watcher has been told of a node, so that only changes become events.
type shown struct {
	look  protocol.Look
	table protocol.Table
	edges map[string][]protocol.NodeID
	plots map[string]float64
}

func (n *node) Watched() bool { return n.world.config.Watch != nil }

func (n *node) shown() *shown {
	x := n.host.ensureExtras()
	if x.shown == nil {
		x.shown = &shown{edges: map[string][]protocol.NodeID{}, plots: map[string]float64{}}
	}
	return x.shown
}

func (n *node) Show(look protocol.Look) {
	if !n.Watched() {
		return
	}
	before := &n.shown().look
	if look.State != before.State || look.Colour != before.Colour {
		state := n.note(event.State, -1)
		state.Name, state.Reason = look.State, look.Colour
	}
	if look.Label != before.Label {
		n.note(event.Label, -1).Name = look.Label
	}
	if look.Detail != before.Detail {
		n.note(event.Detail, -1).Name = look.Detail
	}
	*before = look
}

func (n *node) ShowTable(table protocol.Table) {
	if !n.world.config.WatchLive {
		return
	}
	before := &n.shown().table
	if table.Title == before.Title && slices.Equal(table.Columns, before.Columns) &&
		slices.EqualFunc(table.Rows, before.Rows, slices.Equal) {
		return
	}
	// The machine may go on changing what it has given.
	own := protocol.Table{Title: table.Title, Columns: slices.Clone(table.Columns)}
	for _, row := range table.Rows {
		own.Rows = append(own.Rows, slices.Clone(row))
	}
	*before, n.note(event.Table, -1).Table = own, &own
}

func (n *node) ShowTimer(name string, after time.Duration) {
	if n.world.config.WatchLive {
		timer := n.note(event.Timer, -1)
		timer.Name, timer.Since = name, n.trueTimeAfter(max(after, 0))
	}
}

func (n *node) ShowEdges(name string, to ...protocol.NodeID) {
	// Misuse must end a run whether or not it is watched.
	for _, peer := range to {
		if peer < protocol.Nobody || int(peer) >= n.Nodes() {
			panic(fmt.Sprintf("the edge %q leads to %d, which is neither a node nor Nobody", name, peer))
		}
	}
	if !n.Watched() {
		return
	}
	now := slices.Compact(slices.Sorted(slices.Values(to)))
	now = slices.DeleteFunc(now, func(peer protocol.NodeID) bool { return peer == protocol.Nobody || peer == n.ID() })
	edges := n.shown().edges
	n.noteEdges(event.EdgeGone, name, edges[name], now)
	n.noteEdges(event.Edge, name, now, edges[name])
	edges[name] = now
}

func (n *node) noteEdges(kind event.Kind, name string, peers, except []protocol.NodeID) {
	for _, peer := range peers {
		if !slices.Contains(except, peer) {
			edge := n.note(kind, -1)
			edge.Name, edge.Peer = name, int32(peer)
		}
	}
}

func (n *node) Plot(chart string, combine protocol.Combine, value float64) {
	if math.IsNaN(value) || math.IsInf(value, 0) {
		panic(fmt.Sprintf("the chart %q was given %v", chart, value))
	}
	switch combine {
	case protocol.Sum, protocol.Mean, protocol.Min, protocol.Max, protocol.Peak:
	default:
		panic(fmt.Sprintf("the chart %q combines by %q, which is not Sum, Mean, Min, Max or Peak", chart, combine))
	}
	if !n.Watched() {
		return
	}
	plots := n.shown().plots
	if before, plotted := plots[chart]; plotted && before == value {
		return
	}
	plots[chart] = value
	plot := n.note(event.Plot, -1)
	plot.Name, plot.Reason, plot.Value = chart, string(combine), value
}
