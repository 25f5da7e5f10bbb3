// Package cbr is the protocol that plays constant-bit-rate flows.
package cbr

import (
	"github.com/driftsim/driftsim/internal/radio"
	"github.com/driftsim/driftsim/protocol"
)

// Protocol plays one-hop flows, to compare a channel with other simulators.
var Protocol = protocol.Define("cbr", "plays a table of one-hop, constant-rate flows",
	func(config *radio.FlowTable) protocol.Machine { return player{config} }).
	Ignoring("content", "messages", "storage")

type player struct{ config *radio.FlowTable }

func (p player) Handle(n protocol.Node, e *protocol.Event) {
	if e.Kind != protocol.Start {
		return
	}
	for _, flow := range p.config.Flows {
		// A node that joins late does not make up for the frames that it missed.
		if flow.Start = max(flow.Start, n.Now()); flow.From == int32(n.ID()) && flow.Start < flow.Stop {
			n.(radio.FlowPlayer).Play(flow)
		}
	}
}
