// Package run assembles one run from a scenario, and drives it.
package run

import (
	"context"
	"time"

	"github.com/driftsim/driftsim/actors"
	"github.com/driftsim/driftsim/experiments/internal/clients"
	"github.com/driftsim/driftsim/experiments/internal/scenario"
	"github.com/driftsim/driftsim/experiments/internal/script"
	"github.com/driftsim/driftsim/internal/collect"
	"github.com/driftsim/driftsim/internal/demand"
	"github.com/driftsim/driftsim/internal/dispatch"
	"github.com/driftsim/driftsim/internal/event"
	"github.com/driftsim/driftsim/internal/radio"
	"github.com/driftsim/driftsim/internal/sealed"
	"github.com/driftsim/driftsim/protocol"
	"github.com/driftsim/driftsim/replication"
	"github.com/driftsim/driftsim/results"
	"github.com/driftsim/driftsim/spatial"
	"github.com/driftsim/driftsim/world"
)

// Options say how a run is carried out. None of them changes its result.
type Options struct {
	// Workers is how many cores the run may use; 0 is one.
	Workers int
	// Cores, if set, says how many cores the run's regions may use now. It is asked often, and may give more than Workers.
	Cores func() int
	// Watch, if set, is given every event in order of time.
	Watch func(event.Event)
	// WatchMedium also gives Watch the frames and backoffs of a channel that has them.
	WatchMedium bool
	// WatchLive also gives Watch what only the live view draws: tables, timers and the ends of broadcasts.
	WatchLive bool
	// Faults, if set, is told of each fault that begins or ends, as an entry of a schedule with one change.
	Faults func(scenario.Fault)
	// WatchStates also gives Watch an event when a node exposes another state than before.
	WatchStates bool
	// Sending, if set, is shown every message as it is sent. Several nodes may call it at once.
	Sending func(*protocol.Message)
	// Brief leaves out what only a reader needs: the history of a violation, and the scenario in the result.
	Brief bool
	// Progress, if set, is told the simulated time at every sample.
	Progress func(now time.Duration)
	// Status, if set, is called by Run ten times a second, whether or not the run advances.
	Status func(Status)
	// Load, if set, is told at the end how much work the run was.
	Load func(dispatch.Load)
	// Ending, if set, is told by Run of the last instant of a run that ended well.
	Ending func(Ending)
	// MeasureSpan fills in that Load's work and span. The run then keeps to one core, and is slower.
	MeasureSpan bool
	// Repeat says that the run repeats another, so that what its script prints is not shown twice.
	Repeat bool
}

// Session is a run that its caller advances. It is for one goroutine at a time.
type Session struct {
	Scenario  *scenario.Scenario
	Movement  spatial.Movement
	Catalogue *demand.Catalogue
	// World may be read and changed between two calls of AdvanceTo.
	World *world.World
	// So may Messages and Faults.
	Messages Messages
	Faults   Faults
	// Clients is nil unless the scenario has a workload.
	Clients *clients.Clients

	options      Options
	verdicts     verdicts
	actors       *actors.System
	script       *script.Session // nil unless a script defines the protocol
	collector    *collect.Collector
	access       *collect.Access
	atWarmup     *radio.Counters
	usedInWarmup []radio.Usage
	reference    *results.Series // see keepReference

	nextSample, nextSnapshot time.Duration
	solver                   *replication.Solver
	snapshotTimes            []float64
}

// Start builds the run at time 0. The caller must Close it.
func Start(ctx context.Context, s *scenario.Scenario, options Options) (*Session, error) {
	options.Workers = max(options.Workers, 1)
	if s.Engine.Dispatch == "inline" || options.MeasureSpan || s.Protocol.Script != nil {
		options.Workers, options.Cores = 1, nil
	}
	if err := checkFootprint(s, options.Workers); err != nil {
		return nil, err
	}
	r := &Session{
		Scenario: s, Movement: s.Movement(), Catalogue: s.Catalogue(), options: options,
		collector: collect.New(s.Network.Nodes, s.Content.Items, s.Warmup), nextSnapshot: spatial.Forever,
	}
	r.access = collect.NewAccess(r.Catalogue, s.Network.Nodes, s.Warmup)
	newMachine := func(node protocol.NodeID) protocol.Machine { return r.Scenario.NewMachine(node) }
	if s.Optimum.Pin {
		plan, err := r.plan(ctx)
		if err != nil {
			return nil, err
		}
		newMachine = func(protocol.NodeID) protocol.Machine { return replication.Pinned(sealed.Key{}, s.Search(), plan) }
	}
	if err := r.openScript(ctx); err != nil {
		return nil, err
	}
	s = r.Scenario
	if s.Optimum.Enabled {
		r.solver, r.nextSnapshot = replication.NewSolver(sealed.Key{}, r.OptimumParams(), options.Workers), s.Warmup%s.Optimum.Interval
	}
	c := s.Channel
	nodeGoroutines := s.NodeGoroutines()
	decodeRange, senseRange := s.LongestRanges()
	definition := r.Scenario.Protocol.Definition
	var workload dispatch.Clients
	if s.Clients.InUse() {
		r.Clients = clients.New(s, r.Movement.Label)
		workload = r.Clients
	}
	r.World = world.New(sealed.Key{}, world.Config{
		Seed: s.Seed, Lookahead: s.Engine.Lookahead,
		Movement: r.Movement, Range: decodeRange, SenseRange: senseRange,
		Radio: c.Radio(), Powers: s.Energy.Powers(),
		Channel: s.ChannelModel(), CellularRate: s.Cellular.BitsPerSecond(),
		Catalogue: r.Catalogue, Recorder: r.withSupplier(recorder{&r.Messages, r.collector, r.access}), Watch: options.Watch, WatchMedium: options.WatchMedium,
		WatchLive: options.WatchLive,
		Storage:   s.StorageOf,
		Warmup:    s.Warmup, End: s.End(), Guarded: guarded(s),
		Invariants: definition.Invariants(sealed.Key{}), Clients: workload,
		KeepStates:  len(definition.Goals(sealed.Key{}))+len(definition.Findings(sealed.Key{})) > 0 || options.WatchStates,
		WatchStates: options.WatchStates, Sending: options.Sending,
		Workers: options.Workers, Cores: options.Cores, Regions: s.Engine.Regions, NodeGoroutines: nodeGoroutines, MeasureSpan: options.MeasureSpan,
		NodeTurns: r.script != nil && !c.Chosen().Oracle,
	})
	r.declareCounters()
	r.keepReference()
	r.actors = actors.Spawn(sealed.Key{}, r.World, s.Network.Nodes, newMachine, nodeGoroutines)
	r.Faults.label, r.Faults.journal = r.Movement.Label, options.Faults
	r.Faults.start(s, r.World)
	r.Messages.start(s, r.World)
	r.startJudging()
	return r, nil
}

// AdvanceTo runs every event before an instant, or before the end of the run if that is sooner.
// How a run is cut into calls does not change it.
func (r *Session) AdvanceTo(ctx context.Context, until time.Duration) error {
	s := r.Scenario
	if r.verdicts.violation != nil {
		return r.verdicts.violation
	}
	for until = min(until, s.End()); ; {
		stop := min(until, r.nextSample, r.nextSnapshot, r.verdicts.due)
		if r.atWarmup == nil {
			stop = min(stop, s.Warmup)
		}
		// What is seen at time 0 includes the nodes' first step.
		if err := r.actors.RunUntil(ctx, max(stop, 1)); err != nil {
			return err
		}
		if stop == s.Warmup && r.atWarmup == nil {
			counters := *r.World.Counters()
			r.atWarmup = &counters
			r.usedInWarmup = r.usages()
		}
		if stop == r.nextSnapshot {
			r.solver.Submit(r.Snapshot())
			r.snapshotTimes, r.nextSnapshot = append(r.snapshotTimes, stop.Seconds()), stop+s.Optimum.Interval
		}
		if stop == r.nextSample {
			r.sample(stop)
		}
		if stop == r.verdicts.due {
			if err := r.judge(stop); err != nil {
				return err
			}
		}
		if stop == until || ctx.Err() != nil {
			return ctx.Err()
		}
	}
}

// sample extends the series, whose last point is always the end of the run.
func (r *Session) sample(now time.Duration) {
	r.collector.Sample(now)
	r.Messages.sample()
	r.nextSample = min(now+r.Scenario.Metrics.Interval, r.Scenario.End())
	if now == r.Scenario.End() {
		r.nextSample = spatial.Forever
	}
	if r.options.Progress != nil {
		r.options.Progress(now)
	}
}

// Close frees the actors and stops any solving.
func (r *Session) Close() {
	if r.options.Load != nil {
		r.options.Load(r.World.Load())
	}
	r.actors.Stop()
	r.World.Close()
	if r.script != nil {
		r.script.Close()
	}
	if r.solver != nil {
		r.solver.Abandon()
	}
}
