package schemes

import (
	"maps"
	"slices"
	"time"

	"github.com/driftsim/driftsim/protocol"
)

// NeighbourDiversity is our reading of the one-hop cooperation of Yin and Cao (SRDS 2004).
var NeighbourDiversity = Define("neighbour-diversity", "the requester keeps what it asks for most per byte, unless a neighbour has it",
	func(config *diversityConfig) Policy { return &diversityPolicy{config, map[protocol.NodeID]holdings{}} }).
	WithDefaults(toNearest).Ignoring("storage.eviction")

type diversityConfig struct {
	Period      time.Duration `key:"holdings_period" default:"10s" range:"100ms..1000h" doc:"time between a node's broadcasts of what it holds"`
	LinkFailure float64       `key:"link_failure" default:"0.2" range:"0..1" needs:"bounded" doc:"assumed chance that a neighbour's copy is out of reach when it is needed"`
}

type diversityPolicy struct {
	*diversityConfig
	neighbours map[protocol.NodeID]holdings
}

// holdings is a node's copies, in ascending order, as it broadcast them at an instant by its own clock.
type holdings struct {
	items []int
	at    time.Duration
	// heardAt is by the receiver's clock.
	heardAt time.Duration
}

func (d *diversityPolicy) Handle(c *Cache, e Event) {
	n := c.Node()
	switch e.Kind {
	case Start:
		c.SetTimer(within(n, d.Period))
	case TimerFired:
		oldest := n.Now() - time.Duration(silentHellos*float64(d.Period))
		maps.DeleteFunc(d.neighbours, func(_ protocol.NodeID, h holdings) bool { return h.heardAt < oldest })
		for items := range slices.Chunk(c.Items(), longestList) {
			c.Broadcast(1, protocol.Message{
				Kind: "holdings", Item: protocol.NoItem, Size: listSize(len(items), numberSize), Body: holdings{items: items, at: n.Now()},
			})
		}
		c.SetTimer(d.Period)
	case Received:
		heard := e.Message.Body.(holdings)
		if earlier := d.neighbours[e.Sender]; earlier.at == heard.at { // It is a further frame of one list.
			heard.items = slices.Sorted(slices.Values(slices.Concat(earlier.items, heard.items)))
		}
		heard.heardAt = n.Now()
		d.neighbours[e.Sender] = heard
	case Obtained:
		c.KeepByWorth(e.Item, func(item int) float64 { return d.worth(n, item) })
	default:
	}
}

// worth is the rate per byte of the node's requests for an item that no neighbour could answer.
func (d *diversityPolicy) worth(n protocol.Node, item int) float64 {
	worth := ownRate(n, item) / float64(n.Item(item).Size)
	for id, h := range d.neighbours {
		if _, holds := slices.BinarySearch(h.items, item); holds || id == n.Origin(item) {
			worth *= d.LinkFailure
		}
	}
	return worth
}
