package run

import (
	"fmt"
	"slices"

	"github.com/driftsim/driftsim/internal/experiments/scenario"
	"github.com/driftsim/driftsim/internal/results"
)

// doubts lists the reasons not to take a run's figures at face value.
func doubts(s *scenario.Scenario, m *results.Metrics) []string {
	var doubts []string
	if m.MeanDegree < 1 && s.Network.Nodes > 1 && m.Queries > 0 {
		doubts = append(doubts, fmt.Sprintf("nodes have %.2f neighbours on average, so they can hardly serve each other; check network.range against the area", m.MeanDegree))
	}
	if s.Channel.Model == "airtime" {
		doubts = append(doubts, airtimeDoubts(s, m)...)
	}
	return doubts
}

// The range in which airtime is known to match dcf; docs/validation.md has the evidence.
const (
	mostMissedShare = 0.5
	mostNeighbours  = 17
	fewestFrames    = 20
)

// airtimeDoubts gives no figures of the run, so that a sweep shows each warning once.
func airtimeDoubts(s *scenario.Scenario, m *results.Metrics) []string {
	const remedy = "; confirm with channel.model=dcf"
	var doubts []string
	if c := m.Channel; float64(c.Missed) > mostMissedShare*float64(c.Missed+c.Receptions) {
		doubts = append(doubts, "airtime is past its validated range: the air is so overloaded that most broadcast receptions are lost, and the cellular share may be several points too low"+remedy)
	}
	if m.Channel.Broadcasts > 0 && m.MeanDegree > mostNeighbours {
		doubts = append(doubts, fmt.Sprintf("airtime is past its validated range: with more than %d neighbours per node it loses too few frames, so replicas, cellular share and long delays come out low", mostNeighbours)+remedy)
	}
	if m.Outcomes.Peer > 0 && slices.Min(s.Content.AirSize) < fewestFrames*s.Channel.FrameSize {
		doubts = append(doubts, fmt.Sprintf("airtime is past its validated range: with items of fewer than %d frames it counts too few collisions, and the tail of the delay may be off", fewestFrames)+remedy)
	}
	return doubts
}
