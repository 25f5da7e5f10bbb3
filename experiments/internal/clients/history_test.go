package clients

import (
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/driftsim/driftsim/experiments/internal/scenario"
	"github.com/driftsim/driftsim/internal/event"
	"github.com/driftsim/driftsim/protocol"
)

// verdict plays a history of three nodes, a step each second. A step is a node's digit and then b for a
// broadcast, d for a delivery, p for a put or r for a reply, each with a value; or a for acquire, l for
// release, g for get, x for a crash or j for a recovery. It returns the first violation, or else what is owed.
func verdict(workload, order, steps string) string {
	s := &scenario.Scenario{Network: scenario.Network{Nodes: 3}, Clients: scenario.Clients{Workload: workload, Order: order}}
	c := New(s, strconv.Itoa)
	for node := range int32(3) {
		_ = c.Judge(&event.Event{Kind: event.Join, Node: node})
	}
	ops := map[byte]protocol.Op{
		'b': protocol.OpBroadcast, 'a': protocol.OpAcquire, 'l': protocol.OpRelease, 'p': protocol.OpPut, 'g': protocol.OpGet,
	}
	kinds := map[byte]event.Kind{'d': event.Accept, 'r': event.Reply, 'x': event.Leave, 'j': event.Join}
	for i, step := range strings.Fields(steps) {
		value, _ := strconv.Atoi(step[2:])
		e := &event.Event{At: time.Duration(i+1) * time.Second, Kind: kinds[step[1]], Node: int32(step[0] - '0'), Value: float64(value)}
		if op, isCall := ops[step[1]]; isCall {
			e.Kind, e.Call = event.Call, &protocol.Call{Client: protocol.NodeID(e.Node), Op: op, Value: value}
		}
		if violation := c.Judge(e); violation != nil {
			return violation.Summary()
		}
	}
	if _, violation := c.Finish(); violation != nil {
		return violation.Summary()
	}
	if _, owed := c.OldestDebt(); owed != nil {
		return "owed: " + owed.Detail
	}
	return "fine"
}

func TestEachRuleIsBrokenByJustTheHistoriesThatShould(t *testing.T) {
	const allHaveOne = "0b1 0d1 1d1 2d1 "
	for _, c := range []struct{ workload, order, steps, want string }{
		{"mutex", "", "0a 0r 1a 0l 1r", "fine"},
		{"mutex", "", "0a 1a 0r 1r", `"at most one client has the lock" is violated at 4 s`},
		{"mutex", "", "0a 0r 1a 0x 1r", "fine"},
		{"mutex", "", "0a 0r 1a 2a", "owed: has not answered acquire, which its client called at 3 s"},
		{"mutex", "", "0a 0x 0j", "fine"},

		{"broadcast", "any", allHaveOne, "fine"},
		{"broadcast", "any", "0b1 1d2", "only what was broadcast"},
		{"broadcast", "any", allHaveOne + "2d1", "nothing twice"},
		{"broadcast", "any", allHaveOne + "2x 2j 2d1", "fine"},
		{"broadcast", "any", "0b1 0d1 1d1", "the first has not delivered 1"},
		{"broadcast", "any", "0b1 1d1 2d1", "its own client"},
		{"broadcast", "any", "0b1 0d1 0x", "fine"},
		{"broadcast", "any", "0b1 0x 1d1", "only the second has delivered 1"},
		{"broadcast", "any", "0b1 0b2 0d2 0d1 1d1 1d2 2d1 2d2", "fine"},
		{"broadcast", "fifo", "0b1 0b2 1d2", "delivers 2 before 1"},
		{"broadcast", "fifo", "0b1 0d1 1d1 1b2 2d2 2d1 0d2 1d2", "fine"},
		{"broadcast", "causal", "0b1 1d1 1b2 2d2", "delivers 2 before 1"},
		{"broadcast", "causal", "0b1 1b2 0d1 0d2 1d2 1d1 2d2 2d1", "fine"},
		{"broadcast", "total", "0b1 1b2 0d1 0d2 1d2", "nodes 0 and 1 differ in delivery number 1"},
		{"broadcast", "total", "0b1 1b2 0d2 0d1 1d2 1d1 2d2 2d1", "fine"},

		{"kv", "", "0p1 1g 1r1 0r", "fine"},
		{"kv", "", "0p1 0x 1g 1r0 1g 1r1", "fine"},
		{"kv", "", "0p1 0r 1g 1r0 1g 1r1", "at 4 s with seed 0: node 1 answers get(0) with 0"},
		{"kv", "", "0p1 1g 1r1 2g 2r0 0r", "at 5 s with seed 0: node 2 answers get(0) with 0"},
	} {
		if got := verdict(c.workload, c.order, c.steps); !strings.Contains(got, c.want) {
			t.Errorf("%s %s, %s: %s; want %s", c.workload, c.order, c.steps, got, c.want)
		}
	}
}
