package clients

import (
	"slices"
	"time"

	"github.com/driftsim/driftsim/internal/dispatch"
	"github.com/driftsim/driftsim/internal/event"
	"github.com/driftsim/driftsim/protocol"
	"github.com/driftsim/driftsim/spatial"
)

const (
	noCreation    = "a node delivers only what was broadcast"
	noDuplication = "a node delivers nothing twice"
)

var orderRules = map[string]string{
	"fifo":   "nodes deliver each client's broadcasts in order",
	"causal": "nodes deliver in causal order",
	"total":  "all nodes deliver in the same order",
}

// broadcasts is the rules of the workload broadcast. As in the textbooks they bind the correct nodes:
// a node is judged only until it first leaves the network, and only if it was there from the start.
type broadcasts struct {
	*history
	order   string
	byValue map[int]*broadcast
	// unsettled has every broadcast that some correct node may lack, the oldest first.
	unsettled []*broadcast
	nodes     []listener
	sequence  []*broadcast // under total order, the longest that any node has delivered
}

type broadcast struct {
	*protocol.Call
	at, lastDelivered time.Duration
	after             []*broadcast // must be delivered first; what they must follow is checked with them
	delivered         []bool       // by node
}

type listener struct {
	correct    bool
	deliveries int
	// before is what the client's next broadcast must follow: its last, and under causal order all that
	// its node has delivered since.
	before []*broadcast
}

func newBroadcasts(h *history, order string) *broadcasts {
	return &broadcasts{history: h, order: order, byValue: map[int]*broadcast{}, nodes: make([]listener, len(h.open))}
}

func (b *broadcasts) safety() []string {
	if rule, ordered := orderRules[b.order]; ordered {
		return []string{noCreation, noDuplication, rule}
	}
	return []string{noCreation, noDuplication}
}

func (*broadcasts) liveness() string                      { return "every broadcast reaches all correct nodes" }
func (*broadcasts) finish() (*dispatch.Violation, string) { return nil, "" }

func (b *broadcasts) judge(e *event.Event) *dispatch.Violation {
	own := &b.nodes[e.Node]
	switch e.Kind {
	case event.Join, event.Leave:
		*own = listener{correct: e.Kind == event.Join && e.At == 0}
	case event.Call:
		made := &broadcast{Call: e.Call, at: e.At, after: own.before, delivered: make([]bool, len(b.nodes))}
		b.byValue[made.Value], b.unsettled = made, append(b.unsettled, made)
		if b.order == "fifo" || b.order == "causal" {
			own.before = []*broadcast{made}
		}
	case event.Accept:
		return b.deliver(e)
	}
	return nil
}

func (b *broadcasts) deliver(e *event.Event) *dispatch.Violation {
	node, own, value := protocol.NodeID(e.Node), &b.nodes[e.Node], int(e.Value)
	m := b.byValue[value]
	if m == nil {
		return b.violated(noCreation, e.At, []protocol.NodeID{node}, "delivers %d, which is the Value of no call", value)
	}
	b.serve(m.at, e.At, &b.metrics.Deliveries)
	if b.order == "causal" {
		own.before = append(own.before, m)
	}
	if !own.correct {
		return nil
	}
	if m.delivered[node] {
		return b.violated(noDuplication, e.At, []protocol.NodeID{node}, "delivers %d again", value)
	}
	m.delivered[node], m.lastDelivered = true, e.At
	for _, earlier := range m.after {
		if !earlier.delivered[node] {
			return b.violated(orderRules[b.order], e.At, []protocol.NodeID{node},
				"delivers %d before %d, which node %s had broadcast or delivered when it broadcast %d",
				value, earlier.Value, b.label(int(m.Client)), value)
		}
	}
	if b.order != "total" {
		return nil
	}
	if own.deliveries++; own.deliveries > len(b.sequence) {
		b.sequence = append(b.sequence, m)
	}
	if due := b.sequence[own.deliveries-1]; due != m {
		return b.violated(orderRules[b.order], e.At, []protocol.NodeID{protocol.NodeID(slices.Index(due.delivered, true)), node},
			"differ in delivery number %d: the first delivered %d, and the second %d", own.deliveries, due.Value, value)
	}
	return nil
}

// oldestDebt holds a broadcast to be owed if its client's node is correct, or a correct node has delivered it.
func (b *broadcasts) oldestDebt() (since time.Duration, owed *protocol.Violation) {
	since = spatial.Forever
	b.unsettled = slices.DeleteFunc(b.unsettled, func(m *broadcast) bool {
		lacks, has := b.correctNode(m, false), b.correctNode(m, true)
		switch fromCorrect := b.nodes[m.Client].correct; {
		case lacks == protocol.Nobody:
			return true
		case fromCorrect && m.at < since:
			since, owed = m.at, protocol.Violated([]protocol.NodeID{lacks, m.Client},
				"have not crashed, and the first has not delivered %d, which the second broadcast at %s", m.Value, seconds(m.at))
			if lacks == m.Client {
				owed = protocol.Violated([]protocol.NodeID{lacks}, "has not delivered %d, which its own client broadcast at %s",
					m.Value, seconds(m.at))
			}
		case !fromCorrect && has != protocol.Nobody && m.lastDelivered < since:
			since, owed = m.lastDelivered, protocol.Violated([]protocol.NodeID{lacks, has},
				"have not crashed, and only the second has delivered %d, which node %s broadcast at %s",
				m.Value, b.label(int(m.Client)), seconds(m.at))
		}
		return false
	})
	return since, owed
}

// correctNode finds one that has delivered a broadcast, or one that has not.
func (b *broadcasts) correctNode(m *broadcast, delivered bool) protocol.NodeID {
	for node, own := range b.nodes {
		if own.correct && m.delivered[node] == delivered {
			return protocol.NodeID(node)
		}
	}
	return protocol.Nobody
}
