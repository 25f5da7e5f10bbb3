package run

import (
	"fmt"
	"math"

	"github.com/driftsim/driftsim/experiments/internal/scenario"
	"github.com/driftsim/driftsim/internal/channel"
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
	if ofChannel := s.Channel.Chosen().Warnings; ofChannel != nil {
		run := channel.Run{Radio: s.Channel.Radio(), Metrics: m, SmallestItem: math.MaxInt64}
		for _, item := range s.Items() {
			run.SmallestItem = min(run.SmallestItem, int64(item.AirSize))
		}
		warnings = append(warnings, ofChannel(run)...)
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
