package actors

import (
	"github.com/asynkron/protoactor-go/actor"

	"github.com/driftsim/driftsim/internal/dispatch"
	"github.com/driftsim/driftsim/protocol"
)

// nodeActor owns one node's protocol state.
type nodeActor struct {
	machine    protocol.Machine    // nil until the node first joins the network
	mailbox    directMailbox       // unused if the node has a goroutine
	prefetcher dispatch.Prefetcher // the machine, if it is one
	context    actor.Context
	pid        *actor.PID
	parent     *worldActor
	own        goroutineDispatcher // the node's goroutine, or nil
	_          [40]byte            // pads to two cache lines, of which a step needs only the first
}

func (a *worldActor) spawnNodes() {
	// Props are large, so all nodes share one, which makes whichever node is next.
	var next *nodeActor
	produce := func() actor.Actor { return next }
	props := actor.PropsFromProducer(produce, actor.WithMailbox(func() actor.Mailbox { return &next.mailbox }))
	for node := range a.nodes {
		own := &a.nodes[node]
		own.parent = a
		next = own
		if a.nodeGoroutines {
			own.own = newGoroutineDispatcher()
			props = actor.PropsFromProducer(func() actor.Actor { return own }, actor.WithDispatcher(own.own))
		}
		own.pid = a.ctx.Spawn(props)
	}
}

func (a *nodeActor) Receive(ctx actor.Context) {
	switch message := ctx.Message().(type) {
	case *dispatch.Step:
		a.Step(0, message)
	case dispatch.Batch:
		message.Run(a)
	case *actor.Started:
		a.context = ctx
	case *actor.Stopped:
		if a.own != nil {
			close(a.own)
		}
	}
}

// Step implements dispatch.Stepper. A node that joins the network gets a new machine.
func (a *nodeActor) Step(_ int32, step *dispatch.Step) {
	if step.Event.Kind == protocol.Start {
		a.machine = a.parent.newMachine()
		a.prefetcher, _ = a.machine.(dispatch.Prefetcher)
	}
	a.machine.Handle(step.Node, &step.Event)
}

// Step implements dispatch.Actors. It posts to the node's mailbox, which a send to the node's PID
// would reach only after three more cache misses.
func (a *worldActor) Step(node int32, step *dispatch.Step) {
	a.nodes[node].mailbox.PostUserMessage(step)
}

// Prefetch implements dispatch.Actors.
func (a *worldActor) Prefetch(nodes []int32) (sum int) {
	for _, node := range nodes {
		if a.nodes[node].machine != nil {
			sum++
		}
	}
	for _, node := range nodes {
		own := &a.nodes[node]
		// These read the two ends of protoactor's context.
		if own.context.Actor() != nil && own.context.Message() == nil {
			sum++
		}
		if own.prefetcher != nil {
			sum += own.prefetcher.Prefetch()
		}
	}
	return sum
}
