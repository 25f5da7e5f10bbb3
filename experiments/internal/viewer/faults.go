package viewer

import (
	"fmt"

	"github.com/driftsim/driftsim/internal/event"
)

// faultRecord is the faults of a node that the map has no shape for, and gives in words.
type faultRecord struct {
	isPaused bool
	blocked  string  // the direction of a one-way partition, if it is in one
	rate     float64 // of its clock, or 0 if that was never set
}

func (f *faultRecord) noteFault(h *seen) {
	switch h.Kind {
	case event.Pause, event.Resume:
		f.isPaused = h.Kind == event.Pause
	case event.OneWay:
		f.blocked = h.Name
	case event.Clock:
		f.rate = h.Value
	}
}

// conditions leaves out the clock unless asked, since with faults.drift every node has its own rate.
func (f *faultRecord) conditions(withClock bool) (words []string) {
	if f.isPaused {
		words = append(words, "paused")
	}
	switch f.blocked {
	case event.Outward:
		words = append(words, "one-way: not heard")
	case event.Inward:
		words = append(words, "one-way: does not hear")
	}
	if withClock && f.rate != 0 && f.rate != 1 {
		words = append(words, fmt.Sprintf("clock × %.3g", f.rate))
	}
	return words
}
