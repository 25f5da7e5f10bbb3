package replication

import (
	"context"

	"github.com/driftsim/driftsim/internal/placement"
	"github.com/driftsim/driftsim/internal/sealed"
	"github.com/driftsim/driftsim/protocol"
	"github.com/driftsim/driftsim/replication/internal/facility"
	"github.com/driftsim/driftsim/replication/internal/optimum"
	"github.com/driftsim/driftsim/replication/internal/schemes"
)

// This file is what package experiments needs of the centralised optimum. Only it can call this.

// Solver solves snapshots of a run as facility location problems.
type Solver = optimum.Solver

// NewSolver returns a solver that works on up to workers snapshots at once.
func NewSolver(_ sealed.Key, params placement.Params, workers int) *Solver {
	return optimum.NewSolver(params, workers)
}

// Solved is the answer of [SolveFile].
type Solved = facility.Solved

// SolveFile solves a facility location problem in a format of the OR-Library.
func SolveFile(ctx context.Context, _ sealed.Key, path string, capacity, effort float64) (Solved, error) {
	return facility.SolveFile(ctx, path, capacity, effort)
}

// Pinned returns a machine that searches and serves as usual, but holds exactly what a plan says.
func Pinned(_ sealed.Key, search *Search, plan *placement.Plan) protocol.Machine {
	return schemes.Pinned(search, plan)
}
