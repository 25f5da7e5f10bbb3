package run

import (
	"math/rand/v2"
	"time"

	"github.com/driftsim/driftsim/experiments/internal/scenario"
	"github.com/driftsim/driftsim/internal/event"
	"github.com/driftsim/driftsim/internal/random"
	"github.com/driftsim/driftsim/results"
	"github.com/driftsim/driftsim/world"
)

// Faults makes a run's faults. Its methods act now, and may be called
// between two calls of AdvanceTo.
type Faults struct {
	scenario *scenario.Scenario
	world    *world.World

	// held is the nodes that stay down until Recover, whatever the random crashes do.
	held map[int32]bool
	// heldPaused is the same for pauses, until Resume.
	heldPaused map[int32]bool
	// These count the calls of SetChurn, SetPartitions and SetPauses, so that an older call's faults stop.
	churn, splits, stalls int
	sides                 int32

	healing

	metrics                          results.Faults
	lostInWarmup, duplicatedInWarmup int64
}

func (f *Faults) start(s *scenario.Scenario, w *world.World) {
	f.scenario, f.world, f.held = s, w, map[int32]bool{}
	f.heldPaused = map[int32]bool{}
	keys := &s.Faults
	if !keys.InUse() {
		return
	}
	w.At(s.Warmup, func() {
		f.metrics = results.Faults{}
		f.lostInWarmup, f.duplicatedInWarmup = w.Lost(), w.Duplicated()
	})
	f.SetLoss(keys.Loss)
	f.SetDuplicate(keys.Duplicate)
	f.SetPauses(keys.PauseInterval, keys.PauseLength)
	if keys.Drifts() {
		f.SetDrift(keys.Drift)
	}
	f.SetChurn(keys.Uptime, keys.Downtime)
	f.SetPartitions(keys.PartitionInterval, keys.PartitionLength)
	if keys.Until > 0 {
		w.At(keys.Until, f.endRandom)
	}
	for _, fault := range keys.Schedule {
		w.At(*fault.At, func() { f.apply(fault) })
	}
}

func (f *Faults) apply(fault scenario.Fault) {
	for _, node := range f.scenario.NodesNamed(fault.Crash) {
		f.Crash(node)
	}
	for _, node := range f.scenario.NodesNamed(fault.Recover) {
		f.Recover(node)
	}
	if fault.Heal {
		f.Heal()
	}
	if fault.OneWay != nil {
		f.PartitionOneWay(f.scenario.NodesNamed(fault.Partition), *fault.OneWay == event.Inward)
	} else if len(fault.Partition) > 0 {
		f.Partition(f.scenario.NodesNamed(fault.Partition))
	}
	if fault.Loss != nil {
		f.SetLoss(*fault.Loss)
	}
	if fault.Duplicate != nil {
		f.SetDuplicate(*fault.Duplicate)
	}
	for _, node := range f.scenario.NodesNamed(fault.Pause) {
		f.Pause(node)
	}
	for _, node := range f.scenario.NodesNamed(fault.Resume) {
		f.Resume(node)
	}
	for _, node := range f.scenario.NodesNamed(fault.Clock) {
		f.SetClockRate(node, *fault.Rate)
	}
}

// SetLoss sets the chance that a message, or one reception of a broadcast, is lost.
func (f *Faults) SetLoss(chance float64) {
	f.note(scenario.Fault{Loss: &chance})
	f.world.SetLoss(chance)
}

// SetDuplicate sets the chance that a message, or one reception of a broadcast, arrives twice.
func (f *Faults) SetDuplicate(chance float64) {
	f.note(scenario.Fault{Duplicate: &chance})
	f.world.SetDuplicate(chance)
}

// Crash takes a node down until Recover.
func (f *Faults) Crash(node int32) {
	f.held[node] = true
	f.setDown(node, true)
}

// Recover ends a node's crash, however that came about. An empty battery stays empty.
func (f *Faults) Recover(node int32) {
	delete(f.held, node)
	f.setDown(node, false)
}

func (f *Faults) setDown(node int32, down bool) {
	if f.world.Crashed(node) == down {
		return
	}
	if down && f.world.Epoch().Present(node, f.world.Now()) {
		f.metrics.Crashes++
	}
	if down {
		f.note(scenario.Fault{Crash: f.labels(node)})
	} else {
		f.note(scenario.Fault{Recover: f.labels(node)})
	}
	f.world.Crash(node, down)
}

// SetChurn sets the mean times until a node crashes at random and until it recovers; 0 is for ever.
func (f *Faults) SetChurn(uptime, downtime time.Duration) {
	if uptime == 0 && f.churn == 0 {
		return
	}
	f.churn++
	f.churning = uptime > 0
	nodes := f.scenario.Network.Nodes
	for node := range int32(nodes) {
		r := random.New(f.scenario.Seed, random.Crash, (f.churn-1)*nodes+int(node))
		crash := phase{uptime, func() { f.setDown(node, true) }}
		restart := phase{downtime, func() { f.setDown(node, f.held[node]) }}
		if f.world.Crashed(node) && !f.held[node] {
			alternate(f.world, r, &f.churn, restart, crash)
		} else {
			alternate(f.world, r, &f.churn, crash, restart)
		}
	}
}

// phase is a wait of exponential length, and what happens at its end. A mean of 0 is for ever.
type phase struct {
	mean time.Duration
	end  func()
}

// alternate goes through two phases by turns, until a count of calls has grown.
func alternate(w *world.World, r *rand.Rand, calls *int, first, second phase) {
	if first.mean == 0 {
		return
	}
	call := *calls
	w.At(w.Now()+exponential(r, first.mean), func() {
		if call == *calls {
			first.end()
			alternate(w, r, calls, second, first)
		}
	})
}

// Partition cuts some nodes off from all others, and so also from those of an earlier partition.
func (f *Faults) Partition(nodes []int32) {
	f.sides++
	f.metrics.Partitions++
	f.isSplit = true
	f.note(scenario.Fault{Partition: f.labels(nodes...)})
	f.world.Partition(nodes, f.sides)
}

// PartitionOneWay keeps all messages of some nodes from the others or, if inward is set, those of the
// others from these.
func (f *Faults) PartitionOneWay(nodes []int32, inward bool) {
	f.metrics.Partitions++
	direction := event.Outward
	if inward {
		direction = event.Inward
	}
	f.isSplit = true
	f.note(scenario.Fault{Partition: f.labels(nodes...), OneWay: &direction})
	f.world.PartitionOneWay(nodes, inward)
}

// Heal ends every partition.
func (f *Faults) Heal() {
	if f.isSplit {
		f.note(scenario.Fault{Heal: true})
	}
	f.sides, f.isSplit = 0, false
	f.world.Heal()
}

// SetPartitions sets the mean times until the network splits at random and until it heals; 0 is for ever.
func (f *Faults) SetPartitions(interval, length time.Duration) {
	f.splits++
	f.splitting = interval > 0
	nodes := f.scenario.Network.Nodes
	if nodes < 2 {
		return
	}
	r := random.New(f.scenario.Seed, random.Partition, f.splits-1)
	split := func() {
		side := make([]int32, 1+r.IntN(nodes-1))
		for i, node := range r.Perm(nodes)[:len(side)] {
			side[i] = int32(node)
		}
		f.Partition(side)
	}
	alternate(f.world, r, &f.splits, phase{interval, split}, phase{length, f.Heal})
}

func (f *Faults) addTo(result *results.Result) {
	if f.scenario.Faults.InUse() {
		metrics := f.metrics
		metrics.Lost = f.world.Lost() - f.lostInWarmup
		metrics.Duplicated = f.world.Duplicated() - f.duplicatedInWarmup
		result.Metrics.Faults = &metrics
	}
}
