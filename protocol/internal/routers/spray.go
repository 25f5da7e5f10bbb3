package routers

import (
	"github.com/driftsim/driftsim/protocol"
	"github.com/driftsim/driftsim/protocol/dtn"
)

var sprayProtocol = dtn.Define("spray-and-wait", "spreads a few copies of each message, which wait for its addressee",
	func(config *sprayConfig) dtn.Router { return spray{sprayConfig: config} })

type sprayConfig struct {
	Copies int  `key:"copies" default:"6" range:"1..1000000" doc:"most copies of a message"`
	Binary bool `key:"binary" default:"true" doc:"a carrier gives away half of its copies; if false, the source gives one at a time"`
	dtn.Options
}

// spray is that of Spyropoulos, Psounis and Raghavendra. A ticket is the right to one copy.
type spray struct {
	dtn.Defaults
	*sprayConfig
}

func (s spray) Tickets() int { return s.Copies }

func (spray) Offer(_ protocol.Node, held *dtn.Copy, _ *dtn.Neighbour) (float64, bool) {
	return 0, held.Tickets > 1
}

func (spray) OfferClass(held *dtn.Copy) int { return min(held.Tickets, 2) }

// Split leaves the sender at least one ticket, after a delivery too.
func (s spray) Split(tickets int) (kept, given int) {
	given = tickets / 2
	if !s.Binary {
		given = min(given, 1)
	}
	return tickets - given, given
}
