package schemes

import (
	"slices"
	"time"

	"github.com/driftsim/driftsim/protocol"
)

// rumours is our reading of Braginsky and Estrin's rumour routing (2002). Holders send out walkers,
// which leave a pointer at each node. A request walks too, until it meets a copy or a pointer.
type rumours struct {
	peer     *peer
	pointers map[int]pointer // by item
}

// pointer names a node that had an item when its walker set out, some steps from here.
type pointer struct {
	holder protocol.NodeID
	steps  int
	at     time.Duration
}

// pointerLife is how many of protocol.rumour_period a pointer is trusted for.
const pointerLife = 2

// walker is the body of a rumour.
type walker struct {
	items []int
	// visited begins with the holder.
	visited []protocol.NodeID
}

func (r *rumours) tick(n protocol.Node) {
	for items := range slices.Chunk(r.peer.shared(), longestList) {
		r.walkOn(n, walker{items: items})
	}
	n.SetTimer(r.peer.search.RumourPeriod, protocol.Timer{Kind: finderTimer})
}

func (r *rumours) stored(n protocol.Node, item int, held bool) {
	if held {
		r.walkOn(n, walker{items: []int{item}})
	}
}

func (r *rumours) walkOn(n protocol.Node, w walker) {
	w.visited = append(slices.Clip(w.visited), n.ID())
	if len(w.visited) > r.peer.search.RumourSteps {
		return
	}
	if next := stepFrom(n, w.visited); next != protocol.Nobody {
		size := listSize(len(w.items), numberSize) + listSize(len(w.visited), addressSize)
		r.peer.tellFinder(n, next, "rumour", size, w)
	}
}

// stepFrom draws a neighbour that a walk has not visited. If there is none, the walk ends.
func stepFrom(n protocol.Node, visited []protocol.NodeID) protocol.NodeID {
	fresh := slices.DeleteFunc(n.Neighbours(), func(id protocol.NodeID) bool { return slices.Contains(visited, id) })
	if len(fresh) == 0 {
		return protocol.Nobody
	}
	return fresh[n.Rand().IntN(len(fresh))]
}

func (r *rumours) hear(n protocol.Node, _ protocol.NodeID, body any) {
	w := body.(walker)
	left := pointer{w.visited[0], len(w.visited), n.Now()}
	for _, item := range w.items {
		// Of two holders the nearer is kept, unless its word is a period old.
		known, has := r.pointers[item]
		if !has || known.holder == left.holder || left.steps <= known.steps ||
			n.Now()-known.at > r.peer.search.RumourPeriod {
			r.pointers[item] = left
		}
	}
	r.walkOn(n, w)
}

// pointerTo is the holder that the node knows of, or Nobody.
func (r *rumours) pointerTo(n protocol.Node, item int) protocol.NodeID {
	if known, has := r.pointers[item]; has && n.Now()-known.at <= pointerLife*r.peer.search.RumourPeriod {
		return known.holder
	}
	return protocol.Nobody
}

func (r *rumours) knowsCopy(n protocol.Node, item int) bool {
	return r.pointerTo(n, item) != protocol.Nobody
}

// aim follows a pointer, or takes a step. A request that a pointer has led astray walks on from there.
func (r *rumours) aim(n protocol.Node, item int, q *request) {
	stepped, astray := q.stage == walking && q.target == n.ID(), q.stage == toOrigin && q.lacking == n.ID()
	if q.stage != unaimed && !stepped && !astray {
		return
	}
	// Following a pointer counts as a step, so that two outdated ones cannot pass a request to and fro.
	if q.steps++; q.steps > r.peer.search.RumourSteps {
		q.fallBack(n, item)
		return
	}
	q.detoured = true
	if holder := r.pointerTo(n, item); holder != q.lacking && holder != q.behind[0] && q.aimAt(n, holder, toHolder) {
		return
	}
	if !q.aimAt(n, stepFrom(n, q.behind), walking) {
		q.steps = r.peer.search.RumourSteps
		q.fallBack(n, item)
	}
}
