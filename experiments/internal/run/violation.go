package run

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/driftsim/driftsim/experiments/internal/scenario"
	"github.com/driftsim/driftsim/internal/dispatch"
	"github.com/driftsim/driftsim/internal/event"
)

// Violation is the error of a run that broke one of its protocol's invariants.
type Violation = dispatch.Violation

const (
	// recentEvents bounds what a replay remembers.
	recentEvents = 100_000
	// A history has this many lines at most, of which only the latest few are about single messages.
	historyLines, messageLines = 40, 10
)

// explain completes a violation by running the scenario again with a watcher, so that runs which
// keep their invariants pay for no history. It leaves other errors as they are.
func explain(ctx context.Context, s *scenario.Scenario, workers int, err error) {
	var violation *Violation
	if !errors.As(err, &violation) {
		return
	}
	violation.Assignments = s.Assignments()
	var recent []event.Event
	replay, err := Start(ctx, s, Options{Workers: workers, Repeat: true, Watch: func(e event.Event) {
		if len(recent) == 2*recentEvents {
			recent = slices.Delete(recent, 0, recentEvents)
		}
		if mayLeadTo(violation, &e) {
			recent = append(recent, e)
		}
	}})
	if err != nil {
		return
	}
	defer replay.Close()
	var again *Violation
	if err := replay.AdvanceTo(ctx, violation.At+1); !errors.As(err, &again) || again.At != violation.At {
		if ctx.Err() == nil {
			violation.History = []string{"unknown: a replay went otherwise, so the protocol is not deterministic"}
		}
		return
	}
	violation.History = History(violation, recent, replay.Movement.Label)
}

// History tells what led to a violation, from a run's latest events in order of time.
func History(violation *Violation, recent []event.Event, label func(node int) string) (lines []string) {
	recent = slices.DeleteFunc(recent, func(e event.Event) bool { return !mayLeadTo(violation, &e) })
	for _, e := range causalPast(recent, violation.Nodes) {
		lines = append(lines, fmt.Sprintf("%11.6f  %s", e.At.Seconds(), e.Sentence(label)))
	}
	return lines
}

func mayLeadTo(violation *Violation, e *event.Event) bool {
	return e.At <= violation.At && (isMilestone(e.Kind) || isAboutMessage(e.Kind))
}

func isMilestone(kind event.Kind) bool {
	switch kind {
	case event.Decide, event.State, event.Join, event.Leave, event.Partition, event.LinkUp, event.LinkDown,
		event.Hold, event.Release:
		return true
	}
	return false
}

func isAboutMessage(kind event.Kind) bool {
	return kind == event.Send || kind == event.Receive || kind == event.Lose || kind == event.Fail
}

// causalPast picks the latest events that happened before, in Lamport's sense, the last of some nodes'.
func causalPast(events []event.Event, nodes []int32) []event.Event {
	type sending struct {
		from int32
		name string
	}
	matters, heard := map[int32]bool{}, map[sending]bool{}
	for _, node := range nodes {
		matters[node] = true
	}
	var past []event.Event
	messages := 0
	for _, e := range slices.Backward(events) {
		if e.Kind == event.Send && heard[sending{e.Node, e.Name}] {
			matters[e.Node] = true
		}
		if !matters[e.Node] {
			continue
		}
		if e.Kind == event.Receive {
			heard[sending{e.Peer, e.Name}] = true
		}
		// The line of a reception also tells of the sending.
		if isAboutMessage(e.Kind) && (e.Kind == event.Send || messages == messageLines) {
			continue
		}
		if isAboutMessage(e.Kind) {
			messages++
		}
		past = append(past, e)
		if len(past) == historyLines {
			break
		}
	}
	slices.Reverse(past)
	return past
}
