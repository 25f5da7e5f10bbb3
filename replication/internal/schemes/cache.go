package schemes

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/driftsim/driftsim/internal/event"
	"github.com/driftsim/driftsim/protocol"
)

// Cache is what a Policy acts on. It is valid only during Handle. Misuse panics, which ends the run
// with the node, the time and the policy's stack.
type Cache struct {
	peer   *peer
	policy Policy

	node     protocol.Node
	readOnly readOnlyNode
	event    Event
	redirect protocol.NodeID
	fetches  int // counts the calls of Fetch, to number their requests
}

func (c *Cache) tell(n protocol.Node, e Event) {
	// Fetch causes an event within an event.
	outer := c.event
	e.blankUnnamed()
	c.node, c.readOnly.Node, c.event = n, n, e
	c.policy.Handle(c, e)
	c.event = outer
}

// route tells a Routing event, and returns the node that the policy named, or Nobody.
func (c *Cache) route(n protocol.Node, e Event) protocol.NodeID {
	c.redirect = protocol.Nobody
	c.tell(n, e)
	return c.redirect
}

// Node is for looking and measuring: Item, Rand, Now, Neighbours, Count and the like. To store,
// send or set a timer, use the cache.
func (c *Cache) Node() protocol.Node { return &c.readOnly }

// Items lists the node's copies in ascending order, without its originals.
func (c *Cache) Items() []int {
	items := make([]int, len(c.peer.copies))
	for i, stored := range c.peer.copies {
		items[i] = stored.item
	}
	slices.Sort(items)
	return items
}

// Fits tells whether an item could be kept with no eviction.
func (c *Cache) Fits(item int) bool {
	room := c.peer.room(c.node)
	return room == nil || room.Fits(c.node.Item(item).Size)
}

// version is that of an item which the node has or has just been brought.
func (c *Cache) version(item int) int {
	if c.event.atHand() && c.event.Item == item {
		return c.event.version
	}
	if version, held := c.peer.versionOf(c.node, item); held {
		return version
	}
	if c.event.Kind != Start {
		panic(fmt.Sprintf("the node does not have item %d: use it in its Obtained, Passing or Given event, or "+
			"Fetch it", item))
	}
	return c.node.Item(item).Version
}

// Keep stores the item that the event has brought, and evicts by storage.eviction to make room. At
// Start it may place any item, at no cost. It tells whether the node now holds the item: one that
// has expired, or is larger than the whole storage, is not kept.
func (c *Cache) Keep(item int) bool {
	if version := c.version(item); version >= c.node.Item(item).Version {
		c.peer.keep(c.node, item, version)
	}
	return c.node.Holds(item)
}

// KeepByWorth is Keep, but evicts the copies of least worth. It keeps nothing if that would take
// one that is worth more than the item.
func (c *Cache) KeepByWorth(item int, worth func(item int) float64) bool {
	n, info := c.node, c.node.Item(item)
	if c.Fits(item) || n.Holds(item) || c.version(item) < info.Version {
		return c.Keep(item)
	}
	type candidate struct {
		item  int
		worth float64
	}
	var candidates []candidate
	own := worth(item)
	for _, stored := range c.peer.copies {
		if its := worth(stored.item); its <= own {
			candidates = append(candidates, candidate{stored.item, its})
		}
	}
	// Of equals the higher item goes first, which under a Zipf law is the rarer.
	slices.SortFunc(candidates,
		func(a, b candidate) int { return cmp.Or(cmp.Compare(a.worth, b.worth), b.item-a.item) })
	needed := info.Size
	for i, victim := range candidates {
		needed -= n.Item(victim.item).Size
		if c.peer.store.Fits(needed) {
			for _, victim := range candidates[:i+1] {
				c.peer.evict(n, victim.item)
			}
			return c.Keep(item)
		}
	}
	return false
}

// Drop discards a copy. It does nothing to an original, or to an item that the node lacks.
func (c *Cache) Drop(item int) {
	if c.peer.copyOf(item) != nil {
		c.peer.discard(c.node, item)
	}
}

// Give sends a neighbour an item that the node holds or has just been brought. Its policy gets Given.
func (c *Cache) Give(item int, to protocol.NodeID) {
	body := &given{c.version(item)}
	c.node.Send(to, protocol.Message{Kind: kindCopy, Size: c.node.Item(item).AirSize, Item: item, Body: body})
}

// Fetch asks once for an item that no user has asked for, by a request that is routed to its
// origin. If it returns true, Obtained or FetchFailed follows. It returns false if the node holds
// the item or there is no route.
func (c *Cache) Fetch(item int) bool {
	n, p := c.node, c.peer
	if c.event.Kind == Routing {
		panic("Fetch cannot be called in a Routing event, since it causes one")
	}
	c.fetches++
	id := event.PrefetchRequest(int32(n.ID()), c.fetches)
	if n.Holds(item) || !p.sendRequest(n, id, item, false) {
		return false
	}
	p.lookups = append(p.lookups, lookup{request: id, item: item})
	p.restartTimeout(n, &p.lookups[len(p.lookups)-1])
	return true
}

// Redirect sends the request of a Routing event toward another node than the origin, if there is a
// route. If that node lacks the item, the request goes on from there to the origin.
func (c *Cache) Redirect(to protocol.NodeID) {
	if c.event.Kind != Routing {
		panic("Redirect needs a Routing event")
	}
	c.redirect = to
}

// SetTimer asks for a TimerFired event.
func (c *Cache) SetTimer(after time.Duration) {
	c.node.SetTimer(after, protocol.Timer{Kind: policyTimer})
}
