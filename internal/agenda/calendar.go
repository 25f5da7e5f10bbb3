package agenda

import (
	"math/bits"
	"time"

	"github.com/driftsim/driftsim/internal/spatial"
)

// Calendar is an Agenda for values that are mostly due within some milliseconds, such as frames
// and relays. It files those under their instant, in constant time, and the rest in a heap.
// No value may be due before the last one popped.
type Calendar[Value any] struct {
	days     []int32  // each day's first note, or 0; a ring whose length is a power of two
	occupied []uint64 // a bit per day
	dayBits  uint
	today    uint64
	notes    []note[Value]
	spare    int32
	filed    int
	first    int32 // the earliest note, or the blank note 0
	later    Agenda[Value]
}

type note[Value any] struct {
	entry[Value]
	next int32
}

const (
	// A calendar spans 2^25 ns, about 34 ms.
	yearBits = 25
	// longestDay bounds the search for a note's place in its day.
	longestDay = 8
)

// NewCalendar returns an empty calendar, with days short enough for the values of so many nodes.
func NewCalendar[Value any](nodes int) Calendar[Value] {
	ringBits := uint(min(max(bits.Len(uint(nodes))+2, 10), 20))
	return Calendar[Value]{
		days: make([]int32, 1<<ringBits), occupied: make([]uint64, 1<<ringBits/64), dayBits: yearBits - ringBits,
		notes: []note[Value]{{entry: entry[Value]{at: spatial.Forever, order: 1<<64 - 1}}},
	}
}

// Next is the time of the first value, or spatial.Forever if there is none.
func (c *Calendar[Value]) Next() time.Duration { return min(c.notes[c.first].at, c.later.Next()) }

func (c *Calendar[Value]) heapIsFirst() bool {
	return len(c.later.heap) > 0 && c.later.heap[0].before(&c.notes[c.first].entry)
}

// Push adds a value at the instant now or later.
func (c *Calendar[Value]) Push(now, at time.Duration, order uint64, value Value) {
	if c.filed == 0 {
		c.today = uint64(now) >> (c.dayBits & 63)
	}
	day := uint64(at) >> (c.dayBits & 63)
	if day-c.today >= uint64(len(c.days)) {
		c.later.Push(at, order, value)
		return
	}
	if c.spare == 0 {
		c.spare = int32(len(c.notes))
		c.notes = append(c.notes, note[Value]{})
	}
	place, notes := c.spare, c.notes
	n := &notes[place]
	n.entry = entry[Value]{at, order, value}
	day &= uint64(len(c.days) - 1)
	link := &c.days[day]
	for passed := 0; notes[*link].before(&n.entry); passed++ {
		if link = &notes[*link].next; passed == longestDay {
			c.later.Push(at, order, value)
			return
		}
	}
	c.spare, n.next, *link = n.next, *link, place
	c.occupied[day/64] |= 1 << (day % 64)
	c.filed++
	if n.before(&notes[c.first].entry) {
		c.first = place
	}
}

// Pop removes the first value.
func (c *Calendar[Value]) Pop() (at time.Duration, order uint64, value Value) {
	if c.heapIsFirst() {
		return c.later.Pop()
	}
	n := &c.notes[c.first]
	c.today = uint64(n.at) >> (c.dayBits & 63)
	day := c.today & uint64(len(c.days)-1)
	c.days[day], c.first, n.next, c.spare = n.next, n.next, c.spare, c.first
	if c.filed--; c.first == 0 {
		word := day / 64
		c.occupied[word] &^= 1 << (day % 64)
		if c.filed > 0 {
			ahead := c.occupied[word] >> (day % 64) << (day % 64)
			for ahead == 0 {
				word = (word + 1) & uint64(len(c.occupied)-1)
				ahead = c.occupied[word]
			}
			c.first = c.days[64*word+uint64(bits.TrailingZeros64(ahead))]
		}
	}
	return n.at, n.order, n.value
}
