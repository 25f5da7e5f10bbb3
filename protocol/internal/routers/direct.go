package routers

import (
	"github.com/driftsim/driftsim/protocol"
	"github.com/driftsim/driftsim/protocol/dtn"
)

var directProtocol = dtn.Define("direct", "keeps each message until its source meets its addressee",
	func(*dtn.Options) dtn.Router { return direct{} })

// direct leaves all to the carrier, which hands a message to its addressee unasked.
type direct struct{ dtn.Defaults }

func (direct) Offer(protocol.Node, *dtn.Copy, *dtn.Neighbour) (float64, bool) { return 0, false }

func (direct) OfferClass(*dtn.Copy) int { return 0 }
