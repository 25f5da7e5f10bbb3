package index

import (
	"cmp"
	"slices"
	"time"
)

// This file gives the links as the movement has them, whatever is switched off or partitioned.

// Meeting is two nodes coming into range.
type Meeting struct {
	At   time.Duration
	A, B int32
}

// links is the table of the range within which nodes decode each other or, if sensed is set, sense each other.
func (e *Epoch) links(sensed bool) *table[link] {
	if sensed && e.sense.first != nil {
		return &e.sense
	}
	return &e.decode
}

// AppendMeetings appends the epoch's meetings in order of time. A link that goes on
// from the epoch before may be among them. If sensed is set, the range is that of sensing.
func (e *Epoch) AppendMeetings(list []Meeting, sensed bool) []Meeting {
	before := len(list)
	for node := range int32(e.Nodes()) {
		for _, l := range e.links(sensed).of(node) {
			if l.peer > node && l.from >= e.Start {
				list = append(list, Meeting{l.from, node, l.peer})
			}
		}
	}
	slices.SortFunc(list[before:], func(a, b Meeting) int { return cmp.Compare(a.At, b.At) })
	return list
}

// AppendInRange appends the nodes in range at an instant of the epoch: of decoding or, if sensed is set, of sensing.
func (e *Epoch) AppendInRange(list []int32, node int32, t time.Duration, sensed bool) []int32 {
	for _, l := range e.links(sensed).of(node) {
		if l.from <= t && t < l.until {
			list = append(list, l.peer)
		}
	}
	return list
}
