//go:build !js

// Package actors runs a world as a tree of protoactor-go actors: the world actor, which keeps time,
// and as its children an actor for each region and one for each node. Nothing else imports that library.
//
// It exports only what package experiments needs. docs/internals/architecture.md describes the actors.
package actors

import (
	"context"
	"math"
	"time"

	"github.com/asynkron/protoactor-go/actor"

	"github.com/driftsim/driftsim/internal/sealed"
	"github.com/driftsim/driftsim/protocol"
	"github.com/driftsim/driftsim/world"
)

// System is the actors of one run.
type System struct {
	root  *actor.RootContext
	world *actor.PID
}

// Spawn starts the actors of a world, and the world on them. With nodeGoroutines every node has a
// goroutine of its own. Only this module can call it.
func Spawn(_ sealed.Key, w *world.World, nodes int, newMachine func(protocol.NodeID) protocol.Machine, nodeGoroutines bool) *System {
	root := actorSystem().Root
	props := actor.PropsFromProducer(
		func() actor.Actor {
			return &worldActor{world: w, newMachine: newMachine, nodeGoroutines: nodeGoroutines, nodes: make([]nodeActor, nodes)}
		},
		// The world actor runs on its caller's goroutine, which would otherwise only wait for it.
		actor.WithDispatcher(actor.NewSynchronizedDispatcher(throughput)),
	)
	return &System{root: root, world: root.Spawn(props)}
}

// throughput is how many messages a mailbox delivers before it yields its goroutine: all of them.
const throughput = math.MaxInt

// RunUntil returns when the world has run every event before an instant.
func (s *System) RunUntil(ctx context.Context, until time.Duration) error {
	request := &advance{ctx: ctx, until: until}
	s.root.Send(s.world, request)
	return request.err
}

// Stop ends the world actor, and with it all the others.
func (s *System) Stop() { s.root.Stop(s.world) }
