// Package textbook lists the built-in protocols that are not about content. Each is a package under
// protocol/internal. Those of election, consensus and aodv use package protocol alone, and the routers
// use package dtn alone, so a copy of one is a start for one's own.
package textbook

import (
	"github.com/driftsim/driftsim/internal/sealed"
	"github.com/driftsim/driftsim/protocol"
	"github.com/driftsim/driftsim/protocol/internal/aodv"
	"github.com/driftsim/driftsim/protocol/internal/causal"
	"github.com/driftsim/driftsim/protocol/internal/cbr"
	"github.com/driftsim/driftsim/protocol/internal/commit"
	"github.com/driftsim/driftsim/protocol/internal/consensus"
	"github.com/driftsim/driftsim/protocol/internal/election"
	"github.com/driftsim/driftsim/protocol/internal/mutex"
	"github.com/driftsim/driftsim/protocol/internal/routers"
	"github.com/driftsim/driftsim/protocol/internal/snapshot"
)

// Protocols lists them. Only the simulator can call it; users choose them by protocol.name.
func Protocols(sealed.Key) []protocol.Definition {
	return append([]protocol.Definition{
		cbr.Protocol, election.Protocol, consensus.Protocol, aodv.Protocol,
		causal.Protocol, mutex.Protocol, snapshot.Protocol, commit.Protocol,
	},
		routers.Protocols()...)
}
