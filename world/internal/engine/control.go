package engine

import (
	"time"

	"github.com/driftsim/driftsim/internal/demand"
	"github.com/driftsim/driftsim/protocol"
	"github.com/driftsim/driftsim/spatial"
)

// This file changes a run from outside, between two windows.

// At calls a function at an instant, which must not have passed: after every earlier event, before
// any of that instant, and while no region runs. Functions for one instant run in the order given.
func (w *World) At(at time.Duration, change func()) {
	w.globals++
	w.global.Push(at, w.globals, change)
}

// nodeAt is the API of one node at the present instant.
func (w *World) nodeAt(id int32) *node {
	n := &w.regionOf(id).loop.node
	n.host, n.now = &w.hosts[id], w.now
	return n
}

// Want makes a node's user ask for an item now, interested or not, besides the random demand.
func (w *World) Want(node int32, item int) { w.nodeAt(node).arm(w.now, wantTimer-int32(item)) }

// ChangeDemand alters rates or popularities from now on, overriding the change's own time.
func (w *World) ChangeDemand(change demand.Change) {
	change.At = w.now
	w.config.Catalogue.Add(change)
	for id := range w.hosts {
		if w.hosts[id].present {
			w.nodeAt(int32(id)).awaitDemand()
		}
	}
}

// SetTimer sets a timer for a running node's machine, from outside. It fires a nanosecond from now.
func (w *World) SetTimer(node int32, timer protocol.Timer) { w.nodeAt(node).SetTimer(1, timer) }

// Move puts a node at a point now, where it stays for the rest of the run. The run must have one
// worker, so that no epoch is built ahead, and its links must follow from positions.
func (w *World) Move(node int32, to spatial.Point) {
	if w.now >= w.epoch.End {
		w.enter(w.view.Epoch(w.now))
	}
	w.epoch = w.view.Move(node, w.now, to)
	// The node's new path also changes when other nodes will meet it.
	for other := range int32(len(w.hosts)) {
		w.recheckLinks(other)
	}
	if !w.alone {
		w.divide(w.regionsWanted())
	}
}
