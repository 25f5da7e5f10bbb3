package index

import (
	"math"
	"slices"
	"time"

	"github.com/driftsim/driftsim/spatial/internal/motion"
)

// Move puts a node at a point from t on, for good, and returns the epoch that replaces the rest of
// the view's own. No later epoch may have been built, and no other goroutine may be reading.
func (v *View) Move(node int32, t time.Duration, to motion.Point) *Epoch {
	old := v.Epoch(t)
	x := old.index
	if x.ahead || old.next.epoch != nil {
		panic("a node cannot be moved once the next epoch is under way")
	}
	pause := segment{start: t, end: motion.Forever, from: to, absent: old.segmentAt(node, t).absent}
	x.last[node] = pause
	x.speed = math.Inf(1)

	// The start stays, since a channel may still ask about the instants just before t.
	e := &Epoch{Start: old.Start, End: old.End, Speed: x.speed, index: x, next: &successor{}, opening: slices.Clone(old.opening)}
	e.segments.first = []int32{0}
	for other := range int32(old.Nodes()) {
		own := old.segments.of(other)
		if other == node {
			own = append(cutAt(own, t), pause)
			e.opening[node] = own[0]
		}
		e.segments.rows = append(e.segments.rows, own...)
		e.segments.first = append(e.segments.first, int32(len(e.segments.rows)))
	}
	x.connect(e)

	v.epoch = e
	for i := range v.lists {
		v.lists[i].until = 0
	}
	return e
}

// cutAt returns a copy of the parts of some segments that lie before t.
func cutAt(segments []segment, t time.Duration) []segment {
	var kept []segment
	for _, s := range segments {
		if s.start < t {
			s.end = min(s.end, t)
			kept = append(kept, s)
		}
	}
	return kept
}
