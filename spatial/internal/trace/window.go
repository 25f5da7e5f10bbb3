package trace

import (
	"cmp"
	"time"

	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/spatial/internal/motion"
)

// This file applies mobility.from and mobility.until while a file is read, so that a short part of a long
// trace costs little memory. It only thins out what the exact cut, which comes later, would remove anyway.

// window is the part of a file's clock that reading must keep. The zero value keeps everything.
type window struct {
	from, until time.Duration
	active      bool
	// relative tells that a key is a duration, which in a file with dates counts from a start that only
	// reading can find. So the first reading keeps none of it.
	relative bool
}

// judgedFirst is how many samples or records of a file are kept in any case, since its unit is judged by them.
const judgedFirst = 1000

// newWindow counts durations from a start. A fault in the keys is left to fitSpan.
func newWindow(o Options, start time.Duration) window {
	w := window{from: -endless, until: endless, active: (o.From != "" || o.Until != "") && o.MaxSpeed == 0}
	for bound, text := range map[*time.Duration]string{&w.from: o.From, &w.until: o.Until} {
		_, notDuration := input.ParseDuration(text)
		w.relative = w.relative || notDuration == nil
		if at, err := input.ParseInstant("", text, start, true); err == nil {
			*bound = at
		}
	}
	if o.From != "" {
		w.from -= o.MinContact
	}
	return w
}

// side is -1 for a time before the window, 1 for one after it, and 0 within.
func (w window) side(t time.Duration) int {
	switch {
	case !w.active:
		return 0
	case w.relative && t > input.MaxTime:
		return 1
	case t < w.from:
		return -1
	case t > w.until:
		return 1
	}
	return 0
}

// add gives a node a sample. Of samples in order of time on one side of the window, only the outermost two are kept.
func (b *builder) add(n *node, s sample) {
	last := len(n.samples) - 1
	if b.added++; b.added > judgedFirst && last > n.pinned && b.wanted.side(s.time) != 0 {
		before, middle := n.samples[last-1], n.samples[last]
		inOrder := before.time < middle.time && middle.time < s.time || before.time > middle.time && middle.time > s.time
		// A fix that is left out later cannot stand in for its neighbours.
		sound := func(s sample) bool { return s.at != motion.Point{} && b.unit.isPossible(s.at) }
		if inOrder && b.wanted.side(before.time) == b.wanted.side(s.time) && sound(before) && sound(middle) && sound(s) {
			n.samples[last], b.thinned = s, true
			return
		}
	}
	n.samples = append(n.samples, s)
}

// cover makes the trace's span include an instant of something that was thinned out.
func (b *builder) cover(t time.Duration) {
	if b.outside == nil {
		b.outside, b.thinned = []time.Duration{t, t}, true
	}
	b.outside[0], b.outside[1] = min(b.outside[0], t), max(b.outside[1], t)
}

// misses tells that a contact lies wholly outside the window, and then counts it in the span.
func (b *builder) misses(c record) bool {
	if b.added++; b.added <= judgedFirst || c.b == nil || c.a == c.b || c.end < c.start || c.end == endless ||
		b.wanted.side(c.end) >= 0 && b.wanted.side(c.start) <= 0 {
		return false
	}
	b.cover(c.start)
	b.cover(max(c.end, c.start+b.minContact))
	return true
}

// outsideWindow tells that a row is of no use between mobility.from and mobility.until.
func (c *contactReader) outsideWindow(row record) bool {
	switch {
	case !c.wanted.active || c.state.Found():
		return false
	case c.end.Found():
		return c.misses(row)
	case c.length.Found():
		row.end += row.start
		return c.misses(row)
	}
	// The row is the end of a step, which is not known yet, but no longer than this.
	if gap := (row.start - c.previous).Abs(); c.records != nil && gap > 0 && (c.gap == 0 || gap < c.gap) {
		c.gap = gap
	}
	c.previous = row.start
	longest := cmp.Or(c.options.ContactStep, max(c.gap, badgeStep))
	if c.added++; c.added <= judgedFirst || c.gap == 0 || row.a == row.b ||
		c.wanted.side(row.start) >= 0 && c.wanted.side(row.start-longest) <= 0 {
		return false
	}
	if len(c.outer) == 0 || c.outer[len(c.outer)-1] != row.start {
		c.outer = append(c.outer, row.start)
	}
	return true
}
