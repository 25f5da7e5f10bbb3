package engine

import (
	"slices"
	"time"

	"github.com/driftsim/driftsim/internal/dispatch"
)

// spanMeter finds the critical path of a run whose regions all had a core of their own and paid
// nothing to meet. It runs them in turn on one core, and keeps a clock for each that counts the
// region's own processor time and jumps ahead whenever it would have had to wait.
type spanMeter struct{ last time.Time }

// lap is the time since the last lap.
func (m *spanMeter) lap() time.Duration {
	now := time.Now()
	defer func() { m.last = now }()
	if m.last.IsZero() {
		return 0
	}
	return now.Sub(m.last)
}

// bookSerial books the time since the last lap as work that no region could have done beside it.
func (m *spanMeter) bookSerial(load *dispatch.Load) {
	serial := m.lap()
	load.Work += serial
	load.Span += serial
}

// advance books the time since the last lap to a region, and returns its clock.
func (m *spanMeter) advance(r *region) time.Duration {
	lap := m.lap()
	r.world.load.Work += lap
	r.clock += lap
	return r.clock
}

// follow makes a region's next event start after the latest events of some stations.
func (m *spanMeter) follow(r *region, earlier []nearbyStation) {
	m.advance(r)
	for _, other := range earlier {
		r.clock = max(r.clock, other.progress.finished)
	}
}

// measurePhase is dispatch.Actors.RunPhase with a spanMeter.
func (w *World) measurePhase(phase dispatch.Phase, count int) {
	m := w.span
	m.bookSerial(&w.load)

	var longest time.Duration
	if count > len(w.regions) {
		tickRegion{w}.Run(phase)
		longest = m.lap()
		w.load.Work += longest
	}
	for _, r := range w.regions {
		r.clock = 0
	}
	for waiting := slices.Clone(w.regions); len(waiting) > 0; {
		waiting = slices.DeleteFunc(waiting, func(r *region) bool {
			begun, opened := r.begun, r.opened
			if !r.Run(phase) {
				if r.begun == begun && r.opened == opened {
					// Asking again in vain is waiting, not work.
					m.lap()
				} else {
					m.advance(r)
				}
				return false
			}
			longest = max(longest, m.advance(r))
			return true
		})
	}
	w.load.Span += longest
}
