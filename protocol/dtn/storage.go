package dtn

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/driftsim/driftsim/internal/event"
	"github.com/driftsim/driftsim/protocol"
)

// This file has all that changes a node's buffer, since each change must reach the backlogs of its links.

// The carrier's totals in metrics.counters.
const (
	droppedCounter = "dropped" // copies that a full buffer lost
	expiredCounter = "expired" // copies that outlived their message
	abortedCounter = "aborted" // transfers that began and did not end
)

// receive takes a copy that has arrived whole. The addressee remembers it, and does not store it.
func (c *carrier) receive(node protocol.Node, given *Copy) {
	if given.Expired(node.Now()) {
		node.Count(expiredCounter, 1)
		note(node, event.Aborted, given.Request, 0)
		return
	}
	node.Arrived(given.UserMessage, given.Hops)
	switch {
	case c.seen.has(given.Number):
	case given.To == c.id:
		c.takeDelivery(node, given)
	default:
		c.keep(node, given)
	}
}

func (c *carrier) takeDelivery(node protocol.Node, given *Copy) {
	c.seen.add(given.Number)
	c.deliveries++
	c.reviewAtPeers(given.Number)
	for _, passed := range given.Path() {
		note(node, event.Passed, given.Request, float64(passed))
	}
	if c.options.Acknowledge {
		c.acknowledged.add(given.Number)
	}
	given.Arrived = node.Now()
	c.hooks.Delivered(c.hostOn(node), given)
	c.afterHook()
}

// keep stores a copy at the cost of others, unless it exceeds the whole buffer or the router turns it away.
func (c *carrier) keep(node protocol.Node, held *Copy) {
	held.Arrived = node.Now()
	if c.makeRoom(node, held) {
		c.add(held)
		c.review(held)
		c.reviewAtPeers(held.Number)
		c.hooks.Stored(c.hostOn(node), held)
		c.afterHook()
	} else {
		node.Count(droppedCounter, 1)
		note(node, event.Dropped, held.Request, 0)
	}
	c.awaitExpiry(node, held.Expires)
	c.show(node)
}

// discard deletes a held copy. why is event.Dropped or event.Removed.
func (c *carrier) discard(node protocol.Node, held *Copy, why string) {
	c.review(held)
	c.remove(held)
	c.reviewAtPeers(held.Number)
	note(node, why, held.Request, (node.Now() - held.Arrived).Seconds())
}

// makeRoom drops copies until another can be added, and tells whether it can.
func (c *carrier) makeRoom(node protocol.Node, incoming *Copy) bool {
	if !c.fits(incoming.Size) {
		return false
	}
	dropped := 0
	for !c.fits(c.used + incoming.Size) {
		victim := c.hooks.Evict(c.hostOn(node), incoming)
		if victim == incoming || c.fits(c.used+incoming.Size) {
			break
		}
		if !c.holds(victim) {
			victim = c.victim(node)
		}
		c.discard(node, victim, event.Dropped)
		dropped++
	}
	if dropped > 0 {
		node.Count(droppedCounter, float64(dropped))
	}
	return c.fits(c.used + incoming.Size)
}

// settle leaves the sender's copy its tickets after a transfer, or deletes it if there are none.
func (c *carrier) settle(node protocol.Node, held *Copy, tickets int) {
	switch {
	case !c.holds(held):
		// It was dropped during the transfer.
	case tickets > 0:
		c.review(held)
		held.Tickets = tickets
		c.use(held)
	default:
		c.discard(node, held, event.Removed)
	}
}

// learnAcknowledgements takes a new neighbour's, and deletes the copies of all that the node now has.
func (c *carrier) learnAcknowledgements(node protocol.Node, others set) {
	c.acknowledged.merge(others)
	for _, number := range c.held.shared(c.acknowledged) {
		if held := c.holding(number); held != c.sending {
			c.hostOn(node).Delete(held)
		}
	}
}

// deleteDelivered deletes the copies that a neighbour has had delivered, if the options say so.
func (c *carrier) deleteDelivered(node protocol.Node, l *link) {
	if !c.options.DeleteDelivered {
		return
	}
	for _, number := range c.held.shared(l.has()) {
		if held := c.holding(number); held.To == l.ID {
			c.hostOn(node).Delete(held)
		}
	}
}

// awaitExpiry brings the timer forward to an instant, unless that is 0.
func (c *carrier) awaitExpiry(node protocol.Node, at time.Duration) {
	if at != 0 && (c.nextExpiry == 0 || at < c.nextExpiry) {
		node.CancelTimer(c.expiry)
		c.nextExpiry, c.expiry = at, node.SetTimer(at-node.Now(), protocol.Timer{Kind: expiryTimer})
	}
}

func (c *carrier) expire(node protocol.Node) {
	before := c.count()
	for c.expiring.size > 0 && c.firstExpiry() <= node.Now() {
		c.discard(node, c.expiring.at(0).copy, event.Dropped)
	}
	if gone := before - c.count(); gone > 0 {
		node.Count(expiredCounter, float64(gone))
	}
	c.nextExpiry = 0
	c.awaitExpiry(node, c.firstExpiry())
	c.show(node)
}

// show tells a watcher what the node holds.
func (c *carrier) show(node protocol.Node) {
	if !node.Watched() {
		return
	}
	const mostListed = 12
	var look protocol.Look
	if c.count() > 0 {
		listed := make([]*Copy, min(c.count(), mostListed))
		for position := range listed {
			listed[position] = c.order.at(position).copy
		}
		slices.SortFunc(listed, func(a, b *Copy) int { return cmp.Compare(a.stamp, b.stamp) })
		var names []string
		for _, held := range listed {
			name := strconv.Itoa(held.Number + 1)
			if held.Tickets > 1 {
				name += " (" + strconv.Itoa(held.Tickets) + " tickets)"
			}
			names = append(names, name)
		}
		if c.count() > mostListed {
			names = append(names, "and more")
		}
		look = protocol.Look{State: "carrying", Label: strconv.Itoa(c.count())}
		look.Detail = "holds " + strings.Join(names, ", ")
	}
	node.Show(look)
	node.Plot("Copies in buffers", protocol.Sum, float64(c.count()))
}
