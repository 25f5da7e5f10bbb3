package replication

import (
	"github.com/driftsim/driftsim/internal/mac"
	"github.com/driftsim/driftsim/internal/world"
	"github.com/driftsim/driftsim/protocol"
)

// CBRConfig is the keys of constant-bit-rate traffic.
type CBRConfig struct {
	File protocol.File `key:"flows" default:"" doc:"table of src,dst,start_s,stop_s,rate_mbps,bytes; dst -1 is broadcast"`
	// Flows is the file's content, filled in when the scenario is resolved.
	Flows []mac.Flow
}

// CBR plays one-hop flows, to compare a channel with other simulators.
var CBR = protocol.Define("cbr", "plays a table of one-hop, constant-rate flows",
	func(config *CBRConfig) protocol.Machine { return player{config} })

type player struct{ config *CBRConfig }

func (p player) Handle(n protocol.Node, e *protocol.Event) {
	if e.Kind != protocol.Start {
		return
	}
	for _, flow := range p.config.Flows {
		// A node that joins late does not make up for the frames that it missed.
		if flow.Start = max(flow.Start, n.Now()); flow.From == int32(n.ID()) && flow.Start < flow.Stop {
			n.(world.FlowPlayer).Play(flow)
		}
	}
}
