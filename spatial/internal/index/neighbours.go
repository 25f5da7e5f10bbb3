package index

import (
	"cmp"
	"slices"
	"time"

	"github.com/driftsim/driftsim/spatial/internal/motion"
)

// NeighboursUntil lists the peers that a node's link events tell it of, in ascending order, and gives an
// instant before which movement does not change the list.
//
// They are its neighbours, and the peers of contacts that last no time. Such a contact is listed for one
// nanosecond, so that both ends learn that it came before either learns that it went. It is no link for
// any other purpose.
func (e *Epoch) NeighboursUntil(list []int32, node int32, t time.Duration) ([]int32, time.Duration) {
	list, until := e.appendLinked(list, &e.decode, node, t)
	x := e.index
	if x.replay == nil || x.replay.instants == nil || x.isOff(node) {
		return list, until
	}
	own := x.replay.instants[node]
	next, _ := slices.BinarySearchFunc(own, t, func(s sighting, t time.Duration) int { return cmp.Compare(s.at, t) })
	for _, s := range own[next:] {
		if s.at > t {
			until = min(until, s.at)
			break
		}
		if e.Present(s.peer, t) && !x.isCutOff(node, s.peer) {
			list, until = append(list, s.peer), t+1
		}
	}
	slices.Sort(list)
	return list, until
}

// sighting is one end of a contact that lasts no time.
type sighting struct {
	at   time.Duration
	peer int32
}

// sightings lists each node's contacts that last no time, in order. It is nil if no node has any.
func sightings(contacts []motion.Contact, nodes int) (byNode [][]sighting) {
	for _, c := range contacts {
		if c.Start != c.End {
			continue
		}
		if byNode == nil {
			byNode = make([][]sighting, nodes)
		}
		byNode[c.A] = append(byNode[c.A], sighting{c.Start, c.B})
		byNode[c.B] = append(byNode[c.B], sighting{c.Start, c.A})
	}
	return byNode
}
