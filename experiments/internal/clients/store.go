package clients

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"sort"
	"time"

	"github.com/anishathalye/porcupine"

	"github.com/driftsim/driftsim/internal/dispatch"
	"github.com/driftsim/driftsim/internal/event"
	"github.com/driftsim/driftsim/protocol"
	"github.com/driftsim/driftsim/spatial"
)

const linearizability = "the store is linearizable"

// store is the rules of the workloads register and kv. A store is linearizable if each key is.
type store struct {
	answering
	byKey  map[int][]*operation // in order of their calls
	latest map[int32]*operation // by node
}

// operation is a call and its reply.
type operation struct {
	*protocol.Call
	called, answered time.Duration // the second is spatial.Forever if no reply came
	reply            int
}

func (*store) safety() []string { return []string{linearizability} }

func (s *store) judge(e *event.Event) *dispatch.Violation {
	switch e.Kind {
	case event.Call:
		if s.byKey == nil {
			s.byKey, s.latest = map[int][]*operation{}, map[int32]*operation{}
		}
		op := &operation{Call: e.Call, called: e.At, answered: spatial.Forever}
		s.byKey[op.Key], s.latest[e.Node] = append(s.byKey[op.Key], op), op
	case event.Reply:
		op := s.latest[e.Node]
		op.answered, op.reply = e.At, int(e.Value)
	}
	return nil
}

// finish reports the earliest reply that no order of the calls explains.
func (s *store) finish() (first *dispatch.Violation, undecided string) {
	for _, key := range slices.Sorted(maps.Keys(s.byKey)) {
		ops := s.byKey[key]
		switch checkKey(ops, spatial.Forever-1) {
		case porcupine.Unknown:
			undecided = "too many calls overlap to try their orders; raise clients.think_time or clients.keys"
		case porcupine.Illegal:
			if found := s.blame(ops); first == nil || found.At < first.At {
				first = found
			}
		case porcupine.Ok:
		}
	}
	return first, undecided
}

// blame finds the first reply after which a key's history is not linearizable.
func (s *store) blame(ops []*operation) *dispatch.Violation {
	answered := slices.DeleteFunc(slices.Clone(ops), func(op *operation) bool { return op.answered == spatial.Forever })
	slices.SortStableFunc(answered, func(a, b *operation) int { return cmp.Compare(a.answered, b.answered) })
	culprit := answered[sort.Search(len(answered)-1, func(i int) bool {
		return checkKey(ops, answered[i].answered) == porcupine.Illegal
	})]
	violation := s.violated(linearizability, culprit.answered, []protocol.NodeID{culprit.Client},
		"answers %s with %d, which no order of the calls allows", culprit.Call, culprit.reply)

	const shown = 8
	ops = ops[:sort.Search(len(ops), func(i int) bool { return ops[i].called > culprit.answered })]
	table := fmt.Sprintf("The latest calls on key %d:", culprit.Key)
	for i, op := range ops {
		if i >= len(ops)-shown || op == culprit || op.Value == culprit.reply && op.Value != 0 {
			table += "\n  " + s.describe(op, culprit.answered)
		}
	}
	violation.Notes = append(violation.Notes, table)
	return violation
}

func (s *store) describe(op *operation, now time.Duration) string {
	start := fmt.Sprintf("node %s calls %s at %s", s.label(int(op.Client)), op.Call, seconds(op.called))
	switch {
	case op.answered > now:
		return start + ", and has no reply"
	case op.Op == protocol.OpPut:
		return start + ", which is done at " + seconds(op.answered)
	}
	return fmt.Sprintf("%s, and gets %d at %s", start, op.reply, seconds(op.answered))
}

// valueAfter is what a key holds after a call that found some value in it.
func valueAfter(call *protocol.Call, found int) int {
	if call.Op == protocol.OpPut || call.Op == protocol.OpCAS && found == call.Expected {
		return call.Value
	}
	return found
}
