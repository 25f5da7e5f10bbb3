package dtn

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"time"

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
		return
	}
	node.Arrived(given.UserMessage, given.Hops)
	switch {
	case c.seen.has(given.Number):
	case given.To == c.id:
		c.seen.add(given.Number)
		c.deliveries++
		c.reviewAtPeers(given.Number)
	default:
		c.keep(node, given)
	}
}

// keep stores a copy at the cost of others, unless it exceeds the whole buffer.
func (c *carrier) keep(node protocol.Node, held *Copy) {
	if c.fits(held.Size) {
		c.makeRoom(node, held.Size)
		c.add(held)
		c.review(held)
		c.reviewAtPeers(held.Number)
	} else {
		node.Count(droppedCounter, 1)
	}
	c.awaitExpiry(node, held.Expires)
	c.show(node)
}

func (c *carrier) discard(held *Copy) {
	c.review(held)
	c.remove(held)
	c.reviewAtPeers(held.Number)
}

// makeRoom drops copies until a size, which the capacity allows, can be added.
func (c *carrier) makeRoom(node protocol.Node, size protocol.Bytes) {
	before := c.count()
	for !c.fits(c.used + size) {
		c.discard(c.victim(node))
	}
	if dropped := before - c.count(); dropped > 0 {
		node.Count(droppedCounter, float64(dropped))
	}
}

// settle leaves the sender's copy its tickets after a transfer, or deletes it if there are none.
func (c *carrier) settle(held *Copy, tickets int) {
	switch {
	case held.stamp == 0:
		// It was dropped during the transfer.
	case tickets > 0:
		c.review(held)
		held.Tickets = tickets
		c.use(held)
	default:
		c.discard(held)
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
		c.discard(c.expiring.at(0).copy)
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
