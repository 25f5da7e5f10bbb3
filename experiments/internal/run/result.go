package run

import (
	"context"
	"math"
	"slices"
	"time"

	"github.com/driftsim/driftsim/internal/build"
	"github.com/driftsim/driftsim/internal/collect"
	"github.com/driftsim/driftsim/internal/event"
	"github.com/driftsim/driftsim/internal/sealed"
	"github.com/driftsim/driftsim/results"
)

// recorder tells the collector what happens.
type recorder struct {
	messages  *Messages
	collector *collect.Collector
	access    *collect.Access
}

func (r recorder) Record(h *event.Event) {
	switch c := r.collector; h.Kind {
	case event.Demand:
		c.Query(h.At)
		r.access.Record(h)
	case event.Resolve:
		c.Answer(h.Since, h.At, h.Peer, h.Hops)
		r.access.Record(h)
	case event.GiveUp:
		c.Fail(h.Since)
	case event.Count:
		c.Count(h.At, h.Name, h.Value)
	case event.LocalHit:
		c.LocalHit(h.At)
		r.access.Record(h)
	case event.Abandon:
		c.Abandon(h.Since)
	case event.Hold:
		c.Copy(h.At, h.Node, h.Item, 1)
	case event.Release:
		c.Copy(h.At, h.Node, h.Item, -1)
	case event.Join:
		c.Presence(h.At, 1)
	case event.Leave:
		c.Presence(h.At, -1)
		c.CancelDownloads(h.Node)
	case event.Download, event.Refresh:
		c.Download(h.Node, h.Kind == event.Refresh)
	case event.Downloaded:
		c.Downloaded(h.At, h.Node, h.Bytes)
	case event.Decide:
		c.Decision(h.At, h.Name)
	case event.Carry, event.Deliver:
		r.messages.arrived(h)
	case event.Copy:
		r.messages.copyChanged(h)
	case event.Observe:
		c.Observe(h.At, h.Name, h.Value)
	}
}

// Finish runs to the end and returns the result.
func (r *Session) Finish(ctx context.Context) (*results.Result, error) {
	s := r.Scenario
	if r.solver != nil {
		defer context.AfterFunc(ctx, r.solver.Abandon)()
	}
	if err := r.AdvanceTo(ctx, s.End()); err != nil {
		return nil, err
	}
	if r.script != nil {
		if err := r.script.Flush(); err != nil {
			return nil, err
		}
	}
	result := &results.Result{
		Format: results.Format, Model: build.Model, Build: build.Version(),
		Digest: r.World.Digest(), Nodes: r.nodes(),
	}
	if !r.options.Brief {
		var err error
		if result.Scenario, err = s.JSON(); err != nil {
			return nil, err
		}
	}
	result.Metrics, result.Series, result.Nodes.Answered = r.collector.Finish(s.End(), r.meanDemand())
	r.access.AddTo(&result.Metrics, s.End(), s.StorageOf, s.Search() != nil)
	result.Metrics.MeanDegree = r.World.MeanDegree()
	result.Metrics.Channel = r.channel()
	result.Metrics.Air = r.air()
	r.Messages.addTo(result)
	result.Streets = r.streets()
	r.Faults.addTo(result)
	result.Metrics.GoodputMbps = r.goodput()
	result.Metrics.Settling = r.settling(r.referenceSeries(result))
	if r.solver != nil {
		outcomes := r.solver.Finish()
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		r.addOptimum(result, outcomes)
	}
	result.Warnings = append(append([]string{}, s.Warnings...), slices.Concat(result.Warnings, warnings(s, &result.Metrics))...)
	r.addEnergy(result)
	m := &result.Metrics
	result.Warnings = append(result.Warnings, slices.Concat(r.supplyWarnings(m), r.openQueryWarnings(m),
		abandonedQueryWarnings(m), failedQueryWarnings(m),
		r.warmupWarnings(r.referenceSeries(result)), r.storageWarnings(), r.Messages.warnings())...)
	if err := r.addVerdicts(result); err != nil {
		return nil, err
	}
	return result, nil
}

func (r *Session) nodes() results.Nodes {
	var nodes results.Nodes
	epoch, now := r.World.Epoch(), r.World.Now()
	nodes.Layout = !epoch.HasPositions()
	for node := range int32(r.Movement.Nodes()) {
		holds := []int{}
		for _, item := range r.World.Held(node) {
			holds = append(holds, item+1)
		}
		at := epoch.Position(node, now)
		nodes.X, nodes.Y = append(nodes.X, math.Round(at.X*1000)/1000), append(nodes.Y, math.Round(at.Y*1000)/1000)
		nodes.Label, nodes.Holds = append(nodes.Label, r.Movement.Label(int(node))), append(nodes.Holds, holds)
		// A trace that ends with the run takes its nodes away at that very instant.
		nodes.Present = append(nodes.Present, r.World.Running(node))
	}
	return nodes
}

// meanDemand is each item's rate times its popularity, averaged over the measured time.
func (r *Session) meanDemand() []float64 {
	s := r.Scenario
	edges := []time.Duration{s.Warmup, s.End()}
	for _, change := range s.Content.Schedule {
		edges = append(edges, min(max(*change.At, s.Warmup), s.End()))
	}
	slices.Sort(edges)
	demand := make([]float64, s.Content.Items)
	for item := range demand {
		for i, from := range edges[:len(edges)-1] {
			demand[item] += r.Catalogue.Demand(item, from) * float64(edges[i+1]-from) / float64(s.Duration)
		}
	}
	return demand
}

func (r *Session) channel() results.Channel {
	now, then := r.World.Counters(), r.atWarmup
	return results.Channel{
		Frames: now.Frames - then.Frames, Collisions: now.Collisions - then.Collisions,
		Broadcasts: now.Broadcasts - then.Broadcasts, Receptions: now.Receptions - then.Receptions, Missed: now.Missed - then.Missed,
		Drops: results.Drops{
			QueueFull: now.QueueDrops - then.QueueDrops, RetryLimit: now.RetryDrops - then.RetryDrops,
			Expired: now.Expired - then.Expired, OutOfRange: now.Broken - then.Broken,
		},
	}
}

// goodput is each flow's payload delivered, over the part of its life that was simulated.
func (r *Session) goodput() []float64 {
	config := r.Scenario.FlowTable()
	if config == nil {
		return nil
	}
	goodput, frames := make([]float64, len(config.Flows)), r.World.Counters().FlowFrames
	for i, flow := range config.Flows {
		if life := min(flow.Stop, r.Scenario.End()) - flow.Start; life <= 0 {
			goodput[i] = math.NaN()
		} else if i < len(frames) {
			goodput[i] = float64(8*frames[i]*flow.Bytes) / 1e6 / life.Seconds()
		}
	}
	return goodput
}

func (r *Session) settling(series *results.Series) []results.Settling {
	var all []results.Settling
	s := r.Scenario
	for _, item := range r.Catalogue.Tracked() {
		edges := []time.Duration{s.End()}
		for _, change := range s.Content.Schedule {
			if (change.Item == 0 || change.Item == item+1) && *change.At < s.End() {
				edges = append(edges, *change.At)
			}
		}
		slices.Sort(edges)
		edges = slices.Compact(edges)
		for i, from := range edges[:len(edges)-1] {
			all = append(all, series.Settle(sealed.Key{}, item, from.Seconds(), edges[i+1].Seconds()))
		}
	}
	return all
}
