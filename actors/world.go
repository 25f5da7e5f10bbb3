//go:build !js

package actors

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"time"

	"github.com/asynkron/protoactor-go/actor"

	"github.com/driftsim/driftsim/actors/internal/workers"
	"github.com/driftsim/driftsim/internal/dispatch"
	"github.com/driftsim/driftsim/protocol"
	"github.com/driftsim/driftsim/world"
)

// advance asks the world actor to run until an instant, and carries its answer.
type advance struct {
	ctx   context.Context
	until time.Duration
	err   error
}

// worldActor keeps time. It implements dispatch.Actors for the world that it runs.
type worldActor struct {
	world          *world.World
	newMachine     func(protocol.NodeID) protocol.Machine
	nodeGoroutines bool

	ctx     actor.Context
	root    *actor.RootContext
	nodes   []nodeActor  // by node; never reallocated, since protoactor points into it
	pids    []*actor.PID // by node, if nodes have goroutines
	regions []*actor.PID // those of the present cut
	pool    workers.Pool
	failure error // once set, it is the answer to every advance
}

func (a *worldActor) Receive(ctx actor.Context) {
	switch message := ctx.Message().(type) {
	case *actor.Started:
		a.ctx, a.root = ctx, ctx.ActorSystem().Root
		a.attempt(func() error {
			if a.nodeGoroutines {
				a.spawnNodeGoroutines()
			} else {
				a.spawnNodes()
			}
			a.world.Start(a)
			return nil
		})
	case *advance:
		a.attempt(func() error { return a.world.RunUntil(message.ctx, message.until) })
		message.err = a.failure
		if message.ctx.Err() != nil && errors.Is(a.failure, message.ctx.Err()) {
			a.failure = nil
		}
	case *actor.Stopping:
		a.pool.Close()
	}
}

// attempt does some work unless earlier work has failed. It keeps a panic from the supervisor, which
// would restart the actor and let the run go on without its state.
func (a *worldActor) attempt(work func() error) {
	defer func() {
		if value := recover(); value != nil {
			a.failure = fmt.Errorf("the simulator panicked: %v\n\n%s", value, debug.Stack())
		}
	}()
	if a.failure == nil {
		a.failure = work()
	}
}

// Post implements dispatch.Actors.
func (a *worldActor) Post(node int32, batch dispatch.Batch) { a.root.Send(a.pids[node], batch) }
