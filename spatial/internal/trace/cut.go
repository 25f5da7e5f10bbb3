package trace

import (
	"slices"
	"sort"
	"strings"
	"time"

	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/spatial/internal/motion"
)

// This file cuts a time span, a box and a number of nodes out of a trace.

// cutTime keeps what a node does from one instant until another.
func (d positionDraft) cutTime(n *node, from, until time.Duration) {
	after := func(t time.Duration) int {
		return sort.Search(len(n.samples), func(i int) bool { return n.samples[i].time > t })
	}
	switch end := after(until); {
	case end == 0 && n.late:
		n.samples = nil
	case end == 0:
		n.samples = []sample{{time: from, at: n.samples[0].at}}
	case end < len(n.samples) && !n.samples[end-1].away() && n.samples[end-1].time < until:
		n.samples = append(n.samples[:end], d.unit.between(n.samples[end-1], n.samples[end], until))
	default:
		n.samples = n.samples[:end]
	}
	if begin := after(from) - 1; begin >= 0 {
		n.samples = n.samples[begin:]
		switch s := &n.samples[0]; {
		case s.time == from:
		case s.away():
			n.samples, n.late = n.samples[1:], true
		case len(n.samples) == 1:
			s.time = from
		default:
			*s = d.unit.between(*s, n.samples[1], from)
		}
	}
	n.samples = slices.Clone(n.samples) // lets go of the rest
}

func parseBox(text string) (*motion.Box, error) {
	parts := strings.FieldsFunc(text, func(c rune) bool { return strings.ContainsRune(", ;[]()", c) })
	var edges [4]float64
	valid := len(parts) == len(edges)
	for i := 0; valid && i < len(edges); i++ {
		var err error
		edges[i], err = input.ParseNumber(parts[i])
		valid = err == nil
	}
	if !valid || edges[0] >= edges[2] || edges[1] >= edges[3] {
		return nil, input.Errorf(`mobility.box: %s is no box; `+
			`write "west,south,east,north" in the file's coordinates, as in "0,0,500,300"`, input.Quote(text))
	}
	return &motion.Box{Min: motion.Point{X: edges[0], Y: edges[1]}, Max: motion.Point{X: edges[2], Y: edges[3]}}, nil
}

// cutBox makes a node absent while it is outside the box.
func (d positionDraft) cutBox(n *node) {
	// A fix outside may be a stray one, so only movement that is exact is followed to the edge.
	if !d.transient {
		n.samples = d.withCrossings(n.samples)
	}
	kept := n.samples[:0]
	for _, s := range n.samples {
		switch {
		case d.box.Extend(s.at) == *d.box:
			kept = append(kept, s)
		case len(kept) == 0:
			n.late = true
		default:
			kept[len(kept)-1].leaves = true
		}
	}
	n.samples = slices.Clone(kept)
}

// withCrossings adds a sample wherever the way crosses the box's edge.
func (d positionDraft) withCrossings(samples []sample) (all []sample) {
	for i, a := range samples {
		all = append(all, a)
		if i+1 == len(samples) || a.away() || a.time == samples[i+1].time {
			continue
		}
		b := samples[i+1]
		enterX, leaveX := sharesWithin(a.at.X, b.at.X, d.box.Min.X, d.box.Max.X)
		enterY, leaveY := sharesWithin(a.at.Y, b.at.Y, d.box.Min.Y, d.box.Max.Y)
		enter, leave := max(enterX, enterY), min(leaveX, leaveY)
		for _, share := range []float64{enter, leave} {
			if enter < leave && share > 0 && share < 1 {
				s := d.unit.between(a, b, a.time+time.Duration(share*float64(b.time-a.time)))
				s.at.X = min(max(s.at.X, d.box.Min.X), d.box.Max.X)
				s.at.Y = min(max(s.at.Y, d.box.Min.Y), d.box.Max.Y)
				all = append(all, s)
			}
		}
	}
	return all
}

// sharesWithin tells from and until which share of its way a coordinate lies between two bounds.
func sharesWithin(from, to, low, high float64) (enter, leave float64) {
	switch {
	case from != to:
		a, b := (low-from)/(to-from), (high-from)/(to-from)
		return min(a, b), max(a, b)
	case from < low || from > high:
		return 1, 0
	}
	return 0, 1
}

// cut applies the keys to samples that are in order, on the file's clock and in its coordinates.
func (d positionDraft) cut() error {
	if !d.cutsTime() && d.box == nil {
		return nil
	}
	whole := d.bounds()
	for _, n := range d.nodes {
		if d.cutsTime() {
			d.cutTime(n, d.start, d.start+d.duration)
		}
		if d.box != nil {
			d.cutBox(n)
		}
	}
	d.nodes = slices.DeleteFunc(d.nodes, func(n *node) bool {
		return !slices.ContainsFunc(n.samples, func(s sample) bool { return !s.absent })
	})
	switch {
	case len(d.nodes) > 0:
		return nil
	case d.box == nil:
		return d.errorAt(0, "no node is present between mobility.from and mobility.until; choose another time")
	}
	return d.errorAt(0, `no node is in mobility.box at that time; the whole trace lies in "%g,%g,%g,%g"`,
		whole.Min.X, whole.Min.Y, whole.Max.X, whole.Max.Y)
}

// presence is how long a node is in the network before an instant of simulated time.
func (n *node) presence(until time.Duration) (total time.Duration) {
	for _, stay := range stays(n.track(), until) {
		total += stay[1] - stay[0]
	}
	return total
}

// stays lists the spans before an instant in which a node is present.
func stays(track motion.Track, until time.Duration) (spans [][2]time.Duration) {
	for now := time.Duration(0); now < until; {
		leg := track.Next()
		now = min(leg.End, until)
		switch last := len(spans) - 1; {
		case leg.Absent:
		case last >= 0 && spans[last][1] == leg.Start:
			spans[last][1] = now
		default:
			spans = append(spans, [2]time.Duration{leg.Start, now})
		}
	}
	return spans
}
