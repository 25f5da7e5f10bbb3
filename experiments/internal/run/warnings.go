package run

import (
	"fmt"
	"slices"

	"github.com/driftsim/driftsim/experiments/internal/scenario"
	"github.com/driftsim/driftsim/internal/demand"
	"github.com/driftsim/driftsim/results"
)

// warnings lists the reasons not to take a run's figures at face value.
func warnings(s *scenario.Scenario, m *results.Metrics) []string {
	var warnings []string
	if m.MeanDegree < 1 && s.Network.Nodes > 1 && m.Queries > 0 {
		remedy := "check network.range against the area"
		if s.OnContacts() {
			remedy = "on so sparse a contact trace, try a protocol that carries, such as epidemic"
		}
		warnings = append(warnings, fmt.Sprintf("nodes have %.2f neighbours on average, so they can hardly serve each other; %s", m.MeanDegree, remedy))
	}
	if s.Channel.Model == "airtime" {
		warnings = append(warnings, airtimeWarnings(s, m)...)
	}
	if s.Channel.Model == "sinr" && len(m.GoodputMbps) == 0 && 2*m.Channel.Collisions > m.Channel.Frames {
		warnings = append(warnings, "most unicast frames were lost: under sinr, links near network.range fail with "+
			"any fading or interference, and the air carries less than a disc's; try channel.rate_control=arf, "+
			"a lower channel.data_rate or less traffic")
	}
	const nearlyAll = 0.99
	if m.HitRatio != nil && m.HitRatio.Local > nearlyAll && s.StorageOf(0).Capacity == 0 {
		warnings = append(warnings, "storage is unlimited, so nodes came to hold all that they want and hardly "+
			"used the network; to compare caching schemes, set storage.capacity")
	}
	return append(warnings, bufferWarnings(s, m)...)
}

// bufferWarnings tells of full buffers that take back what they have just dropped, as fast as the link allows.
func bufferWarnings(s *scenario.Scenario, m *results.Metrics) []string {
	const mostPerNode = 10
	if m.Messages == nil || m.Messages.Created == 0 || 2*m.Counters["dropped"] < float64(m.Messages.Relayed) {
		return nil
	}
	perNode := float64(m.Messages.Relayed) / float64(m.Messages.Created) / float64(s.Network.Nodes)
	if perNode <= mostPerNode {
		return nil
	}
	return []string{fmt.Sprintf("a node received each message %.0f times on average, since a full buffer takes back "+
		"what it has dropped; the transfers and the overhead thus measure channel.data_rate more than the router", perNode)}
}

// The range in which airtime is known to match dcf; docs/validation.md has the evidence.
const (
	mostMissedShare = 0.5
	mostNeighbours  = 17
	fewestFrames    = 20
)

// airtimeWarnings gives no figures of the run, so that a sweep shows each warning once.
func airtimeWarnings(s *scenario.Scenario, m *results.Metrics) []string {
	const remedy = "; confirm with channel.model=dcf"
	var warnings []string
	if c := m.Channel; float64(c.Missed) > mostMissedShare*float64(c.Missed+c.Receptions) {
		warnings = append(warnings, "airtime is past its validated range: the air is so overloaded that most broadcast receptions are lost, and the cellular share may be several points too low"+remedy)
	}
	if m.Channel.Broadcasts > 0 && m.MeanDegree > mostNeighbours {
		warnings = append(warnings, fmt.Sprintf("airtime is past its validated range: with more than %d neighbours per node it loses too few frames, so replicas, cellular share and long delays come out low", mostNeighbours)+remedy)
	}
	if s.Channel.RTS && m.Outcomes.Peer > 0 {
		warnings = append(warnings, "airtime is past its validated range: under RTS/CTS too few queries fail, "+
			"so replicas and cellular share come out low"+remedy)
	}
	isSmall := func(item demand.Content) bool { return item.AirSize < fewestFrames*s.Channel.FrameSize }
	if m.Outcomes.Peer > 0 && slices.ContainsFunc(s.Items(), isSmall) {
		warnings = append(warnings, fmt.Sprintf("airtime is past its validated range: with items of fewer than %d frames it counts too few collisions, and the tail of the delay may be off", fewestFrames)+remedy)
	}
	return warnings
}
