package sweep

import (
	"context"
	"fmt"
	"runtime/debug"

	"github.com/driftsim/driftsim/experiments/internal/machine"
	"github.com/driftsim/driftsim/experiments/internal/run"
	"github.com/driftsim/driftsim/experiments/internal/scenario"
	"github.com/driftsim/driftsim/internal/dispatch"
	"github.com/driftsim/driftsim/internal/sealed"
	"github.com/driftsim/driftsim/results"
)

// simulate makes one run, and stores its cost.
func (r *runner) simulate(ctx context.Context, t task, workers int, granted *grant, progress func(share float64)) (
	result *results.Result, err error) {
	defer func() {
		if panicked := recover(); panicked != nil {
			err = fmt.Errorf("panic: %v\n%s", panicked, debug.Stack())
		}
	}()
	s, err := t.sweep.Scenario(t.points[0], t.seed)
	if err != nil {
		return nil, err
	}
	options := run.Options{Workers: workers, Status: func(status run.Status) {
		progress(float64(status.Now) / float64(s.End()))
		if status.Stall != "" {
			r.warn(t.points[0].RunName(t.seed) + ": " + status.Stall)
		}
	}}
	if granted.work > 0 {
		options.Cores = func() int { return int(granted.count.Load()) }
	}
	var cost *results.Cost
	result, err = r.admission.admit(ctx, t.job, run.Footprint(s, workers), func() (made *results.Result, err error) {
		made, cost, err = r.measure(ctx, s, options)
		return made, err
	})
	if err == nil {
		err = t.sweep.inputs.checkUnchanged(s)
	}
	if err != nil {
		return nil, err
	}
	if granted.work > 0 {
		cost.Workers = int(granted.count.Load())
	}
	// A folder that cannot take the cost will not take the result either, which is then reported.
	_ = r.store.PutCost(sealed.Key{}, t.points[0], t.seed, cost)
	// These would be most of a sweep's folder, and a single run gives them again.
	result.Deliveries, result.Streets = nil, nil
	return result, nil
}

func (r *runner) measure(ctx context.Context, s *scenario.Scenario, options run.Options) (*results.Result, *results.Cost, error) {
	var others int64
	if r.todo.exclusive {
		var restore func()
		others, restore = isolate(options.Workers)
		defer restore()
	}
	cost := r.meter.start(options.Workers)
	defer r.meter.stop(cost)
	report := options.Status
	options.Status = func(status run.Status) {
		r.meter.noteMemory(cost)
		report(status)
	}
	// Load is called when the result is complete, and all the run's data is still in use.
	options.Load = func(load dispatch.Load) {
		r.meter.stop(cost)
		r.meter.noteMemory(cost)
		if cost.Events, cost.Exclusive = load.Steps, r.todo.exclusive; cost.Exclusive {
			cost.LiveBytes = results.Number(max(machine.LiveBytes()-others, 0))
		}
	}
	result, err := run.Run(ctx, s, options)
	return result, cost, err
}
