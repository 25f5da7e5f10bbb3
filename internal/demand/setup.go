package demand

import (
	"time"

	"github.com/driftsim/driftsim/protocol"
)

// Setup is the part of a scenario that a content scheme checks its own keys against.
type Setup struct {
	// Scheme is the protocol's name, for messages.
	Scheme                string
	Nodes, Items, Origins int
	// Validity is the life of a version, and UpdateInterval its mean life. At most one is above 0.
	Validity, UpdateInterval time.Duration
	// Routed tells that requests go hop by hop toward a target, and are not broadcast.
	Routed bool
	// Unlimited tells that a node's storage has no limit.
	Unlimited bool
}

// Objection is what a scheme has against a [Setup].
type Objection struct {
	// Key is the key whose value is refused. If it is empty, Text is only a warning.
	Key, Text string
}

// GrantTimer is the kind of a timer that the run sets from outside: the node gets a copy of the
// timer's item at no cost.
const GrantTimer = -1

// Grant is the timer that gives a node a copy of an item.
func Grant(item int) protocol.Timer { return protocol.Timer{Kind: GrantTimer, Item: item} }
