// Package trace reads the mobility files of other tools, and writes movement for them.
package trace

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/spatial/internal/earth"
	"github.com/driftsim/driftsim/spatial/internal/motion"
)

// Trace is recorded movement. Its time 0 is the start of the recording. Nodes that are present at
// its end stay where they are.
//
// A contact trace has links in place of movement. Its nodes stand still, in a drawing of its graph.
type Trace struct {
	contactList
	path          string
	format        string
	columns       []Column // nil unless the file is a table
	files         []string
	notes         []string
	nodes         []*node // at least one, with times since start and positions in metres
	area          motion.Box
	whole         input.Span    // of the file, before any cut
	start         time.Duration // on the file's own clock
	duration      time.Duration
	dated         bool              // the file's clock counts from 1970
	guessedColumn bool              // as in builder
	globe         *earth.Projection // nil if the file is in metres
}

// contactList is embedded under a name that is not exported. It is nil if the trace has positions.
type contactList = motion.ContactList

// sample is a known position. The node moves straight and evenly to its next one; two samples at
// one instant are a jump.
type sample struct {
	time time.Duration
	at   motion.Point
	line int32
	// The node is away until its next sample: from just after this instant, or from this instant.
	leaves, absent bool
}

func (s sample) away() bool { return s.leaves || s.absent }

func byTime(a, b sample) int { return cmp.Compare(a.time, b.time) }

// node is one node's part of a trace. In a finished Trace it has at least one sample, and they are in order of time.
type node struct {
	label   string
	number  int // its index among the builder's nodes, while the file is being read
	line    int // the first that names it
	samples []sample
	// pinned is the index of the last sample that must keep its place while the file is being read.
	pinned int
	// late means that the node is absent before its first sample.
	late bool
}

// sort orders samples that came in any order.
func (n *node) sort() {
	if !slices.IsSortedFunc(n.samples, byTime) {
		slices.SortFunc(n.samples, func(a, b sample) int { return cmp.Or(byTime(a, b), cmp.Compare(a.line, b.line)) })
	}
}

// place names a sample in a message.
func (n *node) place(s *sample) string {
	return fmt.Sprintf("node %s, line %d", input.Quote(n.label), s.line)
}

func (n *node) track() motion.Track { return &track{samples: n.samples, late: n.late} }

// Contacts lists a contact trace's links in order of their start; nil if the trace has positions.
// A link that the file leaves up ends at Forever.
func (t *Trace) Contacts() []motion.Contact { return slices.Clone(t.contactList) }

// Format is the file's format, as mobility.format names it.
func (t *Trace) Format() string { return t.format }

// Duration is the time from the trace's start to its end; 0 for a table of fixed positions.
func (t *Trace) Duration() time.Duration { return t.duration }

// Files lists every file that was read.
func (t *Trace) Files() []string { return slices.Clone(t.files) }

// Notes lists what the user should know about how the file was read.
func (t *Trace) Notes() []string { return slices.Clone(t.notes) }

// Start is what the file's own clock shows at time 0. If the file has dates, it counts from 1970.
func (t *Trace) Start() (clock time.Duration, dated bool) { return t.start, t.dated }

// InDegrees tells whether the file holds longitudes and latitudes.
func (t *Trace) InDegrees() bool { return t.globe != nil }

// Original converts a position to the file's own coordinates; X is longitude if they are degrees.
func (t *Trace) Original(p motion.Point) motion.Point {
	if t.globe == nil {
		return p
	}
	return t.globe.Degrees(p)
}

// SpanOf is the times that a trace's file covers, before any cut.
func SpanOf(t *Trace) input.Span { return t.whole }

// HasGuessedColumn tells whether a state or a kind was told from a column's cells.
func HasGuessedColumn(t *Trace) bool { return t.guessedColumn }

// GlobeOf is how a trace was projected; nil if its file is in metres.
func GlobeOf(t *Trace) *earth.Projection { return t.globe }

// Nodes implements motion.Movement.
func (t *Trace) Nodes() int { return len(t.nodes) }

// Label implements motion.Movement.
func (t *Trace) Label(node int) string { return t.nodes[node].label }

// Area is the smallest box that holds every position. It may have no width or height.
func (t *Trace) Area() motion.Box { return t.area }

// Track implements motion.Movement.
func (t *Trace) Track(node int) motion.Track { return t.nodes[node].track() }

// track turns samples into legs.
type track struct {
	samples []sample      // from the latest that is not after now; from the first while all are
	now     time.Duration // where the next leg starts
	late    bool          // as in node
}

func (t *track) Next() motion.Leg {
	for len(t.samples) > 1 && t.samples[1].time <= t.now {
		t.samples = t.samples[1:]
	}
	from := t.samples[0]
	leg := motion.Leg{Start: t.now, End: motion.Forever, From: from.at, To: from.at}
	switch {
	case t.now < from.time:
		leg.End, leg.Absent = from.time, t.late
	case from.leaves && !from.absent && t.now == from.time:
		leg.End = t.now + 1 // the node is still there at the instant of its sample
	case len(t.samples) == 1:
		leg.Absent = from.away()
	case from.away():
		leg.End, leg.Absent = t.samples[1].time, true
	default:
		leg.End, leg.To = t.samples[1].time, t.samples[1].at
	}
	if leg.End != motion.Forever {
		t.now = leg.End
	}
	return leg
}

// cursor follows one node forwards in time.
type cursor struct {
	track motion.Track
	leg   motion.Leg
}

// follow starts a cursor for every node.
func follow(movement motion.Movement) []cursor {
	cursors := make([]cursor, movement.Nodes())
	for node := range cursors {
		cursors[node].track = movement.Track(node)
	}
	return cursors
}

// At is the node's position at t, which is below motion.Forever and no earlier than last asked.
func (c *cursor) At(t time.Duration) (position motion.Point, present bool) {
	for c.leg.End <= t {
		c.leg = c.track.Next()
	}
	return c.leg.At(t), !c.leg.Absent
}
