package schemes

import (
	"maps"
	"math"
	"slices"
	"time"

	"github.com/driftsim/driftsim/internal/random"
	"github.com/driftsim/driftsim/protocol"
)

// This file is the second level of the clusters' directory, and the way of a request through both. Each
// item has a home, the node that its number hashes to, which lists the clusters that have a copy.

// position is a place in metres.
type position struct{ x, y float64 }

func positionOf(n protocol.Node) (p position) {
	p.x, p.y = n.Position()
	return p
}

// listing says that a cluster had an item, and where its head was then.
type listing struct {
	head  protocol.NodeID
	place position
	at    time.Duration
}

// publication tells a home that a cluster has some items, or has them no longer.
type publication struct {
	items []int
	held  bool
	place position
}

func homeOf(n protocol.Node, item int) protocol.NodeID {
	return protocol.NodeID(random.Mix(uint64(item)+1) % uint64(n.Nodes()))
}

// publish sends one message to each home concerned.
func (c *clusters) publish(n protocol.Node, items []int, held bool) {
	byHome := map[protocol.NodeID][]int{}
	for _, item := range items {
		home := homeOf(n, item)
		byHome[home] = append(byHome[home], item)
	}
	for _, home := range slices.Sorted(maps.Keys(byHome)) {
		p := publication{byHome[home], held, positionOf(n)}
		if home == n.ID() {
			c.list(n, home, p)
		} else {
			c.peer.tellFinder(n, home, "publish", listSize(len(p.items), numberSize), p)
		}
	}
}

func (c *clusters) list(n protocol.Node, head protocol.NodeID, p publication) {
	for _, item := range p.items {
		listings := slices.DeleteFunc(c.directory[item], func(l listing) bool { return l.head == head || c.lapsed(n, l) })
		if p.held {
			listings = append(listings, listing{head, p.place, n.Now()})
		}
		c.directory[item] = listings
	}
}

func (c *clusters) lapsed(n protocol.Node, l listing) bool {
	return n.Now()-l.at > c.periods(silentHellos*hellosPerRenewal)
}

// aim takes a request to its own head, then to the item's home, then to the head of a cluster that has
// the item, and from either head to a holder. A step is skipped if this node is already its target.
func (c *clusters) aim(n protocol.Node, item int, r *request) {
	if r.stage == unaimed {
		r.ownHead, r.place, r.detoured = c.head, positionOf(n), true
		if r.aimAt(n, c.head, toOwnHead) {
			return
		}
		r.target, r.stage = n.ID(), toOwnHead
	}
	for r.target == n.ID() && r.stage != toOrigin {
		target, next := c.nextStep(n, item, r)
		switch {
		case target == n.ID() && next != toHolder:
			r.stage = next
		case !r.aimAt(n, target, next):
			r.fallBack(n, item)
		}
	}
}

// nextStep is where a request goes from the target of its stage, or Nobody.
func (c *clusters) nextStep(n protocol.Node, item int, r *request) (protocol.NodeID, stage) {
	if r.stage == toHome {
		return c.nearestCluster(n, item, r), toCluster
	}
	if holders := c.holders[item]; len(holders) > 0 {
		return holders[n.Rand().IntN(len(holders))], toHolder
	}
	if r.stage == toOwnHead {
		return homeOf(n, item), toHome
	}
	// The home's listing of this cluster was out of date.
	c.publish(n, []int{item}, false)
	return protocol.Nobody, toOrigin
}

func (c *clusters) nearestCluster(n protocol.Node, item int, r *request) protocol.NodeID {
	best, least := protocol.Nobody, math.Inf(1)
	for _, l := range c.directory[item] {
		distance := math.Hypot(l.place.x-r.place.x, l.place.y-r.place.y)
		if distance < least && l.head != r.ownHead && !c.lapsed(n, l) {
			best, least = l.head, distance
		}
	}
	return best
}

func (c *clusters) knowsCopy(n protocol.Node, item int) bool {
	return slices.ContainsFunc(c.holders[item], func(holder protocol.NodeID) bool { return holder != n.ID() })
}
