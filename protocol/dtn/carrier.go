package dtn

import (
	"slices"
	"time"

	"github.com/driftsim/driftsim/internal/radio"
	"github.com/driftsim/driftsim/protocol"
)

// The kinds of timer.
const (
	expiryTimer = iota
	retryTimer
	answerTimer
)

// retryDelay is the longest that a link rests after a failure; the shortest is half of it.
const retryDelay = time.Second

// disk is what a node keeps through an absence.
type disk struct {
	router Router
	buffer
}

// carrier is one node's machine, from its start until it leaves. contact.go has its rules on that channel,
// and exchange.go has those on the others.
type carrier struct {
	*disk
	id        protocol.NodeID
	onContact bool
	// classifier is the router if that is a Classifier, and else nil.
	classifier Classifier
	// links has one entry for each neighbour that the node has been told of, the oldest first.
	links []*link
	// transfer is the one that the node is sending, or nil. On contact the receiver points to it too.
	transfer *transfer
	// summary is what the router last gave, with its size.
	summary     any
	summarySize protocol.Bytes
	// The timer expiry is due at nextExpiry, which is 0 if it is not set. No held copy expires earlier.
	nextExpiry time.Duration
	expiry     protocol.TimerID
	// retrying is set while the retry timer runs. It does whenever a link rests.
	retrying bool

	// These are scratch space, kept to spare allocations.
	options, best []option
	candidates    []candidate
	turns         []*carrier
}

// link is one node's end of a link. It carries a transfer only while it is met and not resting.
type link struct {
	Neighbour
	// met is set once the neighbour's summary is known, and resting from a failure until the retry.
	met, resting bool
	// On contact, once the link is met, peer is the neighbour's machine and back is its end of the link.
	peer *carrier
	back *link
	backlog
	knowledge
}

// transfer is one copy on its way over one link. Off contact, the receiver reads only given.
type transfer struct {
	// given is the receiver's copy, and kept is the tickets that the sender's copy has afterwards.
	given  *Copy
	kept   int
	sender *carrier
	// link is the sender's end.
	link *link
	// timeout runs while the sender waits for the answer to its offer, and is 0 at other times.
	timeout protocol.TimerID
}

// dataKind names a user's message on the air.
const dataKind = "data"

// Handle implements protocol.Machine.
func (c *carrier) Handle(node protocol.Node, e *protocol.Event) {
	switch {
	case e.Kind == protocol.Start:
		c.start(node)
	case e.Kind == protocol.Created:
		c.keep(node, &Copy{UserMessage: e.UserMessage, Tickets: c.router.Tickets(), holder: c.id})
	case e.Kind == protocol.TimerFired && e.Timer.Kind == expiryTimer:
		c.expire(node)
		return
	case e.Kind == protocol.TimerFired && e.Timer.Kind == retryTimer:
		c.retrying = false
		for _, l := range c.links {
			l.resting = false
		}
	}
	if c.onContact {
		c.handleOnContact(node, e)
		c.actingAs(node)
	} else {
		c.handleExchange(node, e)
	}
}

func (c *carrier) start(node protocol.Node) {
	if saved, returned := node.Saved().(*disk); returned {
		c.disk = saved
		c.sending = nil
	} else {
		c.buffer = buffer{storage: node.Storage(), byNumber: map[int]*Copy{}}
		node.Save(c.disk)
	}
	c.id = node.ID()
	c.classifier, _ = c.router.(Classifier)
	if oracle, ok := node.(radio.Oracle); ok {
		c.onContact = oracle.Publish(c)
	}
	c.summary, c.summarySize = c.router.Summary()
	for _, counter := range []string{droppedCounter, expiredCounter, abortedCounter} {
		node.Count(counter, 0)
	}
	c.expire(node)
	node.WatchLinks()
}

// actingAs makes the node's calls count as this carrier's. On contact, one event may drive several carriers.
func (c *carrier) actingAs(node protocol.Node) protocol.Node {
	if c.onContact {
		node.(radio.Oracle).Become(c.id)
	}
	return node
}

func (c *carrier) linkTo(id protocol.NodeID) *link {
	for _, l := range c.links {
		if l.ID == id {
			return l
		}
	}
	return nil
}

func (c *carrier) addLink(id protocol.NodeID) *link {
	l := &link{Neighbour: Neighbour{ID: id}}
	c.links = append(c.links, l)
	return l
}

func (c *carrier) removeLink(id protocol.NodeID) *link {
	gone := c.linkTo(id)
	c.links = slices.DeleteFunc(c.links, func(l *link) bool { return l == gone })
	return gone
}

func (c *carrier) meet(node protocol.Node, l *link, summary any) {
	l.Summary, l.met, l.valid = summary, true, false
	c.router.Meet(c.actingAs(node), &l.Neighbour)
	c.summary, c.summarySize = c.router.Summary()
}

func (c *carrier) awaitRetry(node protocol.Node) {
	if !c.retrying {
		c.retrying = true
		after := retryDelay/2 + time.Duration(node.Rand().Int64N(int64(retryDelay/2)))
		node.SetTimer(after, protocol.Timer{Kind: retryTimer})
	}
}

// propose makes the transfer of a copy over a link, without starting it.
func (c *carrier) propose(held *Copy, l *link) *transfer {
	kept, given := c.router.Split(held.Tickets)
	next := &Copy{UserMessage: held.UserMessage, Hops: held.Hops + 1, Tickets: given, holder: l.ID, previous: held}
	return &transfer{given: next, kept: kept, sender: c, link: l}
}

// begin makes a transfer the sender's own.
func (t *transfer) begin() {
	t.sender.transfer = t
	t.sender.sending = t.given.previous
}

func (t *transfer) send(node protocol.Node, kind string, size protocol.Bytes) {
	node.Send(t.link.ID, protocol.Message{Kind: kind, Size: size, Request: t.given.Request, Body: t})
}

// end frees the sender, whether or not the copy has arrived.
func (t *transfer) end() {
	t.sender.transfer = nil
	t.sender.sending = nil
}

// complete settles the sender's copy, if it still has it, once the other has arrived.
func (t *transfer) complete(node protocol.Node) {
	t.end()
	t.sender.settle(t.given.previous, t.kept)
	t.sender.show(node)
}
