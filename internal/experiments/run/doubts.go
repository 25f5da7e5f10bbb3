package run

import (
	"fmt"

	"github.com/driftsim/driftsim/internal/experiments/scenario"
	"github.com/driftsim/driftsim/internal/results"
)

// doubts lists the reasons not to take a run's figures at face value.
func doubts(s *scenario.Scenario, m *results.Metrics) []string {
	var doubts []string
	if m.MeanDegree < 1 && s.Network.Nodes > 1 && m.Queries > 0 {
		doubts = append(doubts, fmt.Sprintf("nodes have %.2f neighbours on average, so they can hardly serve each other; check network.range against the area", m.MeanDegree))
	}
	return doubts
}
