package run

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"sync"
	"sync/atomic"
	"time"

	"github.com/driftsim/driftsim/experiments/internal/memory"
	"github.com/driftsim/driftsim/experiments/internal/scenario"
	"github.com/driftsim/driftsim/internal/dispatch"
	"github.com/driftsim/driftsim/results"
)

// This file watches a run by the wall clock, from the goroutine that called Run. It may end a run,
// but never changes one.

const (
	statusPeriod = 100 * time.Millisecond
	// grace is how long a run that has to end gets to do so by itself.
	grace = 500 * time.Millisecond
	// stallTime in one event is taken for a handler that does not return.
	stallTime = 3 * time.Second
	// searchPausePerNode keeps the search for that handler to a few per cent of a core.
	searchPausePerNode = time.Microsecond
)

// Status is what a run is doing.
type Status struct {
	// Phase is "setting up", "simulating" or "finishing".
	Phase string
	Now   time.Duration
	// Stall, if not empty, describes an event that has taken very long. It is given once.
	Stall string
}

// ErrMemory ends a run that has outgrown the memory, alone or together with others.
var ErrMemory = errors.New("out of memory")

type outcome struct {
	result *results.Result
	err    error
}

type supervisor struct {
	scenario *scenario.Scenario
	session  atomic.Pointer[Session]

	// callbacks is held during each call of the caller's functions, and left ends those calls.
	callbacks sync.Mutex
	left      bool

	last     dispatch.Activity
	changed  time.Time // when last did
	searched time.Time // when the nodes were last looked at
	reported bool
}

// Run simulates a scenario to its end, or until the context is done. It then returns within a second,
// even from a protocol's endless loop, whose goroutine it has to leave behind.
func Run(ctx context.Context, s *scenario.Scenario, options Options) (*results.Result, error) {
	limit, err := memory.Allowed()
	if err != nil {
		return nil, err
	}
	memory.ExpectNetwork(s.Network.Nodes)
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	v := &supervisor{scenario: s}
	done := make(chan outcome, 1)
	go v.simulate(ctx, options, done)

	ticker := time.NewTicker(statusPeriod)
	defer ticker.Stop()
	for {
		select {
		case o := <-done:
			return o.result, o.err
		case <-ctx.Done():
			return v.end(done, ctx.Err())
		case now := <-ticker.C:
			status := v.status(now)
			if limit.Exhausted() {
				cancel()
				return v.end(done, outgrown(status, limit))
			}
			if options.Status != nil {
				options.Status(status)
			}
		}
	}
}

func outgrown(status Status, limit memory.Limit) error {
	return fmt.Errorf("%w while %s, at %.3f s: the run has outgrown %s; make the network or its load smaller, "+
		"and check that the protocol forgets old state", ErrMemory, status.Phase, status.Now.Seconds(), limit)
}

func (v *supervisor) simulate(ctx context.Context, options Options, done chan<- outcome) {
	o := outcome{err: errors.New("the run's goroutine was ended")}
	defer func() {
		if value := recover(); value != nil {
			o = outcome{err: fmt.Errorf("the simulator panicked: %v\n\n%s", value, debug.Stack())}
		}
		done <- o
	}()
	options.Watch = gated(v, options.Watch)
	options.Progress = gated(v, options.Progress)
	options.Load = gated(v, options.Load)
	options.Ending = gated(v, options.Ending)
	session, err := Start(ctx, v.scenario, options)
	if err != nil {
		o.err = err
		return
	}
	defer session.Close()
	v.session.Store(session)
	o.result, o.err = session.Finish(ctx)
	if o.err == nil && options.Ending != nil {
		options.Ending(session.ending(ctx))
	}
	if !options.Brief {
		explain(ctx, v.scenario, options.Workers, o.err)
	}
}

// gated keeps a run that was left behind from calling back.
func gated[Argument any](v *supervisor, callback func(Argument)) func(Argument) {
	if callback == nil {
		return nil
	}
	return func(argument Argument) {
		v.callbacks.Lock()
		defer v.callbacks.Unlock()
		if !v.left {
			callback(argument)
		}
	}
}

// end waits briefly for a run that has been cancelled. One that finishes meanwhile keeps its result.
func (v *supervisor) end(done <-chan outcome, cause error) (*results.Result, error) {
	select {
	case o := <-done:
		if o.err == nil {
			return o.result, nil
		}
	case <-time.After(grace):
		v.callbacks.Lock()
		defer v.callbacks.Unlock()
		v.left = true
	}
	return nil, cause
}

func (v *supervisor) status(now time.Time) Status {
	session := v.session.Load()
	if session == nil {
		return Status{Phase: "setting up"}
	}
	status := Status{Phase: "simulating", Now: session.World.Reached()}
	if status.Now >= v.scenario.End() {
		status.Phase = "finishing"
	}
	// Finding the node takes a look at every one, so it waits until time stands still, and is rarer among many.
	activity := dispatch.Activity{At: status.Now, Node: -1}
	if activity.At == v.last.At {
		if now.Sub(v.searched) < time.Duration(v.scenario.Network.Nodes)*searchPausePerNode {
			return status
		}
		activity, v.searched = session.World.Activity(), now
	}
	if activity != v.last || v.changed.IsZero() {
		v.last, v.changed, v.reported = activity, now, false
	}
	if activity.Node >= 0 && !v.reported && now.Sub(v.changed) >= stallTime {
		v.reported = true
		status.Stall = fmt.Sprintf("node %s has spent %s in one event at %.3f s; its Handle may have an endless "+
			"loop, or wait for something, which a protocol does with SetTimer. Ctrl-C ends the run",
			session.Movement.Label(int(activity.Node)), stallTime, activity.At.Seconds())
	}
	return status
}
