package run

import (
	"context"

	"github.com/driftsim/driftsim/internal/sealed"
	"github.com/driftsim/driftsim/replication"
)

// Ending is what a reader is shown of a run's last instant, besides the result. Nodes count from 0.
type Ending struct {
	// Links has each pair of neighbours once. It is nil if there are too many to draw.
	Links [][2]int32 `json:"links,omitempty"`
	// Optimal is by item: the nodes that the optimum gives a copy. It is nil if the scenario has no
	// optimum of its own, or is too large to solve in passing.
	Optimal [][]int32 `json:"optimal,omitempty"`
}

const (
	mostDrawnLinks = 6000
	// mostSolvedPairs, of a node and an item, keeps the solver's work a small part of a short run's.
	mostSolvedPairs = 4000
)

func (r *Session) ending(ctx context.Context) Ending {
	return Ending{Links: r.finalLinks(), Optimal: r.finalOptimum(ctx)}
}

func (r *Session) finalLinks() (links [][2]int32) {
	if r.Movement.Nodes() > mostDrawnLinks {
		return nil
	}
	epoch, now := r.World.Epoch(), r.World.Now()
	for node := range int32(r.Movement.Nodes()) {
		for _, other := range epoch.AppendNeighbours(nil, node, now) {
			if node < other && r.World.Running(node) && r.World.Running(other) {
				links = append(links, [2]int32{node, other})
			}
		}
		if len(links) > mostDrawnLinks {
			return nil
		}
	}
	return links
}

func (r *Session) finalOptimum(ctx context.Context) (holders [][]int32) {
	s := r.Scenario
	if !s.HasOwnOptimum() || s.Network.Nodes*s.Content.Items > mostSolvedPairs {
		return nil
	}
	// The solver sees the movement's nodes, among which are the crashed ones, and not those whose trace ends with the run.
	epoch, now := r.World.Epoch(), r.World.Now()
	for node := range int32(s.Network.Nodes) {
		if r.World.Running(node) != epoch.Present(node, now) {
			return nil
		}
	}
	solver := replication.NewSolver(sealed.Key{}, r.OptimumParams(), 1)
	defer context.AfterFunc(ctx, solver.Abandon)()
	solver.Submit(r.demandSnapshot(epoch, now))
	for _, outcome := range solver.Finish()[0] {
		holders = append(holders, outcome.Open)
	}
	return holders
}
