package schemes

import (
	"time"

	"github.com/driftsim/driftsim/protocol"
)

// readOnlyNode is the node as a Policy sees it. It refuses the calls that would go behind the peer's
// back: a copy held that way would count as a local hit, yet never be served or evicted.
type readOnlyNode struct{ protocol.Node }

func refusal(call, instead string) string {
	return "a policy cannot call " + call + " on its node; use the cache's " + instead
}

func (*readOnlyNode) Hold(int)     { panic(refusal("Hold", "Keep")) }
func (*readOnlyNode) Release(int)  { panic(refusal("Release", "Drop")) }
func (*readOnlyNode) Download(int) { panic(refusal("Download", "Fetch")) }

func (*readOnlyNode) SetTimer(time.Duration, protocol.Timer) protocol.TimerID {
	panic(refusal("SetTimer", "SetTimer"))
}

func (*readOnlyNode) Send(protocol.NodeID, protocol.Message) { panic(refusal("Send", "Give or Send")) }
func (*readOnlyNode) Broadcast(protocol.Message)             { panic(refusal("Broadcast", "Give or Broadcast")) }
func (*readOnlyNode) Overhear()                              { panic(refusal("Overhear", "Watch")) }
