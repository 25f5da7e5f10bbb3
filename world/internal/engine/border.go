package engine

import (
	"slices"
	"sync/atomic"
	"time"

	"github.com/driftsim/driftsim/spatial"
)

// This file keeps the channel exact across borders.
//
// Two channel events can touch the same state only if their stations are within twice the channel's
// reach. When a window begins, a region knows which of its stations will have events in it: those
// with an action landing or a timer due. It publishes the ones near a border, each with the key of
// its next event. An event then waits for just those foreign stations that are near enough and have
// an earlier key. The earliest event of all never waits, so the regions cannot deadlock.

// border is a region's stations that are near another region and have events in the window.
type border struct {
	adjacent []*region       // those whose boxes are within the margin of this one's
	indexOf  []int32         // by slot: the station's index in the lists below, if it is there
	after    []int32         // by landing: the same station's next landing, or -1
	nearby   []nearbyStation // the lists of all stations, back to back
	stations []borderStation

	_ [64]byte
	// Other regions read what follows, once published holds the number of the window.
	published atomic.Uint64
	listed    []listing  // by index, like stations; fixed for the window
	progress  []progress // by index; only grows in the window
	_         [64]byte
}

type borderStation struct {
	node, slot, index int32
	landing           int32 // the index of its next landing, or -1
	// nearby[first:end] are the foreign stations to wait for; first is -1 until they have been found.
	first, end int32
}

// listing is a station as it was when the window began.
type listing struct {
	at    spatial.Point
	first uint64 // the key of its first event
}

// nearbyStation is a foreign station that one of ours may have to wait for.
type nearbyStation struct {
	progress *progress
	next     uint64 // as last seen; it only grows, so a stale value is safe and saves a cache miss
}

// progress has a cache line to itself, since other regions poll it.
type progress struct {
	// next is the key of the station's next event. It is written plainly before it is published.
	next     uint64
	finished time.Duration // see spanMeter
	_        [48]byte
}

func (r *region) publishBorder() {
	w, b := r.world, &r.border
	b.stations, b.listed, b.nearby = b.stations[:0], b.listed[:0], b.nearby[:0]
	b.after = slices.Grow(b.after[:0], len(r.landing))[:len(r.landing)]
	for i := len(r.landing) - 1; i >= 0; i-- {
		if station := r.list(r.landing[i].node); station != nil {
			b.after[i] = station.landing
			station.landing = int32(i)
		}
	}
	r.ids = r.stations.AppendDue(r.ids[:0], w.window.end)
	for _, slot := range r.ids {
		r.list(r.stations.Nodes[slot])
	}
	b.progress = slices.Grow(b.progress[:0], len(b.stations))[:len(b.stations)]
	for i := range b.stations {
		b.listed[i].first = r.nextKey(&b.stations[i])
		b.progress[i] = progress{next: b.listed[i].first}
	}
	b.published.Store(w.window.number)
}

// list returns a node's entry among the border's stations, adding it if need be. It is nil for a
// node that is not on the border.
func (r *region) list(node int32) *borderStation {
	w, b := r.world, &r.border
	place := w.timers.Place(node)
	if !place.Border {
		return nil
	}
	index := b.indexOf[place.Slot]
	if int(index) >= len(b.stations) || b.stations[index].node != node {
		index = int32(len(b.stations))
		b.indexOf[place.Slot] = index
		b.stations = append(b.stations, borderStation{node: node, slot: place.Slot, index: index, landing: -1, first: -1})
		b.listed = append(b.listed, listing{at: w.epoch.Position(node, w.window.start)})
	}
	return &b.stations[index]
}

// nextKey is the key of a station's next event.
func (r *region) nextKey(station *borderStation) uint64 {
	window, rank := &r.world.window, nodeRank(station.node, 0)
	next := window.key(r.stations.Due(station.slot), stationTimerRank|rank)
	if station.landing >= 0 {
		next = min(next, window.key(r.landing[station.landing].at, rank))
	}
	return next
}

// announce tells the foreign stations near a station, if there are any, that its event has run.
func (r *region) announce(station *borderStation) {
	if station.first == station.end {
		return
	}
	own := &r.border.progress[station.index]
	if span := r.world.span; span != nil {
		own.finished = span.advance(r)
	}
	atomic.StoreUint64(&own.next, r.nextKey(station))
}

// awaitTurn tells whether the running event can begin: every foreign station nearby must be past it.
// If its station is on the border, the caller must announce that afterwards.
func (r *region) awaitTurn(at time.Duration, node int32) (station *borderStation, ready bool) {
	w, b := r.world, &r.border
	if place := w.timers.Place(node); place.Border {
		station = &b.stations[b.indexOf[place.Slot]]
		if station.first < 0 && !r.findNearby(station) {
			return nil, false
		}
		key, nearby := w.window.key(at, r.running), b.nearby[station.first:station.end]
		for i := range nearby {
			if other := &nearby[i]; other.next < key {
				other.next = atomic.LoadUint64(&other.progress.next)
				if other.next < key {
					return nil, false
				}
			}
		}
		if w.span != nil && len(nearby) > 0 {
			w.span.follow(r, nearby)
		}
	}
	return station, true
}

// findNearby fails if a region that matters has yet to publish its border.
func (r *region) findNearby(station *borderStation) bool {
	w, b := r.world, &r.border
	here, first := b.listed[station.index].at, len(b.nearby)
	conflict, margin := w.division.conflict, w.division.margin
	for _, other := range b.adjacent {
		if gap(spatial.Box{Min: here, Max: here}, other.box) > margin {
			continue
		}
		theirs := &other.border
		if theirs.published.Load() != w.window.number {
			b.nearby = b.nearby[:first]
			return false
		}
		for i, there := range theirs.listed {
			if dx, dy := here.X-there.at.X, here.Y-there.at.Y; dx*dx+dy*dy <= conflict*conflict {
				b.nearby = append(b.nearby, nearbyStation{&theirs.progress[i], there.first})
			}
		}
	}
	station.first, station.end = int32(first), int32(len(b.nearby))
	return true
}

// gap is the distance between two boxes along the axis on which they are farther apart. It is
// never more than the distance between two of their points.
func gap(a, b spatial.Box) float64 {
	return max(a.Min.X-b.Max.X, b.Min.X-a.Max.X, a.Min.Y-b.Max.Y, b.Min.Y-a.Max.Y)
}
