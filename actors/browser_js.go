// Package actors runs a world. A browser has one thread, so there the world calls its nodes and regions
// directly, as the actors' own mailboxes do elsewhere. That spares it the download of protoactor-go.
package actors

import (
	"context"
	"fmt"
	"runtime/debug"
	"time"

	"github.com/driftsim/driftsim/actors/internal/workers"
	"github.com/driftsim/driftsim/internal/dispatch"
	"github.com/driftsim/driftsim/internal/sealed"
	"github.com/driftsim/driftsim/protocol"
	"github.com/driftsim/driftsim/world"
)

// System is the nodes and regions of one run. It implements dispatch.Actors.
type System struct {
	world      *world.World
	newMachine func(protocol.NodeID) protocol.Machine
	machines   []protocol.Machine // by node; nil until it first joins the network
	pool       workers.Pool
}

// Spawn starts a world. Only this module can call it.
func Spawn(_ sealed.Key, w *world.World, nodes int, newMachine func(protocol.NodeID) protocol.Machine, _ bool) *System {
	s := &System{world: w, newMachine: newMachine, machines: make([]protocol.Machine, nodes)}
	w.Start(s)
	return s
}

// RunUntil returns when the world has run every event before an instant.
func (s *System) RunUntil(ctx context.Context, until time.Duration) (err error) {
	defer func() {
		if value := recover(); value != nil {
			err = fmt.Errorf("the simulator panicked: %v\n\n%s", value, debug.Stack())
		}
	}()
	return s.world.RunUntil(ctx, until)
}

// Stop ends the run.
func (s *System) Stop() { s.pool.Close() }

// Step implements dispatch.Actors. A node that joins the network gets a new machine.
func (s *System) Step(node int32, step *dispatch.Step) {
	if step.Event.Kind == protocol.Start {
		s.machines[node] = s.newMachine(step.Node.ID())
	}
	s.machines[node].Handle(step.Node, &step.Event)
}

// Prefetch implements dispatch.Actors. WebAssembly has no such instruction.
func (*System) Prefetch([]int32) {}

// Post implements dispatch.Actors.
func (s *System) Post(_ int32, batch dispatch.Batch) { go batch.Run(s) }

// SetRegions implements dispatch.Actors.
func (s *System) SetRegions(regions []dispatch.Region, count int) {
	var tasks []workers.Task
	for _, region := range regions {
		tasks = append(tasks, region.Run)
	}
	s.pool.Reset(tasks, count)
}

// RunPhase implements dispatch.Actors.
func (s *System) RunPhase(phase dispatch.Phase, count int) { s.pool.Run(phase, count) }
