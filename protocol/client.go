package protocol

import (
	"fmt"
	"slices"

	"github.com/driftsim/driftsim/internal/sealed"
)

// Op is what a client asks for.
type Op string

// The operations, by the value of clients.workload that makes them.
const (
	// OpBroadcast, of "broadcast", asks that every node, this one too, give Value to [Node.Deliver].
	// It needs no reply.
	OpBroadcast Op = "broadcast"
	// OpAcquire, of "mutex", asks for the lock. The client has it from [Node.Reply], whose value is
	// ignored, until it calls OpRelease or its node crashes. OpRelease needs no reply.
	OpAcquire Op = "acquire"
	OpRelease Op = "release"
	// OpGet, of "register" and "kv", is answered with the value of Key, which is 0 at first.
	OpGet Op = "get"
	// OpPut sets Key to Value. The value of its reply is ignored.
	OpPut Op = "put"
	// OpCAS sets Key to Value if it holds Expected. Either way it is answered with what Key held before.
	OpCAS Op = "cas"
)

// Call is one operation of the client on a node. A client makes no further call while one awaits its
// reply, and never repeats one: retrying is up to the protocol. It crashes with its node. Nobody may
// change a Call, so it can travel in a message's Body.
type Call struct {
	// Client is the node of the client, and Number counts that node's calls from 1, across crashes.
	Client NodeID
	Number int
	Op     Op
	// Key counts from 0. Value is above 0, and no other call of the run has it.
	Key, Value, Expected int
}

// String writes the call as in "put(0, 17)".
func (c Call) String() string {
	switch c.Op {
	case OpBroadcast:
		return fmt.Sprintf("broadcast(%d)", c.Value)
	case OpGet:
		return fmt.Sprintf("get(%d)", c.Key)
	case OpPut:
		return fmt.Sprintf("put(%d, %d)", c.Key, c.Value)
	case OpCAS:
		return fmt.Sprintf("cas(%d, %d, %d)", c.Key, c.Expected, c.Value)
	}
	return string(c.Op)
}

// Serving returns the protocol with the values of clients.workload that it serves. A scenario that
// gives it another is refused. A protocol of your own that names none is given any.
func (d Definition) Serving(workloads ...string) Definition {
	d.workloads = slices.Concat(d.workloads, workloads)
	return d
}

// Workloads lists those given to [Definition.Serving]. Only the simulator can call it.
func (d Definition) Workloads(sealed.Key) []string { return slices.Clone(d.workloads) }
