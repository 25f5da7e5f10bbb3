package trace

import (
	"cmp"
	"maps"
	"slices"

	"github.com/driftsim/driftsim/internal/input"
)

// linkEvent is a link going up or down at the record's start.
type linkEvent struct {
	record
	up bool
}

// eventList collects events. Outside the window it keeps, for each pair, only the last one before
// and the first down after, since those tell whether the link is up at either edge.
type eventList struct {
	kept          []linkEvent
	before, after map[[2]*node]linkEvent
}

func (e linkEvent) pair() [2]*node {
	if e.b.label < e.a.label {
		return [2]*node{e.b, e.a}
	}
	return [2]*node{e.a, e.b}
}

func (l *eventList) add(b *builder, event linkEvent) {
	side := b.wanted.side(event.start)
	if b.added++; side == 0 {
		l.kept = append(l.kept, event)
		return
	}
	if l.before == nil {
		l.before, l.after = map[[2]*node]linkEvent{}, map[[2]*node]linkEvent{}
	}
	b.cover(event.start)
	if known, found := l.before[event.pair()]; side < 0 && (!found || known.start <= event.start) {
		l.before[event.pair()] = event
	}
	if known, found := l.after[event.pair()]; side > 0 && !event.up && (!found || event.start < known.start) {
		l.after[event.pair()] = event
	}
}

func (l *eventList) all() []linkEvent {
	return slices.AppendSeq(slices.AppendSeq(l.kept, maps.Values(l.before)), maps.Values(l.after))
}

// playEvents makes records of events. Those of one instant take effect in the order of the file. As in The ONE,
// a link has one state, whichever node is named first, and an event that does not change it is ignored.
func (b *builder) playEvents(events []linkEvent) {
	if len(events) == 0 {
		return
	}
	slices.SortFunc(events, func(a, b linkEvent) int {
		return cmp.Or(cmp.Compare(a.start, b.start), cmp.Compare(a.line, b.line))
	})
	b.span = append(b.span, events[0].start, events[len(events)-1].start)
	open, repeated := map[[2]*node]int{}, 0 // by pair: the index of its record
	for _, event := range events {
		pair := event.pair()
		switch i, isUp := open[pair]; {
		case event.up == isUp && b.wanted.side(event.start) != 0:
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
