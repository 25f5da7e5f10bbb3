package routers

import (
	"github.com/driftsim/driftsim/protocol"
	"github.com/driftsim/driftsim/protocol/dtn"
)

var epidemicProtocol = dtn.Define("epidemic", "gives every message to every neighbour that lacks it",
	func(*dtn.Options) dtn.Router { return epidemic{} })

// epidemic is Vahdat and Becker's flooding.
type epidemic struct{ dtn.Defaults }

func (epidemic) Offer(protocol.Node, *dtn.Copy, *dtn.Neighbour) (float64, bool) { return 0, true }

func (epidemic) OfferClass(*dtn.Copy) int { return 0 }
