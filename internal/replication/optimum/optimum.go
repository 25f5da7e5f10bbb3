// Package optimum finds where an all-knowing planner would put the replicas of each item in a
// snapshot of the network, and measures a protocol's placement against that.
package optimum

import (
	"context"
	"math"
	"slices"
	"time"

	"github.com/driftsim/driftsim/internal/random"
	"github.com/driftsim/driftsim/internal/replication/facility"
	"github.com/driftsim/driftsim/internal/results/placement"
	"github.com/driftsim/driftsim/internal/spatial"
)

// Item is the demand for one item, and where the protocol keeps it.
type Item struct {
	Interested []bool // per node
	// LoadPerClient is the bytes that a client asks for in a storage time: s·λ·τ. It may be 0.
	LoadPerClient float64
	// Holders is the protocol's placement. It may be empty; uninterested nodes in it are ignored.
	Holders []int32
}

// Snapshot is the network at an instant. An absent node has no neighbours and no interests.
type Snapshot struct {
	At         time.Duration
	Neighbours [][]int32
	Positions  []spatial.Point
	Items      []Item
}

// Params are what every snapshot of a run shares.
type Params struct {
	Seed      int64
	Budget    float64 // bytes per storage time
	Mode      string  // shared, split or per-item
	MaxHops   int
	HopsPerMB float64 // what a megabyte of budget costs, in hops
	Effort    float64 // scales the work; 1 is the default, and so is 0
}

// Outcome is the answer for one item in one snapshot. Costs are in hops, and all are 0 if no
// node is interested.
type Outcome struct {
	Open []int32 // the nodes that should hold the item, ascending
	// Cost is the opening cost of Open plus every client's hops. No placement costs less than Bound.
	Cost, Bound float64
	// ActualCost is the cost of Holders with clients assigned as well as they can be. A client that
	// this leaves out opens a copy, which then serves others too. It is never below Cost.
	ActualCost float64
	// Fallbacks is the number of copies that were opened so.
	Fallbacks int
	// Test compares Holders with Open.
	Test placement.Test
}

// workPerNode is the default effort for each interested node, in the units of facility.Options.
const workPerNode = 10_000

// solve returns an outcome per item of one snapshot, or nil if ctx ends first.
func solve(ctx context.Context, p Params, s Snapshot) []Outcome {
	if p.Effort <= 0 {
		p.Effort = 1
	}
	budgets := newLedger(p, len(s.Neighbours), len(s.Items))
	outcomes := make([]Outcome, len(s.Items))
	var (
		market *market
		last   facility.Problem
		best   facility.Solution
	)
	for i, item := range s.Items {
		if market == nil || !slices.Equal(item.Interested, s.Items[i-1].Interested) {
			market = newMarket(ctx, s.Neighbours, item.Interested, p.MaxHops, budgets.opening())
			last, best = facility.Problem{}, facility.Solution{}
		}
		if ctx.Err() != nil {
			return nil
		}
		if len(market.nodes) == 0 {
			continue
		}
		stream := random.NewStream(p.Seed^int64(random.Mix(uint64(s.At))), random.Optimum, i)
		problem := market.problem(func(node int32) float64 { return budgets.clients(node, item.LoadPerClient) })
		if !slices.Equal(problem.Capacity, last.Capacity) {
			options := facility.Options{Narrow: true, Stream: stream}
			options.Work = int64(math.Min(p.Effort*workPerNode*float64(len(market.nodes)), 1e18))
			if i > 0 && item.LoadPerClient == s.Items[i-1].LoadPerClient {
				options.Multipliers = best.Multipliers
			}
			last, best = problem, facility.Solve(ctx, problem, options)
		}
		if ctx.Err() != nil {
			return nil
		}
		holders := market.sitesOf(item.Holders)
		actual := facility.Complete(problem, holders)
		if actual.Cost < best.Cost {
			best.Open, best.Load, best.Cost = actual.Open, actual.Load, actual.Cost
		}
		out := &outcomes[i]
		*out = Outcome{
			Cost: best.Cost, Bound: min(best.Bound, best.Cost),
			ActualCost: actual.Cost, Fallbacks: len(actual.Open) - len(holders),
		}
		for k, site := range best.Open {
			out.Open = append(out.Open, market.nodes[site])
			budgets.charge(market.nodes[site], (best.Load[k]-1)*item.LoadPerClient)
		}
		if len(s.Positions) > 0 {
			points := market.points(s.Positions)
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
