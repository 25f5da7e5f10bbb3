// Package routers holds the built-in routers for delay-tolerant networks. Those that The ONE has follow it.
package routers

import "github.com/driftsim/driftsim/protocol"

// Protocols lists the routers.
func Protocols() []protocol.Definition {
	return []protocol.Definition{
		epidemicProtocol, sprayProtocol, prophetProtocol, directProtocol, firstContactProtocol,
		maxPropProtocol, prophetV2Protocol, focusProtocol, bubbleProtocol,
	}
}
