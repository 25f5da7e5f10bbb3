package run

import (
	"context"
	"errors"
	"slices"

	"github.com/driftsim/driftsim/experiments/internal/scenario"
	"github.com/driftsim/driftsim/internal/dispatch"
	"github.com/driftsim/driftsim/internal/event"
)

// Violation is the error of a run that broke an invariant or a rule of its clients, or missed a goal.
type Violation = dispatch.Violation

// recentEvents bounds what a replay remembers.
const recentEvents = 100_000

// explain completes a violation by running the scenario again with a watcher, so that runs which
// keep their invariants pay for no history. It leaves other errors as they are.
func explain(ctx context.Context, s *scenario.Scenario, workers int, err error) {
	var violation *Violation
	if !errors.As(err, &violation) {
		return
	}
	violation.Assignments = s.Assignments()
	var recent []event.Event
	replay, err := Start(ctx, s, Options{Workers: workers, Repeat: true, WatchStates: true, Watch: func(e event.Event) {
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
	if err := replay.AdvanceTo(ctx, s.End()); !errors.As(err, &again) || again.At != violation.At {
		if ctx.Err() == nil {
			violation.History = []string{"unknown: a replay went otherwise, so the protocol is not deterministic"}
		}
		return
	}
	violation.History = History(violation, recent, replay.Movement.Label)
}
