//go:build !js

package actors

import (
	"github.com/asynkron/protoactor-go/actor"

	"github.com/driftsim/driftsim/actors/internal/workers"
	"github.com/driftsim/driftsim/internal/dispatch"
)

// runPhase asks a region actor to work on a phase, and carries its answer.
type runPhase struct {
	phase dispatch.Phase
	done  bool
	_     [64]byte // keeps two regions' messages out of one cache line
}

type regionActor struct{ region dispatch.Region }

func (a *regionActor) Receive(ctx actor.Context) {
	if message, ok := ctx.Message().(*runPhase); ok {
		message.done = a.region.Run(message.phase)
	}
}

// SetRegions implements dispatch.Actors.
func (a *worldActor) SetRegions(regions []dispatch.Region, count int) {
	for _, pid := range a.regions {
		a.ctx.Stop(pid)
	}
	a.regions = nil
	var tasks []workers.Task
	for _, region := range regions {
		pid := a.ctx.Spawn(actor.PropsFromProducer(
			func() actor.Actor { return &regionActor{region} },
			actor.WithMailbox(func() actor.Mailbox { return &directMailbox{} }),
		))
		a.regions = append(a.regions, pid)
		message := &runPhase{}
		tasks = append(tasks, func(phase dispatch.Phase) bool {
			message.phase = phase
			a.root.Send(pid, message)
			return message.done
		})
	}
	a.pool.Reset(tasks, count)
}

// RunPhase implements dispatch.Actors.
func (a *worldActor) RunPhase(phase dispatch.Phase, count int) { a.pool.Run(phase, count) }
