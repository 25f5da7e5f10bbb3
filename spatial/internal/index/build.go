package index

import (
	"math"
	"slices"
	"time"

	"github.com/driftsim/driftsim/spatial/internal/motion"
)

// segment is a leg in the form that is quickest to evaluate. It covers [start, end).
type segment struct {
	start, end time.Duration
	from       motion.Point
	vx, vy     float64 // metres per nanosecond
	absent     bool
	_          [15]byte // fills the cache line
}

func newSegment(leg motion.Leg) segment {
	span := float64(leg.End - leg.Start)
	return segment{
		start: leg.Start, end: leg.End, from: leg.From, absent: leg.Absent,
		vx: (leg.To.X - leg.From.X) / span, vy: (leg.To.Y - leg.From.Y) / span,
	}
}

func (m *segment) at(t time.Duration) motion.Point {
	elapsed := float64(t - m.start)
	return motion.Point{X: m.from.X + m.vx*elapsed, Y: m.from.Y + m.vy*elapsed}
}

// link says that a peer is in range during [from, until).
type link struct {
	from, until time.Duration
	peer        int32
}

func (x *index) build(start time.Duration) *Epoch {
	if x.replay != nil {
		return x.buildRecorded(start)
	}
	e := &Epoch{Start: start, End: start + x.length, index: x, next: &successor{}}
	x.collectSegments(e)
	sweeps, pairs := x.connect(e)

	// The next epoch is sized by the mean distance that the nodes covered in this one.
	swept := 0.0
	for _, s := range sweeps {
		swept += s.box.Min.Distance(s.box.Max) / float64(len(sweeps))
	}
	sparse := sparseGrowth(float64(len(sweeps)), float64(pairs), float64(len(e.segments.rows)-e.Nodes()+len(sweeps)))
	growth := min(2, max(0.25, sweepPerEpoch*x.radii.Decode/swept, sparse))
	x.length = min(longestEpoch, max(shortestEpoch, time.Duration(float64(x.length)*growth)))
	return e
}

// connect finds an epoch's links from its segments, and counts the pairs that it solved.
func (x *index) connect(e *Epoch) (sweeps []sweep, solved int) {
	sweeps = e.sweeps()
	var decode, sense pairLinks
	senses := x.radii.Sense > x.radii.Decode
	solve := func(a, b int32, radii Radii) {
		solved++
		e.addContacts(&decode, a, b, radii.Decode)
		if senses {
			e.addContacts(&sense, a, b, radii.Sense)
		}
	}
	if x.mixed == nil {
		eachNearPair(sweeps, max(x.radii.Decode, x.radii.Sense), func(a, b int32) { solve(a, b, x.radii) })
	} else {
		factor := max(1, x.radii.Sense/x.radii.Decode)
		x.mixed.eachPair(sweeps, factor, func(a, b int32, metres float64) { solve(a, b, Radii{metres, metres * factor}) })
	}
	e.decode = decode.byNode(e.Nodes())
	if senses {
		e.sense = sense.byNode(e.Nodes())
	}
	return sweeps, solved
}

// largestRounding is the metres by which two legs may miss each other without that being a jump.
const largestRounding = 1e-6

// collectSegments pulls the legs that overlap the epoch. If nothing ever changes again, it makes
// the epoch the last.
func (x *index) collectSegments(e *Epoch) {
	e.segments = table[segment]{make([]segment, 0, len(x.tracks)*5/4), make([]int32, 1, len(x.tracks)+1)}
	e.opening = make([]segment, len(x.tracks))
	settled, fastest := true, 0.0
	for node, track := range x.tracks {
		last := &x.last[node]
		if last.end > e.Start {
			e.segments.rows = append(e.segments.rows, *last)
		}
		for last.end < e.End {
			next := newSegment(track.Next())
			if next.absent != last.absent {
				e.Changes = append(e.Changes, Presence{next.start, int32(node), !next.absent})
			}
			if next.start > 0 && next.from.Distance(last.at(last.end)) > largestRounding {
				fastest = math.Inf(1)
			}
			*last = next
			e.segments.rows = append(e.segments.rows, next)
		}
		e.segments.first = append(e.segments.first, int32(len(e.segments.rows)))
		own := e.segments.of(int32(node))
		e.opening[node] = own[0]
		for i := range own {
			fastest = max(fastest, math.Hypot(own[i].vx, own[i].vy)*float64(time.Second))
		}
		settled = settled && last.end >= motion.Forever
	}
	e.Speed = max(fastest, x.speed)
	x.speed = fastest
	if settled {
		e.End = motion.Forever
	}
}

// sweeps boxes the nodes that are present at some instant of the epoch.
func (e *Epoch) sweeps() []sweep {
	sweeps := make([]sweep, 0, e.Nodes())
	inf := math.Inf(1)
	for node := range int32(e.Nodes()) {
		box := motion.Box{Min: motion.Point{X: inf, Y: inf}, Max: motion.Point{X: -inf, Y: -inf}}
		for _, m := range e.segments.of(node) {
			if !m.absent {
				box = box.Extend(m.at(max(m.start, e.Start))).Extend(m.at(min(m.end, e.End)))
			}
		}
		if box.Min.X < inf {
			sweeps = append(sweeps, sweep{node: node, box: box})
		}
	}
	return sweeps
}

// pairLink says that two nodes are in range during [from, until).
type pairLink struct {
	from, until time.Duration
	a, b        int32
}

// pairLinks is a list that grows without being copied: in blocks, each twice as long as the last up to a limit.
type pairLinks struct {
	full [][]pairLink
	last []pairLink
}

func (p *pairLinks) add(l pairLink) {
	const shortestBlock, longestBlock = 64, 1 << 14
	if len(p.last) == cap(p.last) {
		p.full = append(p.full, p.last)
		p.last = make([]pairLink, 0, min(max(2*len(p.last), shortestBlock), longestBlock))
	}
	p.last = append(p.last, l)
}

// byNode files the links under both their nodes, by peer and then in the order that they were added.
func (p *pairLinks) byNode(nodes int) table[link] {
	blocks := append(p.full, p.last) //nolint:gocritic // p is not used again
	first := make([]int32, nodes+1)
	for _, block := range blocks {
		for i := range block {
			first[block[i].a+1]++
			first[block[i].b+1]++
		}
	}
	for node := range nodes {
		first[node+1] += first[node]
	}
	links, free := table[link]{make([]link, first[nodes]), first}, slices.Clone(first)
	for _, block := range blocks {
		for _, l := range block {
			links.rows[free[l.a]], links.rows[free[l.b]] = link{l.from, l.until, l.b}, link{l.from, l.until, l.a}
			free[l.a]++
			free[l.b]++
		}
	}
	var order []uint64
	var unsorted []link
	for node := range int32(nodes) {
		own := links.of(node)
		order, unsorted = order[:0], append(unsorted[:0], own...)
		for i := range own {
			order = append(order, uint64(own[i].peer)<<32|uint64(i))
		}
		slices.Sort(order)
		for i, word := range order {
			own[i] = unsorted[uint32(word)]
		}
	}
	return links
}

// addContacts adds the stretches of the epoch in which two nodes are within the radius.
func (e *Epoch) addContacts(links *pairLinks, node, peer int32, radius float64) {
	own, other := e.segments.of(node), e.segments.of(peer)
	var latest *pairLink
	for len(own) > 0 && len(other) > 0 {
		a, b := &own[0], &other[0]
		if from, until := contact(a, b, radius); from < until && from < e.End && until > e.Start {
			if latest != nil && latest.until == from {
				latest.until = until
			} else {
				links.add(pairLink{from, until, node, peer})
				latest = &links.last[len(links.last)-1]
			}
		}
		if a.end <= b.end {
			own = own[1:]
		}
		if b.end <= a.end {
			other = other[1:]
		}
	}
}

// contact solves |a(t) - b(t)| <= radius over the time that two legs share.
func contact(a, b *segment, radius float64) (from, until time.Duration) {
	if a.absent || b.absent {
		return 0, 0
	}
	start, end := max(a.start, b.start), min(a.end, b.end)
	p, q := a.at(start), b.at(start)
	dx, dy, vx, vy := p.X-q.X, p.Y-q.Y, a.vx-b.vx, a.vy-b.vy
	speed, approach, excess := vx*vx+vy*vy, -(dx*vx + dy*vy), dx*dx+dy*dy-radius*radius
	if speed == 0 {
		if excess <= 0 {
			return start, end
		}
		return 0, 0
	}
	discriminant := approach*approach - speed*excess
	if discriminant < 0 {
		return 0, 0
	}
	root, span := math.Sqrt(discriminant), float64(end-start)
	instant := func(offset float64) time.Duration {
		if offset >= span {
			return end
		}
		return start + time.Duration(max(offset, 0))
	}
	return instant(math.Ceil((approach - root) / speed)), instant(math.Floor((approach+root)/speed) + 1)
}
