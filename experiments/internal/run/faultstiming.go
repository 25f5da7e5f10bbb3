package run

import (
	"time"

	"github.com/driftsim/driftsim/experiments/internal/scenario"
	"github.com/driftsim/driftsim/internal/random"
)

// This file has the faults of a node's timing: pauses, and clocks that drift.

// Pause stops a node's machine until Resume.
func (f *Faults) Pause(node int32) {
	f.heldPaused[node] = true
	f.setPaused(node, true)
}

// Resume ends a node's pause, however that came about.
func (f *Faults) Resume(node int32) {
	delete(f.heldPaused, node)
	f.setPaused(node, false)
}

func (f *Faults) setPaused(node int32, paused bool) {
	if paused && !f.world.Paused(node) {
		f.metrics.Pauses++
		f.note(scenario.Fault{Pause: f.labels(node)})
	} else if !paused && f.world.Paused(node) {
		f.note(scenario.Fault{Resume: f.labels(node)})
	}
	f.world.Pause(node, paused)
}

// SetPauses sets the mean times until a node is paused at random and until it resumes; 0 is for ever.
func (f *Faults) SetPauses(interval, length time.Duration) {
	if interval == 0 && f.stalls == 0 {
		return
	}
	f.stalls++
	f.pausing = interval > 0
	nodes := f.scenario.Network.Nodes
	for node := range int32(nodes) {
		r := random.New(f.scenario.Seed, random.Pause, (f.stalls-1)*nodes+int(node))
		pause := phase{interval, func() { f.setPaused(node, true) }}
		resume := phase{length, func() { f.setPaused(node, f.heldPaused[node]) }}
		if f.world.Paused(node) && !f.heldPaused[node] {
			alternate(f.world, r, &f.stalls, resume, pause)
		} else {
			alternate(f.world, r, &f.stalls, pause, resume)
		}
	}
}

// SetClockRate makes a node's clock count some seconds in each true second.
func (f *Faults) SetClockRate(node int32, rate float64) {
	f.note(scenario.Fault{Clock: f.labels(node), Rate: &rate})
	f.world.SetClockRate(node, rate)
}

// SetDrift gives every clock a rate that is uniform within some share of 1.
func (f *Faults) SetDrift(share float64) {
	for node := range f.scenario.Network.Nodes {
		stream := random.NewStream(f.scenario.Seed, random.Drift, node)
		f.SetClockRate(int32(node), 1+share*(2*stream.Float64()-1))
	}
}
