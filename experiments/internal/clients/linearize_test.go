package clients

import (
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/anishathalye/porcupine"

	"github.com/driftsim/driftsim/protocol"
	"github.com/driftsim/driftsim/spatial"
)

// someOrderWorks is the definition of linearizability: it tries every order that the times allow, and lets
// a call without a reply take effect or not.
func someOrderWorks(rest []*operation, value int) bool {
	if !slices.ContainsFunc(rest, func(op *operation) bool { return op.answered != spatial.Forever }) {
		return true
	}
	for i, op := range rest {
		mayBeFirst := !slices.ContainsFunc(rest, func(other *operation) bool { return other.answered < op.called })
		fits := op.answered == spatial.Forever || op.Op == protocol.OpPut || op.reply == value
		if mayBeFirst && fits && someOrderWorks(slices.Delete(slices.Clone(rest), i, i+1), valueAfter(op.Call, value)) {
			return true
		}
	}
	return false
}

// randomHistory is that of a store which is mostly right. As with real clients, a cas expects a value that was seen.
func randomHistory(r *rand.Rand) (ops []*operation) {
	now, value, seen := time.Duration(0), 0, []int{0}
	for number := range 1 + r.IntN(7) {
		now += time.Duration(r.IntN(4))
		call := &protocol.Call{Op: []protocol.Op{protocol.OpGet, protocol.OpPut, protocol.OpCAS}[r.IntN(3)]}
		if call.Op != protocol.OpGet {
			call.Value, call.Expected = number+1, seen[r.IntN(len(seen))]
		}
		op := &operation{call, now, now + time.Duration(r.IntN(5)), value}
		if r.IntN(5) == 0 {
			op.reply = r.IntN(7)
		}
		value = valueAfter(call, value)
		switch {
		case r.IntN(4) == 0:
			op.answered, op.reply = spatial.Forever, 0
		case call.Op == protocol.OpPut:
			seen = append(seen, call.Value)
		default:
			seen = append(seen, op.reply)
		}
		ops = append(ops, op)
	}
	return ops
}

func TestCuttingAndSettlingAHistoryKeepsItsVerdict(t *testing.T) {
	verdicts := map[bool]int{}
	for seed := range uint64(20_000) {
		ops := randomHistory(rand.New(rand.NewPCG(seed, 0)))
		want := someOrderWorks(ops, 0)
		if got := checkKey(ops, spatial.Forever-1); (got == porcupine.Ok) != want || got == porcupine.Unknown {
			for _, op := range ops {
				t.Logf("%v from %d to %d: %d", op.Call, op.called, op.answered, op.reply)
			}
			t.Fatalf("seed %d: %s, but an order exists: %v", seed, got, want)
		}
		verdicts[want]++
	}
	if min(verdicts[true], verdicts[false]) < 4000 {
		t.Errorf("the histories are too one-sided: %v", verdicts)
	}
}
