// Package optimum finds where an all-knowing planner would put the replicas of each item in a
// snapshot of the network, and measures a protocol's placement against that.
package optimum

import (
	"context"
	"math"
	"slices"

	"github.com/driftsim/driftsim/internal/placement"
	"github.com/driftsim/driftsim/internal/random"
	"github.com/driftsim/driftsim/replication/internal/facility"
)

// workPerNode is the default effort for each interested node, in the units of facility.Options.
const workPerNode = 10_000

// solve returns an outcome per item of one snapshot, or nil if ctx ends first.
func solve(ctx context.Context, p placement.Params, s placement.Snapshot) []placement.Outcome {
	if p.Effort <= 0 {
		p.Effort = 1
	}
	budgets := newBudgetUse(p, len(s.Neighbours), len(s.Items))
	outcomes := make([]placement.Outcome, len(s.Items))
	var (
		graph *siteGraph
		last  facility.Problem
		best  facility.Solution
	)
	for i, item := range s.Items {
		if graph == nil || !slices.Equal(item.Interested, s.Items[i-1].Interested) {
			graph = newSiteGraph(ctx, s.Neighbours, item.Interested, p.MaxHops, budgets.opening())
			last, best = facility.Problem{}, facility.Solution{}
		}
		if ctx.Err() != nil {
			return nil
		}
		if len(graph.nodes) == 0 {
			continue
		}
		stream := random.NewStream(p.Seed^int64(random.Mix(uint64(s.At))), random.Optimum, i)
		clients := func(node int32) float64 { return budgets.clients(node, item.LoadPerClient) }
		problem := graph.problem(clients, budgets.openingAt)
		if !slices.Equal(problem.Capacity, last.Capacity) || !slices.Equal(problem.Opening, last.Opening) {
			options := facility.Options{Narrow: true, Stream: stream}
			options.Work = int64(math.Min(p.Effort*workPerNode*float64(len(graph.nodes)), 1e18))
			if i > 0 && item.LoadPerClient == s.Items[i-1].LoadPerClient {
				options.Multipliers = best.Multipliers
			}
			last, best = problem, facility.Solve(ctx, problem, options)
		}
		if ctx.Err() != nil {
			return nil
		}
		holders := graph.sitesOf(item.Holders)
		actual := facility.Complete(problem, holders)
		if actual.Cost < best.Cost {
			best.Open, best.Load, best.Cost = actual.Open, actual.Load, actual.Cost
		}
		out := &outcomes[i]
		*out = placement.Outcome{
			Cost: best.Cost, Bound: min(best.Bound, best.Cost),
			ActualCost: actual.Cost, Fallbacks: len(actual.Open) - len(holders), Held: len(holders),
			Clients: len(graph.nodes) - len(best.Open),
		}
		for k, site := range best.Open {
			out.Open = append(out.Open, graph.nodes[site])
			budgets.charge(graph.nodes[site], (best.Load[k]-1)*item.LoadPerClient)
		}
		if len(s.Positions) > 0 {
			points := graph.points(s.Positions)
			out.Test = placement.Compare(pick(points, holders), pick(points, best.Open), points, stream)
		}
	}
	return outcomes
}

func pick(points []placement.Point, sites []int32) []placement.Point {
	picked := make([]placement.Point, len(sites))
	for i, site := range sites {
		picked[i] = points[site]
	}
	return picked
}
