// Package clients puts a client on every node, and judges a protocol by what those clients see. It
// trusts nothing that the protocol says of itself.
package clients

import (
	"cmp"
	"time"

	"github.com/driftsim/driftsim/experiments/internal/scenario"
	"github.com/driftsim/driftsim/internal/random"
	"github.com/driftsim/driftsim/protocol"
	"github.com/driftsim/driftsim/spatial"
)

// Clients implements dispatch.Clients. Only a node's own region touches its client, and only calls
// between windows touch the history.
type Clients struct {
	keys    scenario.Clients
	clients []client // by node
	history
}

type client struct {
	stream random.Stream
	last   protocol.Call // its Number is 0 before the first
	holds  bool          // it has the lock
	// seen is the latest value that it knows each key to have had, which its next cas expects.
	seen    map[int]int
	planned *protocol.Call // if set, the Op and the Key of its next call
}

// New returns the clients of a scenario that has a workload. label names the nodes.
func New(s *scenario.Scenario, label func(node int) string) *Clients {
	c := &Clients{keys: s.Clients, clients: make([]client, s.Network.Nodes)}
	if c.keys.Workload == "register" {
		c.keys.Keys = 1
	}
	for node := range c.clients {
		c.clients[node] = client{stream: random.NewStream(s.Seed, random.Clients, node), seen: map[int]int{}}
	}
	c.start(s, label)
	return c
}

// Ops lists the operations that a client of the workload may begin with.
func (c *Clients) Ops() []protocol.Op {
	switch c.keys.Workload {
	case "broadcast":
		return []protocol.Op{protocol.OpBroadcast}
	case "mutex":
		return []protocol.Op{protocol.OpAcquire}
	}
	return []protocol.Op{protocol.OpGet, protocol.OpPut, protocol.OpCAS}
}

// Plan fixes a client's next call, which must be one of Ops. It tells false if the client has the lock.
func (c *Clients) Plan(node int32, op protocol.Op, key int) bool {
	own := &c.clients[node]
	if !own.holds {
		own.planned = &protocol.Call{Op: op, Key: key}
	}
	return !own.holds
}

// Join implements dispatch.Clients.
func (c *Clients) Join(node int32, now time.Duration) time.Duration {
	own := &c.clients[node]
	if own.holds = false; own.planned != nil {
		return now
	}
	return c.think(node, now)
}

func (c *Clients) think(node int32, now time.Duration) time.Duration {
	if c.keys.ThinkTime == 0 {
		return spatial.Forever
	}
	pause := c.clients[node].stream.Exponential() * float64(c.keys.ThinkTime)
	next := now + max(1, time.Duration(min(pause, float64(spatial.Forever))))
	if next > cmp.Or(c.keys.Until, spatial.Forever) {
		return spatial.Forever
	}
	return next
}

// Call implements dispatch.Clients.
func (c *Clients) Call(node int32) *protocol.Call {
	own := &c.clients[node]
	call := protocol.Call{Client: protocol.NodeID(node), Number: own.last.Number + 1}
	switch ops := c.Ops(); {
	case own.holds:
		call.Op = protocol.OpRelease
	case own.planned != nil:
		call.Op, call.Key, own.planned = own.planned.Op, own.planned.Key, nil
	case len(ops) == 1:
		call.Op = ops[0]
	default:
		call.Op, call.Key = ops[own.stream.IntN(len(ops))], own.stream.IntN(c.keys.Keys)
	}
	if call.Op == protocol.OpBroadcast || call.Op == protocol.OpPut || call.Op == protocol.OpCAS {
		call.Value = (call.Number-1)*len(c.clients) + int(node) + 1
	}
	if call.Op == protocol.OpCAS {
		call.Expected = own.seen[call.Key]
	}
	own.last = call
	return &call
}

// End implements dispatch.Clients.
func (c *Clients) End(node int32, now time.Duration, value int) time.Duration {
	own := &c.clients[node]
	switch call := &own.last; call.Op {
	case protocol.OpAcquire:
		own.holds = true
		return min(now+c.keys.Hold, spatial.Forever)
	case protocol.OpRelease:
		own.holds = false
	case protocol.OpGet, protocol.OpPut, protocol.OpCAS:
		own.seen[call.Key] = valueAfter(call, value)
	}
	return c.think(node, now)
}
