package dtn

import (
	"slices"
	"time"

	"github.com/driftsim/driftsim/protocol"
)

// This file is the carrier on the channels where knowledge has to be sent. When a link comes up, each
// end sends a summary of the messages that it has (Vahdat and Becker's summary vector). Since that goes
// stale, each copy is first offered, and sent only if it is accepted. A node sends one copy at a time.

// The kinds of message, besides dataKind.
const (
	summaryKind = "summary" // the messages that the sender has, and its router's summary
	updateKind  = "update"  // its router's summary alone, after that has changed
	offerKind   = "offer"
	acceptKind  = "accept"
	refuseKind  = "refuse"
	deferKind   = "defer" // the receiver expects the message from another neighbour
)

const (
	headerBytes protocol.Bytes = 16
	numberBytes protocol.Bytes = 4

	// answerPatience is how long a sender waits for the answer to an offer.
	answerPatience = 2 * time.Second
	// claimPatience is how long a receiver that has accepted a message defers other offers of it.
	claimPatience = 30 * time.Second
	// updateGap is the least time between updates on an old link. An update for every meeting would
	// fill the air of a dense network.
	updateGap = 30 * time.Second
)

// knowledge is what the exchange has told a node of one neighbour.
type knowledge struct {
	// skip is the messages that the neighbour has, has refused, or has deferred until the next retry.
	skip     set
	deferred []int
	// owed is summaryKind or updateKind if that is to be sent at the next retry.
	owed string
	// toldAt is when a summary or an update was last sent.
	toldAt time.Duration
	// incoming is the message that the neighbour is expected to send, or nil. It was accepted at acceptedAt.
	incoming   *protocol.UserMessage
	acceptedAt time.Duration
}

type summaryBody struct {
	seen, acknowledged set
	router             any
}

func (c *carrier) handleExchange(node protocol.Node, e *protocol.Event) {
	switch e.Kind {
	case protocol.LinkUp:
		// A contact that lasts no time makes no neighbours, and nothing can be sent over it.
		if l := c.addLink(e.Peer, node.Now()); slices.Contains(node.Neighbours(), e.Peer) {
			c.sendSummary(node, l, summaryKind)
		}
	case protocol.LinkDown:
		// Only an open offer is given up here. The channel reports what becomes of data.
		l := c.removeLink(e.Peer)
		if t := c.transfer; t != nil && t.link == l && t.timeout != 0 {
			t.giveUp(node)
		}
		c.part(node, l)
	case protocol.Received:
		c.hear(node, e.Packet)
	case protocol.Sent:
		if t := c.transfer; e.Packet.Kind == dataKind && e.Packet.Body == t {
			c.skipOn(t.link, t.given.Number)
			t.complete(node)
		}
	case protocol.SendFailed:
		c.recoverFrom(node, e.Packet)
	case protocol.TimerFired:
		switch e.Timer.Kind {
		case answerTimer:
			c.transfer.giveUp(node)
		case retryTimer:
			c.retry(node)
		}
	}
	if c.transfer == nil && !c.deliver(node, c.links...) {
		c.forward(node)
	}
}

// skipOn notes that a message is not to be offered on a link.
func (c *carrier) skipOn(l *link, number int) {
	l.skip.add(number)
	c.reviewOn(l, c.holding(number))
}

func (c *carrier) sendSummary(node protocol.Node, l *link, kind string) {
	body, size := &summaryBody{router: c.summary}, headerBytes+c.summarySize
	if kind == summaryKind {
		body.seen, body.acknowledged = slices.Clone(c.seen), slices.Clone(c.acknowledged)
		size += numberBytes * protocol.Bytes(c.count()+c.deliveries+c.acknowledged.count())
	}
	l.toldAt = node.Now()
	node.Send(l.ID, protocol.Message{Kind: kind, Size: size, Body: body})
}

// owe leaves a summary or an update for the next retry, which sends one for any number of changes.
func (c *carrier) owe(node protocol.Node, l *link, kind string) {
	if l.owed != summaryKind {
		l.owed = kind
	}
	c.awaitRetry(node)
}

func (c *carrier) retry(node protocol.Node) {
	for _, l := range c.links {
		for _, number := range l.deferred {
			l.skip.remove(number)
			c.reviewOn(l, c.holding(number))
		}
		l.deferred = l.deferred[:0]
		if l.owed != "" {
			c.sendSummary(node, l, l.owed)
			l.owed = ""
		}
	}
}

func (c *carrier) offer(node protocol.Node, t *transfer) {
	t.begin()
	t.timeout = node.SetTimer(answerPatience, protocol.Timer{Kind: answerTimer})
	t.send(node, offerKind, headerBytes+numberBytes)
}

// giveUp ends a transfer that has failed, and rests its link.
func (t *transfer) giveUp(node protocol.Node) {
	node.CancelTimer(t.timeout)
	t.end()
	t.link.resting = true
	t.sender.awaitRetry(node)
}

func (c *carrier) recoverFrom(node protocol.Node, p *protocol.Packet) {
	switch l := c.linkTo(p.To); {
	case p.Body == c.transfer:
		if p.Kind == dataKind {
			c.transfer.countAborted(node)
		} else if c.transfer.timeout == 0 {
			return
		}
		c.transfer.giveUp(node)
	case l == nil:
	case p.Kind == summaryKind || p.Kind == updateKind:
		c.owe(node, l, p.Kind)
	case p.Kind == acceptKind:
		l.incoming = nil
	}
}

func (c *carrier) hear(node protocol.Node, p *protocol.Packet) {
	switch l := c.linkTo(p.From); {
	case p.Kind == dataKind:
		given := p.Body.(*transfer).given
		if given.received {
			// It is a duplicate, which must not bring back a copy that has been handed on or dropped.
			return
		}
		given.received = true
		if l != nil {
			l.incoming = nil
			l.carried += given.Size
		}
		c.receive(node, given)
	case l == nil:
	case p.Kind == summaryKind:
		c.learn(node, l, p.Body.(*summaryBody))
	case p.Kind == updateKind:
		l.Summary = p.Body.(*summaryBody).router
	case p.Kind == offerKind:
		answer := c.consider(node, l, p.Body.(*transfer).given)
		node.Send(l.ID, protocol.Message{Kind: answer, Size: headerBytes, Request: p.Request, Body: p.Body})
	case p.Body == c.transfer && c.transfer.timeout != 0:
		// Only the first answer counts, where the network has duplicated the offer or the answer.
		c.transfer.proceed(node, p.Kind)
	}
}

func (c *carrier) learn(node protocol.Node, l *link, body *summaryBody) {
	if l.met {
		return
	}
	l.skip = slices.Clone(body.seen)
	c.learnAcknowledgements(node, body.acknowledged)
	c.meet(node, l, body.router)
	for _, other := range c.links {
		if c.summarySize > 0 && (other == l || node.Now() >= other.toldAt+updateGap) {
			c.owe(node, other, updateKind)
		}
	}
}

// consider answers an offer.
func (c *carrier) consider(node protocol.Node, from *link, offered *Copy) string {
	c.skipOn(from, offered.Number)
	from.incoming = nil
	expected := func(l *link) bool {
		return l.incoming == offered.UserMessage && node.Now() < l.acceptedAt+claimPatience
	}
	switch {
	case c.seen.has(offered.Number):
		return refuseKind
	case slices.ContainsFunc(c.links, expected):
		return deferKind
	case offered.To != c.id && (!c.fits(offered.Size) || !c.router.Accept(c.hostOn(node), offered)):
		return refuseKind
	}
	from.incoming, from.acceptedAt = offered.UserMessage, node.Now()
	return acceptKind
}

// proceed acts on the answer to an offer.
func (t *transfer) proceed(node protocol.Node, answer string) {
	node.CancelTimer(t.timeout)
	t.timeout = 0
	if answer == acceptKind {
		t.send(node, dataKind, headerBytes+t.given.Size)
		return
	}
	t.end()
	t.sender.skipOn(t.link, t.given.Number)
	if answer == deferKind {
		t.link.deferred = append(t.link.deferred, t.given.Number)
		t.sender.awaitRetry(node)
	} else if t.sender.options.DeleteDelivered && t.given.To == t.link.ID {
		// An addressee refuses only what it has had.
		t.sender.hostOn(node).Delete(t.given.previous)
	}
}
