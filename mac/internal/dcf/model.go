package dcf

import (
	"github.com/driftsim/driftsim/internal/channel"
	"github.com/driftsim/driftsim/mac/internal/sinr"
)

// Model describes the DCF over a disc.
var Model = channel.Model{
	Name: "dcf", Summary: "802.11 frame by frame", Uses: channel.WiFiKeys, New: New, Cost: 50,
	Mixes: channel.Mixing{Ranges: true, Rates: true},
}

// PhysicalModel describes the DCF over a physical radio.
var PhysicalModel = channel.Model{
	Name: "sinr", Summary: "802.11 over a physical radio",
	Uses: channel.WiFiKeys, Keys: func() channel.Keys { return &sinr.Keys{} }, New: NewPhysical, Cost: 1000,
	SoftRange: true,
	LossRemedy: "under sinr, links near network.range fail with any fading or interference, and the air carries " +
		"less than a disc's; try channel.rate_control=arf, a lower channel.data_rate or less traffic",
}
