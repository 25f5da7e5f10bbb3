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
	warnings = append(warnings, lossWarnings(s, m.Channel)...)
	const nearlyAll = 0.99
	if m.HitRatio != nil && m.HitRatio.Local > nearlyAll && s.BoundedNodes() < s.Network.Nodes {
		where := ""
		if bounded := s.BoundedNodes(); bounded > 0 {
			where = fmt.Sprintf(" on %d nodes", s.Network.Nodes-bounded)
		}
		warnings = append(warnings, "storage is unlimited"+where+", so nodes came to hold all that they want and hardly "+
			"used the network; to compare caching schemes, set storage.capacity")
	}
	return append(warnings, bufferWarnings(s, m)...)
}

// lossWarnings tells of a run that lost most of its unicast frames, or most of all its frames. A broadcast
// counts as lost by the share of its receivers that missed it.
func lossWarnings(s *scenario.Scenario, c results.Channel) []string {
	// Fewer may be the attempts at a few frames whose addressee had just left.
	const fewestFrames = 50
	lostBroadcasts := float64(c.Broadcasts) * float64(c.Missed) / float64(max(1, c.Missed+c.Receptions))
	var lost string
	switch frames := c.Frames + c.Broadcasts; {
	case c.Frames >= fewestFrames && 2*c.Collisions > c.Frames:
		lost = "most unicast frames were lost: "
	case frames >= fewestFrames && 2*(float64(c.Collisions)+lostBroadcasts) > float64(frames):
		lost = "most frames were lost: "
	default:
		return nil
	}
	if remedy := s.Channel.Chosen().LossRemedy; remedy != "" {
		return []string{lost + remedy}
	}
	remedy := "a larger channel.sense_range, a higher channel.data_rate or less traffic"
	if !s.Channel.RTS && c.Collisions > 0 {
		remedy = "channel.rts=true, " + remedy
	}
	return []string{lost + "the air is overloaded, or senders cannot hear each other, so the figures " +
		"show the channel more than the protocol; try " + remedy}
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
