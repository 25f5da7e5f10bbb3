package dtn

import (
	"slices"
	"time"

	"github.com/driftsim/driftsim/internal/event"
	"github.com/driftsim/driftsim/internal/radio"
	"github.com/driftsim/driftsim/protocol"
)

// The kinds of timer.
const (
	expiryTimer = iota
	retryTimer
	answerTimer
	wakeTimer
)

// retryDelay is the longest that a link rests after a failure; the shortest is half of it.
const retryDelay = time.Second

// disk is what a node keeps through an absence.
type disk struct {
	router  Router
	options Options
	buffer
	// acknowledged has the messages that are known to need no more carrying.
	acknowledged set
}

// carrier is one node's machine, from its start until it leaves. contact.go has its rules on that channel,
// and exchange.go has those on the others.
type carrier struct {
	*disk
	id        protocol.NodeID
	onContact bool
	// classifier is the router if that is a Classifier, and else nil.
	classifier Classifier
	// hooks is the router if that is Hooks, as hooked says. Otherwise it is ones that do nothing.
	hooks  Hooks
	hooked bool
	host   Host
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
	// wake is the router's own timer.
	wake protocol.TimerID
	// speed is the bytes per nanosecond of the node's latest completed transfer.
	speed float64

	// These are scratch space, kept to spare allocations.
	choices, best []option
	candidates    []candidate
	turns         []*carrier
	spare         []backlog
}

// link is one node's end of a link. It carries a transfer only while it is met and not resting.
type link struct {
	Neighbour
	// met is set once the neighbour's summary is known, and resting from a failure until the retry.
	met, resting bool
	// told is set once the router has met the neighbour. Unlike met it stays set when the other end parts.
	told bool
	// since is when the link came up, and carried is the bytes of the messages that have crossed it.
	since   time.Duration
	carried protocol.Bytes
	// On contact, once the link is met, peer is the neighbour's machine and back is its end of the link.
	peer *carrier
	back *link
	backlog
	knowledge
}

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
	case e.Kind == protocol.TimerFired && e.Timer.Kind == wakeTimer:
		c.hooks.Wake(c.hostOn(node))
		c.afterHook()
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
		note(node, event.Carrying, 0, 0)
	}
	c.id = node.ID()
	c.classifier, _ = c.router.(Classifier)
	if oracle, ok := node.(radio.Oracle); ok {
		c.onContact = oracle.Publish(c)
	}
	c.hooks, c.hooked = hooksOf(c.router)
	c.hooks.Start(c.hostOn(node))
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

// has is the messages that a met neighbour is known to hold, or to have had delivered. Off contact it also
// has those that the neighbour has refused.
func (l *link) has() set {
	if l.peer != nil {
		return l.peer.seen
	}
	return l.skip
}

func (c *carrier) linkTo(id protocol.NodeID) *link {
	for _, l := range c.links {
		if l.ID == id {
			return l
		}
	}
	return nil
}

func (c *carrier) addLink(id protocol.NodeID, now time.Duration) *link {
	l := &link{Neighbour: Neighbour{ID: id}, since: now}
	if last := len(c.spare) - 1; last >= 0 {
		l.backlog, c.spare = c.spare[last], c.spare[:last]
	}
	c.links = append(c.links, l)
	return l
}

func (c *carrier) removeLink(id protocol.NodeID) *link {
	gone := c.linkTo(id)
	c.links = slices.DeleteFunc(c.links, func(l *link) bool { return l == gone })
	gone.valid = false
	c.spare, gone.backlog = append(c.spare, gone.backlog), backlog{}
	return gone
}

func (c *carrier) meet(node protocol.Node, l *link, summary any) {
	l.Summary, l.met, l.told, l.valid = summary, true, true, false
	c.deleteDelivered(c.actingAs(node), l)
	c.router.Meet(c.hostOn(node), &l.Neighbour)
	c.summary, c.summarySize = c.router.Summary()
}

func (c *carrier) awaitRetry(node protocol.Node) {
	if !c.retrying {
		c.retrying = true
		after := retryDelay/2 + time.Duration(node.Rand().Int64N(int64(retryDelay/2)))
		node.SetTimer(after, protocol.Timer{Kind: retryTimer})
	}
}

// part tells the router that a link has gone down, if it was told of the link.
func (c *carrier) part(node protocol.Node, l *link) {
	if l.told {
		c.hooks.Part(c.hostOn(node), &l.Neighbour, Contact{Since: l.since, Carried: l.carried})
		c.afterHook()
	}
}

// afterHook takes up any change that a hook has made to the router's summary.
func (c *carrier) afterHook() {
	if c.hooked {
		c.summary, c.summarySize = c.router.Summary()
	}
}
