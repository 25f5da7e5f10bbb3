package protocol

import (
	"fmt"
	"slices"

	"github.com/driftsim/driftsim/internal/sealed"
)

// Reached judges whether the nodes have got where they should, and returns nil if they have. states is
// as for a [Check]. neighbours has each node's neighbours, and none for a node that is down.
type Reached[State any] func(states []*State, neighbours [][]NodeID) *Violation

// Goal is a liveness property: something that may be false for a while, but must come to hold.
type Goal struct {
	name    string
	atEnd   bool
	reached func(exposed []any, neighbours [][]NodeID) *Violation
}

// AtEnd declares a goal that must hold when the run ends, whatever the faults. It sees the values that
// machines gave to [Node.Expose], which must be of the type State.
func AtEnd[State any](name string, reached Reached[State]) Goal {
	goal := AfterHealing(name, reached)
	goal.atEnd = true
	return goal
}

// AfterHealing declares a goal that must hold once no fault has begun or ended for liveness.within. It
// is judged at that instant, and again when the run ends.
func AfterHealing[State any](name string, reached Reached[State]) Goal {
	return Goal{name: name, reached: func(exposed []any, neighbours [][]NodeID) *Violation {
		return reached(statesOf[State](exposed), neighbours)
	}}
}

// Name says what must come to hold.
func (g Goal) Name() string { return g.name }

// IsAtEnd tells a goal of [AtEnd] from one of [AfterHealing]. Only the simulator can call it.
func (g Goal) IsAtEnd(sealed.Key) bool { return g.atEnd }

// Judge applies the goal to what each node last exposed. Only the simulator can call it.
func (g Goal) Judge(_ sealed.Key, exposed []any, neighbours [][]NodeID) *Violation {
	return g.reached(exposed, neighbours)
}

// WithGoals returns the protocol with goals that every run checks. The first that is missed stops the run.
func (d Definition) WithGoals(goals ...Goal) Definition {
	d.goals = slices.Concat(d.goals, goals)
	return d
}

// Goals lists those given to [Definition.WithGoals]. Only the simulator can call it.
func (d Definition) Goals(sealed.Key) []Goal { return slices.Clone(d.goals) }

// Finding is a line of a run's summary that tells how the nodes ended, such as who leads.
type Finding struct {
	name string
	text func(exposed []any, label func(NodeID) string) string
}

// NewFinding declares a finding. When the run ends, text gets the states as a [Check] does, and the
// names that users know the nodes by.
func NewFinding[State any](name string, text func(states []*State, label func(NodeID) string) string) Finding {
	return Finding{name, func(exposed []any, label func(NodeID) string) string {
		return text(statesOf[State](exposed), label)
	}}
}

// Tell returns the name and the text of the finding. Only the simulator can call it.
func (f Finding) Tell(_ sealed.Key, exposed []any, label func(NodeID) string) (name, text string) {
	return f.name, f.text(exposed, label)
}

// WithFindings returns the protocol with further lines for its summary.
func (d Definition) WithFindings(findings ...Finding) Definition {
	d.findings = slices.Concat(d.findings, findings)
	return d
}

// Findings lists those given to [Definition.WithFindings]. Only the simulator can call it.
func (d Definition) Findings(sealed.Key) []Finding { return slices.Clone(d.findings) }

func statesOf[State any](exposed []any) []*State {
	states := make([]*State, len(exposed))
	for node, one := range exposed {
		states[node] = stateOf[State](one)
	}
	return states
}

// stateOf is a copy of what a node exposed, or nil if that is nothing.
func stateOf[State any](exposed any) *State {
	if exposed == nil {
		return nil
	}
	state, fits := exposed.(State)
	if !fits {
		panic(fmt.Sprintf("Expose was given the type %T, and the check takes %T", exposed, state))
	}
	return &state
}
