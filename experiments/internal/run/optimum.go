package run

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/driftsim/driftsim/internal/placement"
	"github.com/driftsim/driftsim/internal/sealed"
	"github.com/driftsim/driftsim/replication"
	"github.com/driftsim/driftsim/results"
	"github.com/driftsim/driftsim/spatial"
)

// OptimumParams are the terms on which the scenario's snapshots are solved.
func (r *Session) OptimumParams() placement.Params {
	o := r.Scenario.Optimum
	return placement.Params{
		Seed: r.Scenario.Seed, Budget: float64(o.Budget), Mode: o.BudgetMode, MaxHops: o.TTL,
		HopsPerMB: o.HopsPerMB, Effort: o.Effort, ChargesUnused: o.Opening == "unused",
	}
}

// Snapshot copies the network, the demand and the protocol's placement as they are now.
func (r *Session) Snapshot() placement.Snapshot {
	snapshot := r.demandSnapshot(r.World.Epoch(), r.World.Now())
	for item := range snapshot.Items {
		for node := range int32(r.Movement.Nodes()) {
			if r.World.Holds(node, item) {
				snapshot.Items[item].Holders = append(snapshot.Items[item].Holders, node)
			}
		}
	}
	return snapshot
}

func (r *Session) demandSnapshot(epoch *spatial.Epoch, at time.Duration) placement.Snapshot {
	s, nodes := r.Scenario, int32(r.Movement.Nodes())
	snapshot := placement.Snapshot{At: at}
	for node := range nodes {
		snapshot.Neighbours = append(snapshot.Neighbours, epoch.AppendNeighbours(nil, node, at))
		if epoch.HasPositions() { // without them there is no placement test
			snapshot.Positions = append(snapshot.Positions, epoch.Position(node, at))
		}
	}
	for item := range s.Content.Items {
		rate := r.Catalogue.Content(item, at).Rate
		interested := make([]bool, nodes)
		for node := range nodes {
			interested[node] = rate > 0 && epoch.Present(node, at) && r.Catalogue.Interested(node, item, at)
		}
		load := float64(r.Catalogue.Size(item)) * rate * s.Optimum.StorageTime.Seconds()
		snapshot.Items = append(snapshot.Items, placement.Item{Interested: interested, LoadPerClient: load})
	}
	return snapshot
}

// plan solves the start of every interval beforehand. Movement and demand do not depend on the
// protocol, so that needs no simulation.
func (r *Session) plan(ctx context.Context) (*placement.Plan, error) {
	s := r.Scenario
	solver := replication.NewSolver(sealed.Key{}, r.OptimumParams(), r.options.Workers)
	defer context.AfterFunc(ctx, solver.Abandon)()
	epoch := spatial.NewIndex(sealed.Key{}, r.Movement, s.Network.Range, 0)
	for at := time.Duration(0); at < s.End() && ctx.Err() == nil; at += s.Optimum.Interval {
		epoch = epoch.At(at)
		solver.Submit(r.demandSnapshot(epoch, at))
	}
	plan := &placement.Plan{Interval: s.Optimum.Interval}
	for _, outcomes := range solver.Finish() {
		var holders [][]int32
		for _, outcome := range outcomes {
			holders = append(holders, outcome.Open)
		}
		plan.Holders = append(plan.Holders, holders)
	}
	return plan, ctx.Err()
}

// mostFallbackShare is how many of the priced copies may be ones that the pricing itself has added.
// It places them well, so beyond this the cost ratio would reward a protocol for holding too few.
const mostFallbackShare = 0.4

// addOptimum stores the snapshots' outcomes, and leaves out the cost ratios that mean nothing.
func (r *Session) addOptimum(result *results.Result, snapshots [][]placement.Outcome) {
	series := optimumSeries(r.snapshotTimes, snapshots, r.Scenario.Content.Items)
	firstMeasured, _ := slices.BinarySearch(r.snapshotTimes, r.Scenario.Warmup.Seconds())
	var reasons []string
	emptied := map[string]int{}
	for item := range series.Items {
		reason := whyNoCostRatio(snapshots[firstMeasured:], item)
		if reason == "" {
			continue
		}
		series.Items[item].CostRatio = slices.Repeat([]results.Number{results.Undefined}, len(snapshots))
		if emptied[reason]++; emptied[reason] == 1 {
			reasons = append(reasons, reason)
		}
	}
	result.AddOptimum(sealed.Key{}, series)
	for _, reason := range reasons {
		result.Warnings = append(result.Warnings, fmt.Sprintf("optimum.cost_ratio is empty for %d of the %d items: %s",
			emptied[reason], len(series.Items), reason))
	}
}

func whyNoCostRatio(snapshots [][]placement.Outcome, item int) string {
	var held, fallbacks, clients int
	for _, outcomes := range snapshots {
		o := outcomes[item]
		held, fallbacks, clients = held+o.Held, fallbacks+o.Fallbacks, clients+o.Clients
	}
	switch {
	case fallbacks > 0 && clients == 0:
		return "the optimum puts a copy on every node, and a node without one is priced as if it had one, so all " +
			"placements cost the same; raise optimum.hops_per_mb or the budget"
	case float64(fallbacks) > mostFallbackShare*float64(held+fallbacks):
		return "the protocol's copies leave so many clients unserved that over 40 % of the priced copies would " +
			"be added for them, and the ratio would measure those; compare replicas with optimal_replicas"
	}
	return ""
}

func optimumSeries(times []float64, snapshots [][]placement.Outcome, items int) *results.OptimumSeries {
	series := &results.OptimumSeries{Time: times, Items: make([]results.OptimumItem, items)}
	for _, outcomes := range snapshots {
		for item, o := range outcomes {
			add := func(list *[]results.Number, value float64, defined bool) {
				number := results.Undefined
				if defined {
					number = results.Number(value)
				}
				*list = append(*list, number)
			}
			s := &series.Items[item]
			add(&s.Replicas, float64(len(o.Open)), true)
			add(&s.CostRatio, o.ActualCost/o.Cost, o.Cost > 0)
			add(&s.Gap, (o.Cost-o.Bound)/o.Cost, o.Cost > 0)
			add(&s.ChiSquare, o.Test.Index, o.Test.Valid)
			add(&s.ChiSquareCounts, o.Test.CountIndex, o.Test.Valid)
			add(&s.ChiSquareRandom, o.Test.RandomIndex, o.Test.Valid)
			add(&s.PValue, o.Test.P, o.Test.Valid)
		}
	}
	return series
}
