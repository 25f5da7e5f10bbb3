package scenario

import (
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
