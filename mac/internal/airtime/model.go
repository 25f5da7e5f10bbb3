package airtime

import (
	"fmt"

	"github.com/driftsim/driftsim/internal/channel"
	"github.com/driftsim/driftsim/internal/radio"
)

// Model describes this channel.
var Model = channel.Model{
	Name: "airtime", Summary: "802.11 contention by message",
	Uses: channel.WiFiKeys, New: New, Cost: 0.5, Warnings: warnings,
	Mixes: channel.Mixing{Ranges: true},
}

// The range in which airtime is known to match dcf; docs/concepts/validation.md has the evidence.
const (
	mostMissedShare = 0.5
	mostNeighbours  = 17
	fewestFrames    = 20
)

func warnings(run channel.Run) (list []string) {
	warn := func(reason string) {
		list = append(list, "airtime is past its validated range: "+reason+"; confirm with channel.model=dcf")
	}
	m := run.Metrics
	if c := m.Channel; float64(c.Missed) > mostMissedShare*float64(c.Missed+c.Receptions) {
		warn("the air is so overloaded that most broadcast receptions are lost, " +
			"and the cellular share may be several points too low")
	}
	if m.Channel.Broadcasts > 0 && m.MeanDegree > mostNeighbours {
		warn(fmt.Sprintf("with more than %d neighbours per node its median delay may be a third too long, "+
			"and replicas, cellular share and long delays may come out low", mostNeighbours))
	}
	if run.Radio.RTS && m.Outcomes.Peer > 0 {
		warn("under RTS/CTS too few queries fail, so replicas and cellular share come out low")
	}
	if m.Outcomes.Peer > 0 && run.SmallestItem < fewestFrames*run.Radio.FrameBytes {
		warn(fmt.Sprintf("with items of fewer than %d frames it counts too few collisions, "+
			"and the tail of the delay may be off", fewestFrames))
	}
	if run.Radio.Name != radio.Standard.Name && m.Channel.Collisions > 0 {
		warn("it was compared with dcf on 802.11a only, and loses too few long frames between hidden senders")
	}
	return list
}
