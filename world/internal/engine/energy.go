package engine

import (
	"time"

	"github.com/driftsim/driftsim/internal/radio"
	"github.com/driftsim/driftsim/spatial"
	"github.com/driftsim/driftsim/world/internal/energy"
)

// countEnergy opens the accounts if the config says so, and returns the channel's meter.
func (w *World) countEnergy() *radio.Meter {
	if w.config.Powers == nil {
		return nil
	}
	w.energy = energy.New(len(w.hosts), w.config.Powers)
	w.awaitReading()
	return w.energy.Meter
}

func (w *World) awaitReading() {
	if next := w.energy.NextReading(); next < spatial.Forever {
		w.At(next, func() {
			w.energy.ReadBatteries(w.now, w.Drain)
			w.awaitReading()
		})
	}
}

// Usage is how a node has spent its time until now. The run must count energy.
func (w *World) Usage(node int32) radio.Usage { return w.energy.Usage(w.now, node) }

// EmptyAt is when a node's battery ran out, or spatial.Forever. The run must count energy.
func (w *World) EmptyAt(node int32) time.Duration { return w.energy.EmptyAt(node) }

func (n *node) Battery() float64 { return n.world.energy.Battery(n.host.id) }
