//go:build !js

package actors

import (
	"github.com/asynkron/protoactor-go/actor"

	"github.com/driftsim/driftsim/internal/dispatch"
	"github.com/driftsim/driftsim/internal/prefetch"
	"github.com/driftsim/driftsim/protocol"
)

// nodeActor owns one node's protocol state. It is kept small, since every event loads it.
type nodeActor struct {
	machine protocol.Machine // nil until the node first joins the network
	mailbox directMailbox    // unused if the node has a goroutine
	parent  *worldActor
}

// spawnNodes gives every node a direct mailbox. Nothing addresses such a node by its PID and it has
// nothing to stop, so it stays out of protoactor's registry and its parent's list, which would double its size.
func (a *worldActor) spawnNodes() {
	// Props are large, so all nodes share one, which makes whichever node is next.
	var next *nodeActor
	props := actor.PropsFromProducer(
		func() actor.Actor { return next },
		actor.WithMailbox(func() actor.Mailbox { return &next.mailbox }),
	)
	system, name := a.ctx.ActorSystem(), a.ctx.Self().Id+"/node"
	for node := range a.nodes {
		next = &a.nodes[node]
		next.parent = a
		pid, _ := actor.DefaultSpawner(system, name, props, a.ctx) // it fails only if the name is taken
		system.ProcessRegistry.Remove(pid)
	}
}

// spawnNodeGoroutines gives every node protoactor's own mailbox, and a goroutine that drains it.
func (a *worldActor) spawnNodeGoroutines() {
	for node := range a.nodes {
		a.nodes[node].parent = a
		own := &goroutineActor{&a.nodes[node], newGoroutineDispatcher()}
		props := actor.PropsFromProducer(func() actor.Actor { return own }, actor.WithDispatcher(own.dispatcher))
		a.pids = append(a.pids, a.ctx.Spawn(props))
	}
}

func (a *nodeActor) Receive(ctx actor.Context) {
	if step, ok := ctx.Message().(*dispatch.Step); ok {
		a.Step(0, step)
	}
}

// Step implements dispatch.Stepper. A node that joins the network gets a new machine.
func (a *nodeActor) Step(_ int32, step *dispatch.Step) {
	if step.Event.Kind == protocol.Start {
		a.machine = a.parent.newMachine(step.Node.ID())
	}
	a.machine.Handle(step.Node, &step.Event)
}

// goroutineActor is a node that has a goroutine of its own, and gets its events in batches.
type goroutineActor struct {
	node       *nodeActor
	dispatcher goroutineDispatcher
}

func (a *goroutineActor) Receive(ctx actor.Context) {
	switch message := ctx.Message().(type) {
	case dispatch.Batch:
		message.Run(a.node)
	case *actor.Stopped:
		close(a.dispatcher)
	}
}

// Step implements dispatch.Actors.
func (a *worldActor) Step(node int32, step *dispatch.Step) {
	a.nodes[node].mailbox.PostUserMessage(step)
}

// The bytes of protoactor's context that a message touches, and a guess at those of a machine.
const contextBytes, machineBytes = 80, 2 * prefetch.Line

// Prefetch implements dispatch.Actors.
func (a *worldActor) Prefetch(nodes []int32) {
	prefetch.Each(a.nodes, nodes)
	for _, node := range nodes {
		prefetch.Behind(&a.nodes[node].mailbox.invoker, contextBytes)
		prefetch.Behind(&a.nodes[node].machine, machineBytes)
	}
}
