package clients

import (
	"time"

	"github.com/anishathalye/porcupine"

	"github.com/driftsim/driftsim/protocol"
)

// checkKey tells whether the calls on one key are linearizable, as they stood at an instant.
//
// The search is exponential in the calls that overlap, and its memory quadratic in their number. So
// the history is cut after each call that overlaps no other, where the key's value is known.
func checkKey(ops []*operation, now time.Duration) porcupine.CheckResult {
	settled := settle(ops, now)
	verdict, start, value := porcupine.Ok, 0, 0
	busyUntil := time.Duration(-1)
	for i, op := range settled {
		isLast := i == len(settled)-1
		if isLast || busyUntil < op.called && op.answered < settled[i+1].called {
			switch checkStretch(settled[start:i+1], value) {
			case porcupine.Illegal:
				return porcupine.Illegal
			case porcupine.Unknown:
				verdict = porcupine.Unknown
			case porcupine.Ok:
			}
			start, value = i+1, valueAfter(op.Call, op.reply)
		}
		busyUntil = max(busyUntil, op.answered)
	}
	return verdict
}

// settle gives an outcome to the calls that had none by an instant. No two calls write one value, so a
// write whose value some reply shows took effect before that reply. Any other may as well not have happened.
func settle(ops []*operation, now time.Duration) []operation {
	firstSeen := map[int]time.Duration{}
	for _, op := range ops {
		if at, seen := firstSeen[op.reply]; op.answered <= now && op.Op != protocol.OpPut && (!seen || op.answered < at) {
			firstSeen[op.reply] = op.answered
		}
	}
	var settled []operation
	for _, op := range ops {
		if op.answered <= now {
			settled = append(settled, *op)
		} else if at, seen := firstSeen[op.Value]; seen && op.Op != protocol.OpGet && at >= op.called {
			settled = append(settled, operation{op.Call, op.called, at, op.Expected})
		}
	}
	return settled
}

// searchBytes bounds the memory of one search. It counts steps and not time, so every machine gives one verdict.
const searchBytes = 200 << 20

func checkStretch(ops []operation, initial int) porcupine.CheckResult {
	step := func(value int, op *operation) (bool, int) {
		return op.Op == protocol.OpPut || op.reply == value, valueAfter(op.Call, value)
	}
	// Most stretches are legal in the order of their calls, which is always an order that their times allow.
	legal, value := true, initial
	for i := 0; legal && i < len(ops); i++ {
		legal, value = step(value, &ops[i])
	}
	if legal {
		return porcupine.Ok
	}

	history := make([]porcupine.Operation, len(ops))
	for i := range ops {
		history[i] = porcupine.Operation{Input: &ops[i], Call: int64(ops[i].called), Return: int64(ops[i].answered)}
	}
	const bytesPerStep = 100 // beside a bit for each call
	stepsLeft := searchBytes / (bytesPerStep + len(ops)/8)
	legal = porcupine.CheckOperations(porcupine.Model{
		Init: func() any { return initial },
		Step: func(state, input, _ any) (bool, any) {
			stepsLeft--
			allowed, next := step(state.(int), input.(*operation))
			return allowed && stepsLeft > 0, next
		},
	}, history)
	switch {
	case legal:
		return porcupine.Ok
	case stepsLeft <= 0:
		return porcupine.Unknown
	}
	return porcupine.Illegal
}
