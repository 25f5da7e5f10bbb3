package dtn

import (
	"slices"

	"github.com/driftsim/driftsim/internal/radio"
	"github.com/driftsim/driftsim/protocol"
)

// This file is the carrier on the channel "contact", where it follows The ONE. There every node takes
// a turn at each time step. Here only those take one whose chances an event has changed, which gives
// the same transfers with no step. A turn reads and drives the neighbours' carriers directly.

func (c *carrier) handleOnContact(node protocol.Node, e *protocol.Event) {
	switch e.Kind {
	case protocol.Created, protocol.TimerFired:
		c.giveTurns(node, c)
	case protocol.LinkUp:
		c.connect(node, c.addLink(e.Peer, node.Now()))
	case protocol.LinkDown:
		c.disconnect(node, c.removeLink(e.Peer))
	case protocol.Received:
		if t := e.Packet.Body.(*transfer); t == c.transfer {
			c.finish(node, t)
		}
	case protocol.Sent, protocol.SendFailed:
		// A transfer that arrived, or whose link broke, has ended already. One that is still open was lost.
		if t := e.Packet.Body.(*transfer); t == c.transfer {
			t.link.resting = true
			c.awaitRetry(node)
			c.abort(node, t)
		}
	}
}

// connect joins the two ends of a link. It does nothing until both nodes have had their LinkUp.
func (c *carrier) connect(node protocol.Node, l *link) {
	peer, _ := node.(radio.Oracle).Published(l.ID).(*carrier)
	if peer == nil {
		return
	}
	back := peer.linkTo(c.id)
	if back == nil {
		return
	}
	l.peer, l.back = peer, back
	back.peer, back.back = c, l
	peer.learnAcknowledgements(node, c.acknowledged)
	c.learnAcknowledgements(node, peer.acknowledged)
	// Events of one instant go by node, so the peer has the lower number. Its router meets this one first,
	// and this one then sees the peer's new summary.
	peer.meet(node, back, c.summary)
	c.meet(node, l, peer.summary)
	c.giveTurns(node, peer)
}

// disconnect parts both ends of a link at the first of the two LinkDown events. Each router hears of it
// at its own.
func (c *carrier) disconnect(node protocol.Node, l *link) {
	t := c.transfer
	cut := l.met && t != nil && (t.link == l || t.link == l.back)
	if l.met {
		l.back.met = false
	}
	if cut {
		sent := min(t.given.Size, protocol.Bytes(t.sender.speed*float64(node.Now()-t.began)))
		l.carried += sent
		l.back.carried += sent
	}
	c.part(node, l)
	if cut {
		c.abort(node, t)
	} else if c.hooked {
		c.giveTurns(node, c)
	}
}

// abort ends a transfer of which this node is one end.
func (c *carrier) abort(node protocol.Node, t *transfer) {
	t.countAborted(c.actingAs(node))
	receiver := t.link.peer
	receiver.transfer = nil
	t.end()
	t.sender.giveTurns(node, receiver)
}

// finish ends a transfer to this node. The sender keeps the link, by taking its turn before any other.
func (c *carrier) finish(node protocol.Node, t *transfer) {
	c.transfer = nil
	c.receive(node, t.given)
	t.link.back.carried += t.given.Size
	t.complete(t.sender.actingAs(node))
	for _, l := range c.links {
		if l.met && t.given.To == c.id {
			l.peer.deleteDelivered(node, l.back)
		}
	}
	t.sender.takeTurn(node)
	c.giveTurns(node, t.sender)
}

// giveTurns lets this node, another and the neighbours of both take a turn, in random order.
func (c *carrier) giveTurns(node protocol.Node, other *carrier) {
	turns := c.turns[:0]
	enlist := func(next *carrier) {
		if next.transfer == nil && next.count() > 0 && !slices.Contains(turns, next) {
			turns = append(turns, next)
		}
	}
	for _, end := range [...]*carrier{c, other} {
		enlist(end)
		for _, l := range end.links {
			if l.met {
				enlist(l.peer)
			}
		}
	}
	c.turns = turns
	c.actingAs(node).Rand().Shuffle(len(turns), func(i, j int) { turns[i], turns[j] = turns[j], turns[i] })
	for _, next := range turns {
		next.takeTurn(node)
	}
}

// takeTurn starts the first transfer that is accepted: of a message for a neighbour, of a neighbour's
// message for this node, or of the router's choice.
func (c *carrier) takeTurn(node protocol.Node) {
	if c.transfer != nil || c.count() == 0 || c.deliver(node, c.links...) {
		return
	}
	for _, l := range c.links {
		if l.met && l.peer.transfer == nil && l.peer.deliver(node, l.back) {
			return
		}
	}
	c.forward(node)
}

// startOnContact starts a transfer unless the receiver refuses, which takes no time.
func (c *carrier) startOnContact(node protocol.Node, held *Copy, l *link) bool {
	receiver := l.peer
	if !receiver.fits(held.Size) || !node.(radio.Oracle).Linked(c.id, l.ID) {
		return false
	}
	// A receiver whose clock is ahead would void the copy, and be sent it again and again.
	if held.Expired(receiver.actingAs(node).Now()) {
		return false
	}
	t := c.propose(node, held, l)
	// As in The ONE, room is made before the router is asked, and even at the addressee.
	room := receiver.makeRoom(receiver.actingAs(node), t.given)
	receiver.show(node)
	if held.To != l.ID && (!room || !receiver.router.Accept(receiver.hostOn(node), t.given)) {
		return false
	}
	t.begin()
	receiver.transfer = t
	t.send(c.actingAs(node), dataKind, held.Size)
	return true
}
