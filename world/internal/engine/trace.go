package engine

import (
	"slices"

	"github.com/driftsim/driftsim/internal/event"
	"github.com/driftsim/driftsim/world/internal/location"
)

// Recorder is given the nodes' events in order of time, between windows.
type Recorder interface{ Record(e *event.Event) }

// record is a trace event with the cause that orders it among those of other regions.
type record struct {
	cause
	event.Event
}

func byCause(a, b record) int { return a.compare(b.cause) }

// reuse empties a list, and lets go of a very long one: all nodes join in the first window.
func reuse(records []record) []record {
	const longest = 1 << 16
	if len(records) > longest {
		return nil
	}
	return records[:0]
}

// gather takes what the regions recorded in a window, in an order that does not depend on them.
func (w *World) gather() error {
	var failed *failure
	records := w.trace
	for _, r := range w.regions {
		loop := &r.loop
		failed = failed.orEarlier(loop.failure)
		w.load.Steps += loop.steps
		loop.steps = 0
		if len(loop.records) > 0 {
			records = append(records, loop.records...)
			loop.records = reuse(loop.records)
		}
	}
	if failed != nil {
		return failed.err
	}
	if len(records) > 1 && (!w.alone || w.config.NodeGoroutines) {
		slices.SortStableFunc(records, byCause)
	}
	for i := range records {
		e := &records[i].Event
		if e.Kind == event.Hold || e.Kind == event.Release {
			// The service learns of a change one lookahead late. Windows end at those instants, so it stands still in each.
			w.location.Register(location.Registration{At: e.At + w.config.Lookahead, Item: e.Item, Node: e.Node, Holds: e.Kind == event.Hold})
		}
		w.config.Recorder.Record(e)
		if w.energy != nil {
			w.energy.Record(e)
		}
	}
	w.trace = reuse(records)
	if w.config.Watch != nil {
		w.showWatcher(records)
	}
	if w.invariants != nil {
		return w.checkInvariants()
	}
	return nil
}

// showWatcher merges the channel's events with the nodes'. At one instant the channel's come first.
func (w *World) showWatcher(ofNodes []record) {
	first := w.regions[0]
	ofChannel := first.events
	for _, r := range w.regions[1:] {
		ofChannel = append(ofChannel, r.events...)
		r.events = r.events[:0]
	}
	first.events = ofChannel[:0]
	if !w.alone {
		slices.SortFunc(ofChannel, byCause)
	}
	for len(ofChannel)+len(ofNodes) > 0 {
		next := &ofNodes
		if len(ofNodes) == 0 || len(ofChannel) > 0 && ofChannel[0].at <= ofNodes[0].at {
			next = &ofChannel
		}
		w.config.Watch((*next)[0].Event)
		*next = (*next)[1:]
	}
}
