package engine

import (
	"github.com/driftsim/driftsim/internal/event"
	"github.com/driftsim/driftsim/protocol"
)

// Post gives a user's message to its source now. The source must be in the network.
func (w *World) Post(message *protocol.UserMessage) {
	n := w.nodeAt(int32(message.From))
	x := n.host.ensureExtras()
	x.outbox = append(x.outbox, message)
	n.arm(w.now, postTimer)
}

func (n *node) post() {
	x := n.host.extras
	message := x.outbox[0]
	x.outbox = x.outbox[1:]
	n.noteMessage(event.Create, message, message.To)
	// It may have been switched off at this very instant.
	if n.host.present {
		n.step.Event.UserMessage = message
		n.handle(protocol.Created, uint64(message.Number))
	}
}

func (n *node) Arrived(message *protocol.UserMessage, hops int) (delivered bool) {
	n.host.fold(uint64(message.Request) ^ uint64(hops)<<20)
	x, kind := n.host.ensureExtras(), event.Carry
	if message.To == n.ID() && !x.delivered[message.Number] {
		if x.delivered == nil {
			x.delivered = map[int]bool{}
		}
		x.delivered[message.Number] = true
		kind = event.Deliver
	}
	arrival := n.noteMessage(kind, message, message.From)
	arrival.Hops, arrival.Value = hops, (n.now - message.Created).Seconds()
	return kind == event.Deliver
}

// NoteCopy implements event.Journal.
func (n *node) NoteCopy(what string, message protocol.RequestID, value float64) {
	e := n.note(event.Copy, -1)
	e.Name, e.Request, e.Value = what, message, value
}

func (n *node) noteMessage(kind event.Kind, message *protocol.UserMessage, peer protocol.NodeID) *event.Event {
	e := n.note(kind, -1)
	e.Peer, e.Request, e.Since, e.Bytes = int32(peer), message.Request, message.Created, int64(message.Size)
	return e
}
