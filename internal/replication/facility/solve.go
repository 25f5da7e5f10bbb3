package facility

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/driftsim/driftsim/internal/random"
)

// Options steer one solve. The answer depends on them and the problem alone.
type Options struct {
	// Work is the effort to spend, in units of about one link looked at.
	Work int64
	// Narrow suits little Work: the search keeps to links and moves that look good at once.
	Narrow bool
	Stream random.Stream
	// Multipliers, from the Solution of a similar problem with the same clients, start the bound.
	Multipliers []float64
}

// Solution is a set of open sites, with every client assigned at least cost.
type Solution struct {
	Open []int32   // ascending
	Load []float64 // the demand that each of Open serves
	Cost float64
	// Unserved is the demand that no choice of sites was found to serve. Cost leaves it out.
	Unserved float64
	// Bound is a cost that no solution can go below.
	Bound       float64
	Multipliers []float64
}

// Gap is the most by which Cost can exceed the optimum, as a share of Cost.
func (s Solution) Gap() float64 {
	if s.Cost <= s.Bound {
		return 0
	}
	return (s.Cost - s.Bound) / s.Cost
}

// Solve looks for the cheapest solution. If ctx ends, it returns the best so far.
// A problem with Medians must have unlimited capacities and a link for every pair.
func Solve(ctx context.Context, problem Problem, o Options) Solution {
	if len(problem.Demand) == 0 {
		return Solution{}
	}
	p := problem.withPenalty()
	cancelled := func() bool { return ctx.Err() != nil }
	r := newRelaxation(p, o.Multipliers)
	r.raise(int64(float64(o.Work)*tShare), cancelled)
	bound := r.bound
	if p.hasWholeCosts() {
		bound = math.Ceil(bound - 1e-9*math.Abs(bound) - 1e-9)
	}

	s := newSearch(r, &o)
	s.spent = func() bool { return s.work+r.work > o.Work*2 || cancelled() }
	s.improve()
	best, bestCost := s.openSites(), s.cost
	for s.work+r.work < o.Work && bestCost > bound+s.noise && !cancelled() {
		s.kick()
		if s.cost < bestCost {
			best, bestCost = s.openSites(), s.cost
		}
	}
	solution := Complete(*p, best)
	solution.Bound, solution.Multipliers = min(bound, solution.Cost), r.multipliers
	return solution
}

func newSearch(r *relaxation, o *Options) *search {
	sites := len(r.Opening)
	s := &search{
		stream: &o.Stream, breadth: 64, tries: 8,
		weights: make([]float64, sites), queued: make([]bool, sites), seen: make([]uint32, sites),
		noise: 1e-10 * max(math.Abs(r.bound), 1e-9),
	}
	p := *r.Problem
	if o.Narrow {
		s.breadth, s.tries = int(tBreadth), int(tTries)
		p.Links = p.Links.within(func(client int32) float64 { return tCore * r.multipliers[client] })
	}
	s.flow = newFlow(&p, r.round())
	mean, sum := 1e-9, 0.0
	for _, usage := range r.usage {
		mean += usage / float64(sites)
	}
	for site, usage := range r.usage {
		sum += usage + mean/2
		s.weights[site] = sum
	}
	return s
}

// round turns the relaxation into a first answer: it takes sites, the most used first, unless
// earlier ones have claimed most of their clients.
func (r *relaxation) round() []int32 {
	order := make([]int32, len(r.Opening))
	for site := range order {
		order[site] = int32(site)
	}
	slices.SortFunc(order, func(a, b int32) int {
		return cmp.Or(cmp.Compare(r.usage[b], r.usage[a]), cmp.Compare(r.loss[a], r.loss[b]), cmp.Compare(a, b))
	})
	var open, passed []int32
	unclaimed := slices.Clone(r.multipliers)
	for _, site := range order {
		column := r.Links.columns[site]
		_, _, whole := r.knapsack.fill(column, r.multipliers, r.Demand, r.Capacity[site])
		wanted, free := 0.0, 0.0
		for _, o := range r.knapsack.offers[:whole] {
			wanted += o.demand
			if !math.IsInf(unclaimed[r.Links.arcs[o.arc].client], -1) {
				free += o.demand
			}
		}
		if r.usage[site] < 0.5 && free <= tFree*wanted {
			passed = append(passed, site)
			continue
		}
		open = append(open, site)
		_, _, whole = r.knapsack.fill(column, unclaimed, r.Demand, r.Capacity[site])
		for _, o := range r.knapsack.offers[:whole] {
			unclaimed[r.Links.arcs[o.arc].client] = math.Inf(-1)
		}
	}
	if r.Medians > 0 {
		return append(open, passed...)[:r.Medians]
	}
	return open
}

// Complete assigns clients to the given sites at least cost. While a client is left unserved, it
// opens that client's cheapest closed site and assigns again. The result has no bound.
func Complete(problem Problem, open []int32) Solution {
	if len(problem.Demand) == 0 {
		return Solution{}
	}
	f := newFlow(problem.withPenalty(), open)
	for opened := true; opened && f.Medians == 0; {
		opened = false
		for client := range int32(len(f.Demand)) {
			if f.unserved[client] == 0 {
				continue
			}
			row := f.Links.row(client)
			if at := slices.IndexFunc(row, func(a arc) bool { return !f.isOpen[a.site] }); at >= 0 {
				f.open(row[at].site)
				f.settle(math.Inf(1))
				f.commit()
				opened = true
			}
		}
	}
	return f.solution()
}

// solution adds the cost up afresh, free of the rounding that the running total gathers.
func (f *flow) solution() Solution {
	s := Solution{Open: f.openSites(), Load: make([]float64, f.opened)}
	for i, site := range s.Open {
		s.Cost += f.Opening[site]
		for _, id := range f.serving[site] {
			s.Load[i] += f.amount[id]
			s.Cost += f.amount[id] * f.Links.arcs[id].cost
		}
	}
	for _, amount := range f.unserved {
		s.Unserved += amount
	}
	return s
}

// hasWholeCosts tells whether the optimum is sure to be a whole number.
func (p *Problem) hasWholeCosts() bool {
	fractional := func(x float64) bool { return x != math.Floor(x) }
	return !slices.ContainsFunc(p.Opening, fractional) && !slices.ContainsFunc(p.Capacity, fractional) &&
		!slices.ContainsFunc(p.Demand, fractional) &&
		!slices.ContainsFunc(p.Links.arcs, func(a arc) bool { return fractional(a.cost) })
}
