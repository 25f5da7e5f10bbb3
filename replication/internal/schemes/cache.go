package schemes

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/driftsim/driftsim/protocol"
)

// Cache is what a Policy acts on. It is valid only during Handle. Misuse panics, which ends the run
// with the node, the time and the policy's stack.
type Cache struct {
	// This is behind a pointer so that a Cache stays comparable, as it was released.
	*cacheLists

	peer   *peer
	policy Policy

	// These describe the event being handled.
	node     protocol.Node
	readOnly readOnlyNode
	event    Event
	verdict  verdict

	// watched has a bit for each kind of event that the policy has asked for.
	watched uint32
	// obtained is the item of the last Obtained event that has been handled, which the user still has.
	// It is NoItem before the first.
	obtained, obtainedVersion int
}

type cacheLists struct {
	// path is that of the event being handled.
	path []protocol.NodeID
	// itemTimers has each item's running timer.
	itemTimers map[int]protocol.TimerID
}

// verdict is what a policy has decided about the request or reply of an event.
type verdict struct {
	redirect   protocol.NodeID
	attachment attachment
	postponed  bool
}

func (c *Cache) tell(n protocol.Node, e Event) { c.ask(n, e, nil, verdict{}) }

// ask tells an event that came along a path, and returns the verdict as the policy has left it.
func (c *Cache) ask(n protocol.Node, e Event, path []protocol.NodeID, v verdict) verdict {
	// Fetch causes an event within an event.
	outer, outerPath, outerVerdict := c.event, c.path, c.verdict
	e.blankUnnamed()
	c.node, c.readOnly.Node, c.event, c.path, c.verdict = n, n, e, path, v
	c.policy.Handle(c, e)
	if e.Kind == Obtained {
		c.obtained, c.obtainedVersion = e.Item, e.Version
	}
	v = c.verdict
	c.event, c.path, c.verdict = outer, outerPath, outerVerdict
	return v
}

// route tells a Routing event, and returns the node that the policy named, or Nobody.
func (c *Cache) route(n protocol.Node, item int, r *request, from protocol.NodeID) protocol.NodeID {
	hops := len(r.behind) - 1
	v := c.ask(n, Event{
		Kind: Routing, Item: item, Requester: r.behind[0], Neighbour: from, Hops: hops, ToRequester: hops,
		Attached: r.attachment.value,
	}, r.behind, verdict{redirect: protocol.Nobody, attachment: r.attachment})
	r.attachment = v.attachment
	return v.redirect
}

// Watch asks for Replying, Overheard or Changed events, which a policy does not get otherwise. Call it at Start.
func (c *Cache) Watch(kinds ...EventKind) {
	c.needStart("Watch")
	for _, kind := range kinds {
		switch {
		case c.watches(kind):
		case kind == Overheard:
			c.node.Overhear()
		case kind == Changed:
			for _, item := range c.node.Originals() {
				awaitChange(c.node, item)
			}
		}
		c.watched |= 1 << kind
	}
}

func (c *Cache) watches(kind EventKind) bool { return c.watched&(1<<kind) != 0 }

func awaitChange(n protocol.Node, item int) {
	if expires := n.Item(item).Expires; expires > 0 {
		n.SetTimer(expires-n.Now(), protocol.Timer{Kind: changeTimer, Item: item})
	}
}

func (c *Cache) needStart(call string) {
	if c.event.Kind != Start {
		panic(call + " needs the Start event")
	}
}

// KeepPrivate makes the node's copies serve its own user only, and sends its requests to the origin.
// Call it at Start, before Keep.
func (c *Cache) KeepPrivate() {
	c.needStart("KeepPrivate")
	c.peer.private = true
}

// KeepOutdated leaves consistency to the policy: the node no longer learns when a version ends, and keeps
// and serves a copy until Keep replaces it. Call it at Start, before Keep.
func (c *Cache) KeepOutdated() {
	c.needStart("KeepOutdated")
	c.peer.keepsOutdated = true
}

// KeepRenewed makes the node fetch the next version of each copy, as a replica of the paper's rule does,
// and not drop it: over the cellular link, or without one from the origin. Call it at Start, before Keep.
func (c *Cache) KeepRenewed() {
	c.needStart("KeepRenewed")
	c.peer.renews = true
}

// Version is that of the node's copy or original of an item. A higher one is newer.
func (c *Cache) Version(item int) (version int, held bool) { return c.peer.versionOf(c.node, item) }

// Node is for looking and measuring: Item, Rand, Now, Neighbours, Count and the like. To store,
// send or set a timer, use the cache.
func (c *Cache) Node() protocol.Node { return &c.readOnly }

// Items lists the node's copies in ascending order, without its originals.
func (c *Cache) Items() []int { return c.peer.items() }

// Fits tells whether an item could be kept with no eviction.
func (c *Cache) Fits(item int) bool {
	room := c.peer.room(c.node)
	return room == nil || room.Fits(c.node.Item(item).Size)
}

// version is that of an item which the node has or has just been brought.
func (c *Cache) version(item int) int {
	if c.event.atHand() && c.event.Item == item {
		return c.event.Version
	}
	if version, held := c.peer.versionOf(c.node, item); held {
		return version
	}
	if c.obtained == item {
		return c.obtainedVersion
	}
	if c.event.Kind != Start {
		panic(fmt.Sprintf("the node does not have item %d: use it in its Obtained, Passing or Given event, or "+
			"Fetch it", item))
	}
	return c.node.Item(item).Version
}

// usable tells whether a version of an item may be kept.
func (c *Cache) usable(item, version int) bool {
	return c.peer.keepsOutdated || c.peer.renews || version >= c.node.Item(item).Version
}

// Keep stores the item that the event has brought, or the last one obtained, and evicts by
// storage.eviction to make room. At Start it may place any item, at no cost.
// It tells whether the node now holds the item: one that
// has expired, or is larger than the whole storage, is not kept.
func (c *Cache) Keep(item int) bool {
	if version := c.version(item); c.usable(item, version) {
		c.peer.keep(c.node, item, version)
	}
	return c.node.Holds(item)
}

// KeepByWorth is Keep, but evicts the copies of least worth. It keeps nothing if that would take
// one that is worth more than the item.
func (c *Cache) KeepByWorth(item int, worth func(item int) float64) bool {
	n, info := c.node, c.node.Item(item)
	if c.Fits(item) || n.Holds(item) || !c.usable(item, c.version(item)) {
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

// Fetch asks once for an item that no user has asked for, by a request that is routed as
// protocol.discovery says, or to the origin if that broadcasts.
// If it returns true, Obtained or FetchFailed follows. It returns false if the node holds
// the item or there is no route.
func (c *Cache) Fetch(item int) bool {
	n, p := c.node, c.peer
	if c.event.Kind == Routing {
		panic("Fetch cannot be called in a Routing event, since it causes one")
	}
	l := lookup{request: p.nextPrefetch(n), item: item}
	if n.Holds(item) || !p.sendRequest(n, l) {
		return false
	}
	p.lookups = append(p.lookups, l)
	p.restartTimeout(n, &p.lookups[len(p.lookups)-1])
	return true
}

// Redirect sends the request of a Routing event toward another node than the origin, if there is a
// route. If that node lacks the item, the request goes on from there to the origin.
func (c *Cache) Redirect(to protocol.NodeID) {
	if c.event.Kind != Routing {
		panic("Redirect needs a Routing event")
	}
	c.verdict.redirect = to
}

// SetTimer asks for a TimerFired event.
func (c *Cache) SetTimer(after time.Duration) {
	c.node.SetTimer(after, protocol.Timer{Kind: policyTimer})
}

// SetItemTimer asks for an ItemTimerFired event, in place of any that is still to come for the item.
func (c *Cache) SetItemTimer(item int, after time.Duration) {
	c.node.Item(item) // It panics if there is no such item.
	c.CancelItemTimer(item)
	if c.itemTimers == nil {
		c.itemTimers = map[int]protocol.TimerID{}
	}
	c.itemTimers[item] = c.node.SetTimer(after, protocol.Timer{Kind: itemTimer, Item: item})
}

// CancelItemTimer stops the item's timer, if it has one.
func (c *Cache) CancelItemTimer(item int) {
	c.node.CancelTimer(c.itemTimers[item])
	delete(c.itemTimers, item)
}
