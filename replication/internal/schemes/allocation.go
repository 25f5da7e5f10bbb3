package schemes

import (
	"cmp"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/driftsim/driftsim/internal/collect"
	"github.com/driftsim/driftsim/internal/demand"
	"github.com/driftsim/driftsim/protocol"
)

// AllocationConfig is the keys of a fixed allocation.
type AllocationConfig struct {
	Replicas int    `key:"replicas" scope:"network" default:"40" range:"0.." doc:"copies of all items together"`
	Strategy string `key:"strategy" scope:"network" default:"square-root" choices:"uniform,proportional,square-root" needs:"content.items!=1" doc:"how they are split among the items, by each item's total demand"`
	Walk
	Search
}

// Allocation keeps a fixed number of copies of each item, which move by random walk.
var Allocation = defineScheme("allocation",
	"a fixed total of copies, split among the items, moves by random walk",
	func(config *AllocationConfig) protocol.Machine {
		a := &allocator{config: config}
		a.randomWalk = randomWalk{walk: &config.Walk, rule: a, neverEvicts: true}
		a.peer = peer{search: &config.Search, owner: a}
		return a
	}).Ignoring("storage.eviction")

type allocator struct {
	randomWalk
	config *AllocationConfig
}

func (a *allocator) Handle(n protocol.Node, e *protocol.Event) {
	if e.Kind == protocol.Start {
		a.seed(n, a.config.copies, a.adopt)
	}
	a.randomWalk.Handle(n, e)
}

func (c *AllocationConfig) describe(t *Traits) {
	t.Counters = append(t.Counters, walkCounters...)
	t.Copies, t.FixedTotal, t.Check = c.copies, true, c.check
}

// check refuses a total that can only be a slip. One that is just too high gets a warning after the run.
func (c *AllocationConfig) check(s demand.Setup) *demand.Objection {
	const slip = 100
	if most := s.Nodes * s.Items; c.Replicas > slip*most {
		return &demand.Objection{Key: "protocol.replicas", Text: fmt.Sprintf(
			"%d nodes can hold at most %d copies of %d items; set no more than that", s.Nodes, most, s.Items)}
	}
	return nil
}

func (c *AllocationConfig) copies(demand []float64) []int {
	references := collect.ReferenceShares(demand)
	shares := references.SquareRoot
	switch {
	case c.Strategy == "uniform" || floats.Sum(demand) == 0:
		shares = references.Uniform
	case c.Strategy == "proportional":
		shares = references.Proportional
	}
	return apportion(c.Replicas, shares)
}

// obtained keeps nothing: the total is fixed.
func (*allocator) obtained(protocol.Node, int, int, bool) {}

func (*allocator) successors(n protocol.Node, item int) int {
	n.Decide(item, actionHandOver, "the storage time is over")
	return 1
}

// apportion rounds shares of a total by the largest remainders.
func apportion(total int, shares []float64) []int {
	counts, order, left := make([]int, len(shares)), make([]int, len(shares)), total
	for i, share := range shares {
		counts[i], order[i] = int(share*float64(total)), i
		left -= counts[i]
	}
	remainder := func(i int) float64 { return shares[i]*float64(total) - float64(counts[i]) }
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(remainder(b), remainder(a)) })
	for _, i := range order[:min(left, len(order))] {
		counts[i]++
	}
	return counts
}
