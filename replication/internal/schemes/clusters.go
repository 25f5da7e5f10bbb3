package schemes

import (
	"maps"
	"slices"
	"time"

	"github.com/driftsim/driftsim/protocol"
)

// This file forms the clusters of our reading of Yu, Martin and Hassanein's DHTR (2005). A cluster is a
// head and some of its neighbours. The head knows what they hold; directory.go joins the clusters.

// As multiples of protocol.hello_period:
const (
	// silentHellos is the silence after which a head or a member counts as gone.
	silentHellos = 2.5
	// hellosPerRenewal is the time between a head's renewals of all its listings.
	hellosPerRenewal = 10
)

// clusters is one node's part in them.
//
// Invariant: members and holders are empty unless the node is its own head, and holders is the
// inverse of the members' items. A head is one of its own members.
type clusters struct {
	peer *peer
	// head is Nobody until the node's first hello.
	head protocol.NodeID
	// headsHeard is when each neighbour last said that it was a head.
	headsHeard map[protocol.NodeID]time.Duration
	members    map[protocol.NodeID]*member
	holders    map[int][]protocol.NodeID // by item
	// directory lists the clusters that have each item whose home this node is.
	directory map[int][]listing
	hellos    int
}

type member struct {
	heardAt time.Duration
	items   map[int]bool
}

// The bodies of the messages within a cluster.
type (
	// hello goes to all neighbours. By the count of copies a head notices a registration that it has missed.
	hello struct {
		head   protocol.NodeID
		copies int
	}
	// registration tells a head of copies taken or given up. If it is whole, it lists all that are held,
	// in ascending order.
	registration struct {
		items       []int
		held, whole bool
	}
	// reminder asks a member for a whole registration.
	reminder struct{}
)

func newClusters(p *peer) *clusters {
	return &clusters{
		peer: p, head: protocol.Nobody, headsHeard: map[protocol.NodeID]time.Duration{},
		members: map[protocol.NodeID]*member{}, holders: map[int][]protocol.NodeID{}, directory: map[int][]listing{},
	}
}

func (c *clusters) periods(count float64) time.Duration {
	return time.Duration(count * float64(c.peer.search.HelloPeriod))
}

func (c *clusters) tick(n protocol.Node) {
	oldest := n.Now() - c.periods(silentHellos)
	maps.DeleteFunc(c.headsHeard, func(_ protocol.NodeID, at time.Duration) bool { return at < oldest })
	head := c.chooseHead(n)
	for _, id := range slices.Sorted(maps.Keys(c.members)) {
		if head != n.ID() || id != n.ID() && c.members[id].heardAt < oldest {
			c.dismiss(n, id)
		}
	}
	changed, shared := head != c.head, c.peer.shared()
	c.head = head
	content := protocol.Message{Kind: "hello", Item: protocol.NoItem, Body: hello{head, len(shared)}}
	c.peer.flood(n, 1, envelope{content: content, forFinder: true})
	if changed && len(shared) > 0 {
		c.register(n, registration{items: shared, held: true, whole: true})
	}
	if c.hellos++; c.hellos%hellosPerRenewal == 0 {
		c.publish(n, slices.Sorted(maps.Keys(c.holders)), true)
	}
	n.SetTimer(c.peer.search.HelloPeriod, protocol.Timer{Kind: finderTimer})
}

// chooseHead keeps a head that is still heard. Otherwise the lowest number wins, this node's included.
func (c *clusters) chooseHead(n protocol.Node) protocol.NodeID {
	if _, heard := c.headsHeard[c.head]; heard {
		return c.head
	}
	head := n.ID()
	for id := range c.headsHeard {
		head = min(head, id)
	}
	return head
}

func (c *clusters) stored(n protocol.Node, item int, held bool) {
	c.register(n, registration{items: []int{item}, held: held})
}

func (c *clusters) register(n protocol.Node, r registration) {
	switch c.head {
	case protocol.Nobody:
	case n.ID():
		c.enrol(n, n.ID(), r)
	default:
		c.peer.tellFinder(n, c.head, "register", listSize(len(r.items), numberSize), r)
	}
}

func (c *clusters) hear(n protocol.Node, from protocol.NodeID, body any) {
	switch body := body.(type) {
	case hello:
		c.hearHello(n, from, body)
	case registration:
		if c.head == n.ID() {
			c.enrol(n, from, body)
		}
	case reminder:
		c.register(n, registration{items: c.peer.shared(), held: true, whole: true})
	case publication:
		c.list(n, from, body)
	}
}

func (c *clusters) hearHello(n protocol.Node, from protocol.NodeID, h hello) {
	delete(c.headsHeard, from)
	if h.head == from {
		c.headsHeard[from] = n.Now()
	}
	known := c.members[from]
	switch {
	case c.head != n.ID():
	case h.head != n.ID() && known != nil:
		c.dismiss(n, from)
	case h.head != n.ID():
	case known == nil:
		// A new member's whole registration is on its way. If that is lost, its next hello shows it.
		c.enrol(n, from, registration{})
	default:
		known.heardAt = n.Now()
		if len(known.items) != h.copies {
			c.peer.tellFinder(n, from, "remind", 0, reminder{})
		}
	}
}

// enrol applies a member's registration, and publishes what the cluster has gained or lost by it.
func (c *clusters) enrol(n protocol.Node, id protocol.NodeID, r registration) {
	if c.members[id] == nil {
		c.members[id] = &member{items: map[int]bool{}}
	}
	m := c.members[id]
	m.heardAt = n.Now()
	added, removed := r.items, []int(nil)
	if !r.held {
		added, removed = nil, r.items
	}
	if r.whole {
		removed = without(slices.Sorted(maps.Keys(m.items)), added)
	}
	var gained, lost []int
	for _, item := range added {
		if !m.items[item] {
			m.items[item] = true
			if c.holders[item] = append(c.holders[item], id); len(c.holders[item]) == 1 {
				gained = append(gained, item)
			}
		}
	}
	for _, item := range removed {
		if m.items[item] {
			delete(m.items, item)
			c.holders[item] = slices.DeleteFunc(c.holders[item], func(holder protocol.NodeID) bool { return holder == id })
			if len(c.holders[item]) == 0 {
				delete(c.holders, item)
				lost = append(lost, item)
			}
		}
	}
	c.publish(n, gained, true)
	c.publish(n, lost, false)
}

func (c *clusters) dismiss(n protocol.Node, id protocol.NodeID) {
	c.enrol(n, id, registration{whole: true})
	delete(c.members, id)
}

// without removes from a list of items those of another, which is in ascending order.
func without(items, others []int) []int {
	return slices.DeleteFunc(items, func(item int) bool {
		_, listed := slices.BinarySearch(others, item)
		return listed
	})
}
