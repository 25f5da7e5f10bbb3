package scenario

import (
	"slices"

	"github.com/driftsim/driftsim/experiments/internal/workload"
	"github.com/driftsim/driftsim/internal/sealed"
	"github.com/driftsim/driftsim/spatial"
)

// OnContacts tells whether the links come from a contact trace or a layout. Positions are then only a drawing.
func (s *Scenario) OnContacts() bool {
	if s.Supplied != nil {
		return !spatial.HasPositions(sealed.Key{}, s.Supplied)
	}
	return s.HasLayout() || s.Trace != nil && !spatial.HasPositions(sealed.Key{}, s.Trace)
}

// fitContacts deals with the keys that need distances, which a contact trace does not have.
func (d draft) fitContacts() error {
	if !d.OnContacts() {
		return nil
	}
	// The index needs a range all the same, and the usual one keeps the run apart from what was given.
	const defaultRange = 100
	d.Network.Range, d.Channel.SenseRange = defaultRange, 0
	return nil
}

// onRunClock keeps messages in step with a contact trace whose own time 0 is not the run's.
func (d draft) onRunClock(rows []workload.Message) []workload.Message {
	if d.Trace == nil || !d.OnContacts() {
		return rows
	}
	start, dated := d.Trace.Start()
	if dated {
		return rows
	}
	all := len(rows)
	rows = slices.DeleteFunc(rows, func(m workload.Message) bool { return m.At < start })
	if len(rows) < all {
		d.warn("%d of the %d messages come before mobility.from on the trace's clock, and are left out",
			all-len(rows), all)
	}
	for i := range rows {
		rows[i].At -= start
	}
	return rows
}
