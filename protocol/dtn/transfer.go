package dtn

import (
	"time"

	"github.com/driftsim/driftsim/internal/event"
	"github.com/driftsim/driftsim/protocol"
)

// transfer is one copy on its way over one link. Off contact, the receiver uses only given.
type transfer struct {
	// given is the receiver's copy, and kept is the tickets that the sender's copy has afterwards.
	given  *Copy
	kept   int
	sender *carrier
	// link is the sender's end.
	link *link
	// timeout runs while the sender waits for the answer to its offer, and is 0 at other times.
	timeout protocol.TimerID
	// began is when the data was sent.
	began time.Duration
}

// dataKind names a user's message on the air.
const dataKind = "data"

// propose makes the transfer of a copy over a link, without starting it.
func (c *carrier) propose(node protocol.Node, held *Copy, l *link) *transfer {
	given := &Copy{UserMessage: held.UserMessage, Hops: held.Hops + 1, State: held.State, holder: l.ID, previous: held}
	kept := c.hooks.Divide(c.hostOn(node), held, given, &l.Neighbour)
	return &transfer{given: given, kept: kept, sender: c, link: l}
}

// begin makes a transfer the sender's own.
func (t *transfer) begin() {
	t.sender.transfer = t
	t.sender.sending = t.given.previous
}

func (t *transfer) send(node protocol.Node, kind string, size protocol.Bytes) {
	if kind == dataKind {
		t.began = node.Now()
		note(node, event.Started, t.given.Request, 0)
	}
	node.Send(t.link.ID, protocol.Message{Kind: kind, Size: size, Request: t.given.Request, Body: t})
}

// end frees the sender, whether or not the copy has arrived.
func (t *transfer) end() {
	t.sender.transfer = nil
	t.sender.sending = nil
}

func (t *transfer) countAborted(node protocol.Node) {
	node.Count(abortedCounter, 1)
	note(node, event.Aborted, t.given.Request, 0)
}

// complete settles the sender's copy, if it still has it, once the other has arrived.
func (t *transfer) complete(node protocol.Node) {
	c, held := t.sender, t.given.previous
	t.end()
	t.link.carried += held.Size
	c.speed = float64(held.Size) / float64(node.Now()-t.began)
	kept := t.kept
	if held.To == t.link.ID && c.options.Acknowledge {
		c.acknowledged.add(held.Number)
	}
	if held.To == t.link.ID && (c.options.Acknowledge || c.options.DeleteDelivered) {
		kept = 0
	}
	c.settle(node, held, kept)
	c.hooks.Sent(c.hostOn(node), held, &t.link.Neighbour)
	c.afterHook()
	c.show(node)
}

// note tells the run's metrics what has become of a copy.
func note(node protocol.Node, what string, message protocol.RequestID, value float64) {
	if journal, keeps := node.(event.Journal); keeps {
		journal.NoteCopy(what, message, value)
	}
}
