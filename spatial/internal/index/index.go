// Package index finds radio neighbours: an R-tree per span of time, and exact link times from it.
package index

import (
	"sync"
	"time"

	"github.com/driftsim/driftsim/internal/prefetch"
	"github.com/driftsim/driftsim/spatial/internal/motion"
)

// Epochs are sized so that a node sweeps about this share of the radio range in one: longer
// epochs need fewer R-trees, shorter ones list fewer links that are down at a given instant.
const (
	sweepPerEpoch = 0.4
	firstEpoch    = 10 * time.Second
	shortestEpoch = 100 * time.Millisecond
	longestEpoch  = 1000 * time.Hour
)

// Radii are the distances in metres within which a node decodes, and senses, another.
type Radii struct{ Decode, Sense float64 }

// index builds the epochs of one movement, in order and one at a time.
type index struct {
	radii  Radii
	mixed  *mixed         // nil unless nodes have ranges of their own; radii are then the typical ones
	tracks []motion.Track // by node
	last   []segment      // each node's latest leg, which reaches at least to the end of the latest epoch
	length time.Duration  // of the next epoch
	speed  float64        // of the fastest node in the latest epoch
	ahead  bool           // BuildNext has been called           // the next epoch is built while the one before is in use
	replay *replay        // nil unless the links come from a contact trace
	off    []bool         // by node: it is switched off; nil until a node is, or a partition begins
	side   []int32        // by node: its side of a partition; nil until one begins
}

// Epoch knows every position and link during [Start, End). Links are stored with the instants at
// which they come and go, so answers are exact at every instant and do not depend on where epochs
// are cut. An epoch never changes, and any number of goroutines may read it.
type Epoch struct {
	Start, End time.Duration
	// Changes lists the nodes that join or leave the network during the epoch.
	Changes []Presence
	// Speed bounds every node's speed in m/s, from the start of the epoch before this one. It is
	// infinite if a position jumps in that time, or if links do not follow from positions.
	Speed float64

	index         *index
	segments      table[segment] // each node's legs that overlap the epoch, in order
	opening       []segment      // each node's first segment again, to be found with one cache miss
	decode, sense table[link]    // by node, in order of peer; sense is empty if the two radii are equal
	next          *successor
}

// Presence is a node joining or leaving the network.
type Presence struct {
	At      time.Duration
	Node    int32
	Present bool
}

// table is one slice of rows per node, stored back to back.
type table[Row any] struct {
	rows  []Row
	first []int32 // node i has rows[first[i]:first[i+1]]
}

func (t *table[Row]) of(node int32) []Row { return t.rows[t.first[node]:t.first[node+1]] }

// NewIndex returns the first epoch of a movement. Epochs that nobody points to are collected.
func NewIndex(movement motion.Movement, radii Radii) *Epoch {
	nodes := movement.Nodes()
	mixed := newMixed(movement)
	if mixed != nil {
		radii = mixed.radii(radii)
	}
	x := &index{radii: radii, mixed: mixed, tracks: make([]motion.Track, nodes), last: make([]segment, nodes), length: firstLength(movement, radii)}
	for node := range nodes {
		x.tracks[node] = movement.Track(node)
		x.last[node].absent = true
	}
	if contacts := motion.ContactsOf(movement); contacts != nil {
		x.replay = &replay{coming: contacts, instants: sightings(contacts, nodes)}
	}
	return x.build(0)
}

// At returns the epoch that holds t, which must not be before e.
func (e *Epoch) At(t time.Duration) *Epoch {
	for t >= e.End {
		e = e.next.get(e.index, e.End)
	}
	return e
}

// BuildNext begins to build the next epoch on another goroutine, so that it is ready when this one ends.
func (e *Epoch) BuildNext() {
	e.index.ahead = true
	go e.next.get(e.index, e.End)
}

// successor is the epoch after another, built when it is first needed. It does not refer to the epoch
// before, which can therefore be collected while it is being built.
type successor struct {
	build sync.Once
	epoch *Epoch
}

func (s *successor) get(x *index, start time.Duration) *Epoch {
	s.build.Do(func() { s.epoch = x.build(start) })
	return s.epoch
}

// Nodes counts the nodes, present or not.
func (e *Epoch) Nodes() int { return len(e.segments.first) - 1 }

func (e *Epoch) segmentAt(node int32, t time.Duration) *segment {
	if s := &e.opening[node]; t < s.end {
		return s
	}
	i := e.segments.first[node]
	for e.segments.rows[i].end <= t {
		i++
	}
	return &e.segments.rows[i]
}

// Position is where a node is at an instant of the epoch.
func (e *Epoch) Position(node int32, t time.Duration) motion.Point { return e.segmentAt(node, t).at(t) }

// Present tells whether a node is part of the network at an instant of the epoch.
func (e *Epoch) Present(node int32, t time.Duration) bool {
	return !e.segmentAt(node, t).absent && !e.index.isOff(node)
}

func (x *index) isOff(node int32) bool { return x.off != nil && x.off[node] }

// AppendNeighbours appends the nodes within decoding range at an instant, in ascending order.
func (e *Epoch) AppendNeighbours(list []int32, node int32, t time.Duration) []int32 {
	list, _ = e.appendLinked(list, &e.decode, node, t)
	return list
}

// appendLinked appends the peers whose link is up at t, and says until when that list holds.
func (e *Epoch) appendLinked(list []int32, links *table[link], node int32, t time.Duration) ([]int32, time.Duration) {
	until := e.End
	if e.index.isOff(node) {
		return list, until
	}
	for _, l := range links.of(node) {
		switch {
		case l.from > t:
			until = min(until, l.from)
		case l.until > t && !e.index.isCutOff(node, l.peer):
			until = min(until, l.until)
			list = append(list, l.peer)
		}
	}
	return list, until
}

// LinkedUntil returns t if a and b are out of decoding range at t. Otherwise it returns a later
// instant before which they stay in range; ask again then.
func (e *Epoch) LinkedUntil(a, b int32, t time.Duration) time.Duration {
	if e.index.isOff(a) || e.index.isCutOff(a, b) {
		return t
	}
	for _, l := range e.decode.of(a) {
		if l.peer == b && l.from <= t && t < l.until {
			return min(l.until, e.End)
		}
	}
	return t
}

// Totals integrates, over the part of [from, until) that lies in the epoch, the number of nodes
// that the movement has present and the sum of their degrees. Both are in node seconds.
func (e *Epoch) Totals(from, until time.Duration) (present, degree float64) {
	from, until = max(from, e.Start), min(until, e.End)
	overlap := func(start, end time.Duration) float64 { return float64(max(0, min(end, until)-max(start, from))) }
	for i := range e.segments.rows {
		if s := &e.segments.rows[i]; !s.absent {
			present += overlap(s.start, s.end)
		}
	}
	for _, l := range e.decode.rows {
		degree += overlap(l.from, l.until)
	}
	return present / float64(time.Second), degree / float64(time.Second)
}

// Prefetch loads what Position needs for some nodes into the cache.
func (e *Epoch) Prefetch(nodes []int32) { prefetch.Each(e.opening, nodes) }
