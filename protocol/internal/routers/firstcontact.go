package routers

import (
	"github.com/driftsim/driftsim/protocol"
	"github.com/driftsim/driftsim/protocol/dtn"
)

var firstContactProtocol = dtn.Define("first-contact", "hands a message's only copy to any node that has not had it",
	func(*dtn.Options) dtn.Router { return firstContact{} })

// firstContact walks one copy at random, and never back.
type firstContact struct{ dtn.Defaults }

func (firstContact) Offer(protocol.Node, *dtn.Copy, *dtn.Neighbour) (float64, bool) { return 0, true }

func (firstContact) Accept(node protocol.Node, offered *dtn.Copy) bool {
	return !offered.Visited(node.ID())
}

func (firstContact) Split(tickets int) (kept, given int) { return 0, tickets }

func (firstContact) OfferClass(*dtn.Copy) int { return 0 }
