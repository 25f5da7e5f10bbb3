package run

import (
	"slices"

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
	return warnings
}
