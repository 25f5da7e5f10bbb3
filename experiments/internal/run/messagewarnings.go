package run

import (
	"slices"

	"github.com/driftsim/driftsim/protocol"
	"github.com/driftsim/driftsim/spatial"
)

// isLate tells whether the message was delivered after its time to live had ended.
func (m *Message) isLate() bool { return m.Delivered < spatial.Forever && m.Expired(m.Delivered) }

// warnings gives no figures of the run, so that a sweep shows each warning once.
func (m *Messages) warnings() (warnings []string) {
	if slices.ContainsFunc(m.List, func(message Message) bool { return message.isLate() }) {
		warnings = append(warnings, "some messages arrived after their time to live, and count as delivered; "+
			"deliveries.csv has their times")
	}
	const remedy = " and were never delivered; raise storage.capacity or the group's capacity, or make the messages smaller"
	if m.lostForSize(func(message *Message) protocol.NodeID { return message.From }) {
		return append(warnings, "some messages are larger than their source's whole buffer"+remedy)
	}
	// On contact even the addressee must have room for a message.
	if m.scenario.Channel.Chosen().Oracle &&
		m.lostForSize(func(message *Message) protocol.NodeID { return message.To }) {
		return append(warnings, "some messages are larger than their addressee's whole buffer"+remedy)
	}
	return warnings
}

// lostForSize tells whether some messages exceed the capacity of one of their ends, and none of those arrived.
func (m *Messages) lostForSize(end func(*Message) protocol.NodeID) (lost bool) {
	for i := range m.List {
		message := &m.List[i]
		if capacity := m.scenario.StorageOf(end(message)).Capacity; capacity == 0 || message.Size <= capacity {
			continue
		}
		if message.Delivered < spatial.Forever {
			// The protocol does not keep its messages in the node's storage.
			return false
		}
		lost = true
	}
	return lost
}
