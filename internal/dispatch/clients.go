package dispatch

import (
	"time"

	"github.com/driftsim/driftsim/internal/event"
	"github.com/driftsim/driftsim/protocol"
)

// Clients is the workload of a run: a client on each node, and a judge of what they see. Regions call
// the first three methods at once, each for its own nodes.
type Clients interface {
	// Join starts a node's client anew, and returns when it makes its first call, or spatial.Forever.
	Join(node int32, now time.Duration) (next time.Duration)
	// Call makes the call that is due.
	Call(node int32) *protocol.Call
	// End ends that call, with the value of its reply if it needed one, and returns when the next is due.
	End(node int32, now time.Duration, value int) (next time.Duration)
	// Judge is given the nodes' events in order of time, between windows.
	Judge(e *event.Event) *Violation
}
