package trace

import (
	"cmp"
	"slices"
	"strings"

	"github.com/driftsim/driftsim/internal/input"
)

// linkEvent is a link going up or down at the record's start.
type linkEvent struct {
	record
	up bool
}

// playEvents makes records of events. Those of one instant take effect in the order of the file. As in The ONE,
// a link has one state, whichever node is named first, and an event that does not change it is ignored.
func (b *builder) playEvents(events []linkEvent) {
	if len(events) == 0 {
		return
	}
	slices.SortStableFunc(events, func(a, b linkEvent) int { return cmp.Compare(a.start, b.start) })
	b.span = append(b.span, events[0].start, events[len(events)-1].start)
	open, repeated := map[[2]*node]int{}, 0 // by pair: the index of its record
	for _, event := range events {
		pair := [2]*node{event.a, event.b}
		if event.b.label < event.a.label {
			pair = [2]*node{event.b, event.a}
		}
		switch i, isUp := open[pair]; {
		case event.up == isUp:
			repeated++
		case event.up:
			open[pair], event.end = len(b.records), endless
			b.records = append(b.records, event.record)
		default:
			b.records[i].end = event.start
			delete(open, pair)
		}
	}
	if repeated > 0 {
		b.notef("ignored %s that would bring a link up while it is up, or down while it is down, as The ONE does",
			input.Count(repeated, "event"))
	}
}

// linkState reads the word by which an event brings a link up or down.
func linkState(word string) (up, known bool) {
	switch strings.ToLower(word) {
	case "up", "on", "start", "connect", "connected", "1", "true":
		return true, true
	case "down", "off", "end", "stop", "disconnect", "disconnected", "0", "false":
		return false, true
	}
	return false, false
}
