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

// inOrder takes one list from every region, and returns all their elements in the total order. The
// result holds until the next window.
func inOrder[Element interface{ place() cause }](w *World, listOf func(*region) *[]Element) []Element {
	first := listOf(w.regions[0])
	all := *first
	for _, r := range w.regions[1:] {
		list := listOf(r)
		all = append(all, *list...)
		*list = reuse(*list)
	}
	*first = reuse(all)
	if len(all) > 1 && (!w.alone || w.config.inBatches()) {
		slices.SortStableFunc(all, func(a, b Element) int { return a.place().compare(b.place()) })
	}
	return all
}

// reuse empties a list, and lets go of a very long one: all nodes join in the first window.
func reuse[Element any](list []Element) []Element {
	const longest = 1 << 16
	if len(list) > longest {
		return nil
	}
	return list[:0]
}

// gather takes what the regions recorded in a window, in an order that does not depend on them.
func (w *World) gather() error {
	var failed *failure
	for _, r := range w.regions {
		loop := &r.loop
		failed = failed.orEarlier(loop.failure)
		w.load.Steps += loop.steps
		loop.steps = 0
		w.lastStep = max(w.lastStep, loop.lastStep)
	}
	if failed != nil {
		return failed.err
	}
	records := inOrder(w, func(r *region) *[]record { return &r.loop.records })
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
	if w.config.Watch != nil {
		w.showWatcher(records)
	}
	if w.invariants != nil || w.config.Clients != nil {
		return w.judge(records)
	}
	return nil
}

// showWatcher merges the channel's events with the nodes'. At one instant the channel's come first.
func (w *World) showWatcher(ofNodes []record) {
	ofChannel := inOrder(w, func(r *region) *[]record { return &r.events })
	for len(ofChannel)+len(ofNodes) > 0 {
		next := &ofNodes
		if len(ofNodes) == 0 || len(ofChannel) > 0 && ofChannel[0].at <= ofNodes[0].at {
			next = &ofChannel
		}
		if e := (*next)[0].Event; e.Kind != event.Copy {
			w.config.Watch(e)
		}
		*next = (*next)[1:]
	}
}
