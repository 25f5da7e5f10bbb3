package run

import (
	"slices"
	"strings"
	"time"

	"github.com/driftsim/driftsim/experiments/internal/earliest"
	"github.com/driftsim/driftsim/internal/collect"
	"github.com/driftsim/driftsim/protocol"
	"github.com/driftsim/driftsim/results"
	"github.com/driftsim/driftsim/spatial"
)

// followEarliest starts looking for the messages' earliest arrivals, if the scenario has any messages.
func (m *Messages) followEarliest() {
	if m.scenario.Messages.InUse() {
		// In the gray zone a frame may be decoded wherever it is sensed.
		physical := m.scenario.Channel.Radio().Physical
		m.earliest = earliest.New(m.world.Epoch(), physical != nil && physical.GrayZone)
		m.keepPace()
	}
}

// keepPace enters each epoch when the world does.
func (m *Messages) keepPace() {
	m.earliest.Enter(m.world.Epoch())
	if end := m.world.Epoch().End; end < m.scenario.End() {
		m.world.At(end, m.keepPace)
	}
}

func (m *Messages) findEarliest(message *protocol.UserMessage) {
	if m.earliest != nil {
		m.earliest.Enter(m.world.Epoch())
		m.earliest.Add(message)
	}
}

// addEarliest enters each message's fate, and sets the deliveries beside the earliest arrivals.
func (m *Messages) addEarliest(result *results.Result) {
	m.earliest.AdvanceTo(m.scenario.End())
	seconds := func(at time.Duration) results.Number {
		if at == spatial.Forever {
			return results.Undefined
		}
		return results.Number(at.Seconds())
	}
	labels := result.Nodes.Label
	var arrivals, least, excess []float64
	for i, message := range m.List {
		first := m.earliest.Arrivals[i]
		if first == spatial.Forever && message.isLate() {
			// The search ends when a message expires, so this is all that is known of one that came later.
			first = message.Expires
		}
		row := results.Delivery{
			Name: message.Name(), From: labels[message.From], To: labels[message.To], Bytes: int64(message.Size),
			Created: message.Created.Seconds(), Earliest: seconds(first), Delivered: seconds(message.Delivered),
			Hops: results.Undefined, Expires: message.Expires.Seconds(),
		}
		var path []string
		for _, node := range message.path {
			path = append(path, labels[node])
		}
		row.Path = strings.Join(path, "->")
		if row.Delivered.Defined() {
			row.Hops = results.Number(message.Hops)
		}
		result.Deliveries = append(result.Deliveries, row)
		if first == spatial.Forever {
			continue
		}
		arrivals = append(arrivals, first.Seconds())
		if message.Created >= m.scenario.Warmup {
			least = append(least, (first - message.Created).Seconds())
			if row.Delivered.Defined() {
				excess = append(excess, (message.Delivered - first).Seconds())
			}
		}
	}
	m.series.EarliestQuantiles = collect.Earliest(result.Metrics.Messages, least, excess)
	slices.Sort(arrivals)
	m.series.Reachable = nil
	for _, at := range result.Series.Time {
		count, _ := slices.BinarySearch(arrivals, at)
		m.series.Reachable = append(m.series.Reachable, int64(count))
	}
}
