package dispatch

import (
	"bytes"
	"fmt"
	"runtime/debug"
	"time"

	"github.com/driftsim/driftsim/internal/sealed"
)

// Module begins the names of the simulator's functions in a stack.
const Module = "github.com/driftsim/driftsim"

// protocolCallers begin the names of the functions that call a protocol's code.
var protocolCallers = []string{
	Module + "/actors.", Module + "/protocol.(*sequential)", Module + "/world/internal/invariants.(*Checker).Check(",
}

// Panic is a protocol's panic, which ends the run.
type Panic struct {
	Node  string
	At    time.Duration
	Value any
	Stack []byte
}

func (p *Panic) Error() string {
	return fmt.Sprintf("the protocol panicked on node %s at %.9f s: %v\n\n%s", p.Node, p.At.Seconds(), p.Value, p.Stack)
}

// Recovered is the error of a run in which a node's code has panicked. The function that recovered must call it.
func Recovered(node string, at time.Duration, value any) error {
	stack := debug.Stack()
	if carried, ok := value.(*sealed.Panic); ok {
		value, stack = carried.Value, carried.Stack
	}
	if abort, ok := value.(Abort); ok {
		return abort.Err
	}
	if runaway, ok := value.(*Runaway); ok {
		runaway.Node, runaway.At = node, at
		return runaway
	}
	return &Panic{Node: node, At: at, Value: value, Stack: trimStack(stack)}
}

// trimStack keeps the frames from the panic down to where the simulator called the protocol.
func trimStack(stack []byte) []byte {
	if start := bytes.Index(stack, []byte("\npanic(")); start >= 0 {
		stack = stack[start+1:]
	}
	for _, caller := range protocolCallers {
		stack, _, _ = bytes.Cut(stack, []byte("\n"+caller))
	}
	return stack
}

// Abort is the value of a panic that ends the run with an error as it stands, without the simulator's stack.
type Abort struct{ Err error }

// Runaway ends a run whose protocol makes events faster than the run could ever get through them.
type Runaway struct {
	Node string
	At   time.Duration
	// Symptom is what the node did, Place the protocol's file and line, and Advice the likely mistake.
	Symptom, Place, Advice string
}

func (r *Runaway) Error() string {
	return fmt.Sprintf("the protocol runs away on node %s at %.9f s: %s (%s). %s\n"+
		"If it is meant to, set engine.runaway=ignore.", r.Node, r.At.Seconds(), r.Symptom, r.Place, r.Advice)
}
