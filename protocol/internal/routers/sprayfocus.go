package routers

import (
	"time"

	"github.com/driftsim/driftsim/protocol"
	"github.com/driftsim/driftsim/protocol/dtn"
)

var focusProtocol = dtn.Define("spray-and-focus",
	"spreads a few copies, each of which moves to nodes that have met its addressee more recently",
	func(config *focusConfig) dtn.Router { return &focus{focusConfig: config, seen: &table{}} })

type focusConfig struct {
	Copies  int           `key:"copies" default:"6" range:"1..1000000" doc:"most copies of a message"`
	Lead    time.Duration `key:"lead" default:"1m" range:"0.." doc:"a last ticket moves to a neighbour whose news of the addressee is newer by more than this"`
	Transit time.Duration `key:"transit" default:"1m" range:"0.." doc:"news that a neighbour passes on counts as older by this, the time to cover the distance between the two"`
	dtn.Options
}

// focus is Spray and Focus, of Spyropoulos, Psounis and Raghavendra. Its summary is its table.
type focus struct {
	dtn.Base
	*focusConfig
	// seen has when each node was last in range, in seconds after the instant longAgo.
	seen *table
}

// longAgo is before any instant that seen can hold, so that a table's 0 stands for no news.
const longAgo = -1e9

func (f *focus) Tickets() int { return f.Copies }

func (f *focus) Summary() (any, protocol.Bytes) { return f.seen, f.seen.size() }

// Offer sprays before it focuses, and focuses on the neighbour with the newest news.
func (f *focus) Offer(node protocol.Node, held *dtn.Copy, to *dtn.Neighbour) (float64, bool) {
	if held.Tickets > 1 {
		return node.Now().Seconds() - longAgo + 1, true
	}
	theirs := to.Summary.(*table).of(held.To)
	return theirs, theirs > f.seen.of(held.To)+f.Lead.Seconds()
}

func (*focus) OfferClass(held *dtn.Copy) int {
	if held.Tickets > 1 {
		return -1
	}
	return int(held.To)
}

// Split halves the tickets, and hands the last one over.
func (*focus) Split(tickets int) (kept, given int) {
	given = max(1, tickets/2)
	return tickets - given, given
}

func (f *focus) Meet(node protocol.Node, neighbour *dtn.Neighbour) {
	f.see(node, neighbour.ID, neighbour.Summary.(*table))
}

func (f *focus) Part(host *dtn.Host, neighbour *dtn.Neighbour, _ dtn.Contact) {
	f.see(host, neighbour.ID, &table{})
}

// see notes that a neighbour is in range now, and takes what is newer of its news.
func (f *focus) see(node protocol.Node, neighbour protocol.NodeID, news *table) {
	f.seen = f.seen.meeting(node, neighbour, node.Now().Seconds()-longAgo, news, func(own, theirs float64) float64 {
		return max(own, theirs-f.Transit.Seconds())
	})
}
