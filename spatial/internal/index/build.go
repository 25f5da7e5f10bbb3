package index

import (
	"math"
	"slices"
	"time"

	"github.com/dhconnelly/rtreego"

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

// sweep is the box that a node stays in during an epoch, as an entry of the R-tree.
type sweep struct {
	node int32
	box  motion.Box
	rect rtreego.Rect
}

func (s *sweep) Bounds() rtreego.Rect { return s.rect }

func (x *index) build(start time.Duration) *Epoch {
	if x.replay != nil {
		return x.buildRecorded(start)
	}
	e := &Epoch{Start: start, End: start + x.length, index: x}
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
	pairs := nearPairs(sweeps, max(x.radii.Decode, x.radii.Sense), len(x.tracks))
	e.decode = e.linkTable(pairs, x.radii.Decode)
	if x.radii.Sense > x.radii.Decode {
		e.sense = e.linkTable(pairs, x.radii.Sense)
	}
	return sweeps, len(pairs.rows)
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

// nearPairs lists for each node, in ascending order, the higher nodes whose sweeps come within
// the radius of its own.
func nearPairs(sweeps []sweep, radius float64, nodes int) table[int32] {
	// rtreego does not count boxes that merely touch as intersecting, hence the slack.
	reach := radius * 1.0001
	if len(sweeps) <= fewSweeps {
		return allNearPairs(sweeps, reach, nodes)
	}
	corners := make([]float64, 0, 4*len(sweeps))
	entries := make([]rtreego.Spatial, len(sweeps))
	for i := range sweeps {
		s := &sweeps[i]
		corners = append(corners, s.box.Min.X-reach/2, s.box.Min.Y-reach/2, s.box.Max.X+reach/2, s.box.Max.Y+reach/2)
		// The only error is for corners of unequal dimension.
		s.rect, _ = rtreego.NewRectFromPoints(corners[4*i:4*i+2], corners[4*i+2:4*i+4])
		entries[i] = s
	}
	tree := rtreego.NewTree(2, 4, 12, entries...)

	pairs := table[int32]{make([]int32, 0, 16*nodes), make([]int32, 1, nodes+1)}
	var own *sweep
	// The filter takes what it wants and refuses everything, so the tree allocates no result.
	collect := []rtreego.Filter{func(_ []rtreego.Spatial, entry rtreego.Spatial) (refuse, abort bool) {
		if other := entry.(*sweep); other.node > own.node && gapSquared(own.box, other.box) <= reach*reach {
			pairs.rows = append(pairs.rows, other.node)
		}
		return true, false
	}}
	for node := range int32(nodes) {
		if len(sweeps) > 0 && sweeps[0].node == node {
			own, sweeps = &sweeps[0], sweeps[1:]
			tree.SearchIntersect(own.rect, collect...)
			slices.Sort(pairs.rows[pairs.first[node]:])
		}
		pairs.first = append(pairs.first, int32(len(pairs.rows)))
	}
	return pairs
}

func gapSquared(a, b motion.Box) float64 {
	dx := max(0, a.Min.X-b.Max.X, b.Min.X-a.Max.X)
	dy := max(0, a.Min.Y-b.Max.Y, b.Min.Y-a.Max.Y)
	return dx*dx + dy*dy
}

// linkTable solves each pair once and files its links under both nodes, sorted by peer.
func (e *Epoch) linkTable(pairs table[int32], radius float64) table[link] {
	nodes := int32(e.Nodes())
	upper := table[link]{make([]link, 0, len(pairs.rows)), make([]int32, 1, nodes+1)}
	for node := range nodes {
		for _, peer := range pairs.of(node) {
			upper.rows = e.appendContacts(upper.rows, node, peer, radius)
		}
		upper.first = append(upper.first, int32(len(upper.rows)))
	}
	return bothWays(upper)
}

// bothWays takes each node's links to higher nodes, and files them under those too.
func bothWays(upper table[link]) table[link] {
	nodes := int32(len(upper.first) - 1)
	both := table[link]{make([]link, 2*len(upper.rows)), make([]int32, nodes+1)}
	for _, l := range upper.rows {
		both.first[l.peer+1]++
	}
	for node := range nodes {
		both.first[node+1] += both.first[node] + int32(len(upper.of(node)))
	}
	free := slices.Clone(both.first)
	for node := range nodes {
		copy(both.rows[free[node]:], upper.of(node))
		for _, l := range upper.of(node) {
			both.rows[free[l.peer]] = link{l.from, l.until, node}
			free[l.peer]++
		}
	}
	return both
}

// appendContacts appends the stretches of the epoch in which two nodes are within the radius.
func (e *Epoch) appendContacts(links []link, node, peer int32, radius float64) []link {
	own, other := e.segments.of(node), e.segments.of(peer)
	before := len(links)
	for len(own) > 0 && len(other) > 0 {
		a, b := &own[0], &other[0]
		if from, until := contact(a, b, radius); from < until && from < e.End && until > e.Start {
			if last := len(links) - 1; last >= before && links[last].until == from {
				links[last].until = until
			} else {
				links = append(links, link{from, until, peer})
			}
		}
		if a.end <= b.end {
			own = own[1:]
		}
		if b.end <= a.end {
			other = other[1:]
		}
	}
	return links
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
