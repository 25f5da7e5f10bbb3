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
	// Work is the effort to spend, in units of about one link looked at. The first descent may
	// run over, so that little Work still gives a sensible answer.
	Work int64
	// Narrow suits little Work: the search weighs fewer swaps at each site.
	Narrow bool
	Stream random.Stream
	// Multipliers, from the Solution of a similar problem with the same clients, start the bound.
	Multipliers []float64
}

// Thorough is the work that suits one problem solved for its own sake.
func (p Problem) Thorough() int64 {
	return min(100_000*int64(len(p.Links.arcs)), 1_200_000_000+1000*int64(len(p.Links.arcs)))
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
	r.raise(o.Work*2/5, cancelled)
	bound := r.bound
	if p.hasWholeCosts() {
		bound = math.Ceil(bound - 1e-9*math.Abs(bound) - 1e-9)
	}

	solution := Complete(*p, explore(r, bound, o, cancelled))
	solution.Bound, solution.Multipliers = min(bound, solution.Cost), r.multipliers
	return solution
}

// explore returns the best sites that it finds with the work that the relaxation left.
func explore(r *relaxation, bound float64, o Options, cancelled func() bool) []int32 {
	s := newSearch(r, &o)
	s.spent = func() bool { return s.work > o.Work*2+100*int64(len(r.Links.arcs)) || cancelled() }
	var best []int32
	bestCost, work, usage := math.Inf(1), r.work, r.usage
	done := func() bool { return work+s.work >= o.Work || bestCost <= bound+s.noise || cancelled() }
	for {
		s.flow = newFlow(r.Problem, r.round(usage, o.Narrow && r.Medians == 0))
		s.improve()
		// With work to spare, the search wanders a little uphill, and starts afresh when it is stuck.
		for record, idle := math.Inf(1), 0; ; idle++ {
			if s.cost < record-s.noise {
				record, idle = s.cost, 0
			}
			if s.cost < bestCost {
				best, bestCost = s.openSites(), s.cost
			}
			if done() || !o.Narrow && idle > 40+4*s.opened {
				break
			}
			if o.Narrow {
				s.kick(record)
			} else {
				s.kick(record + (record-bound)*0.3*s.stream.Float64())
			}
		}
		s.release()
		if done() {
			return best
		}
		work += s.work + 10*int64(len(r.Links.arcs))
		usage = slices.Clone(r.usage)
		for site := range usage {
			usage[site] *= 2 * s.stream.Float64()
		}
	}
}

func newSearch(r *relaxation, o *Options) *search {
	sites := len(r.Opening)
	s := &search{
		stream: &o.Stream, narrow: o.Narrow,
		weights: make([]float64, sites), queued: make([]bool, sites), seen: make([]uint32, sites),
		noise: 1e-10 * max(math.Abs(r.bound), 1e-9),
	}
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
// earlier ones have claimed most of their clients or, if generous, all of them. Generous is the
// quicker start: dropping a site where there is room costs far less than adding one where there is none.
func (r *relaxation) round(usage []float64, generous bool) []int32 {
	order := make([]int32, len(r.Opening))
	for site := range order {
		order[site] = int32(site)
	}
	slices.SortFunc(order, func(a, b int32) int {
		return cmp.Or(cmp.Compare(usage[b], usage[a]), cmp.Compare(r.loss[a], r.loss[b]), cmp.Compare(a, b))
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
		if generous && free == 0 || !generous && free <= wanted/2 && usage[site] < 0.5 {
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
	defer f.release()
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
	return !slices.ContainsFunc(p.Opening, fractional) && !slices.ContainsFunc(p.Capacity, fractional) &&
		!slices.ContainsFunc(p.Demand, fractional) &&
		!slices.ContainsFunc(p.Links.arcs, func(a arc) bool { return fractional(a.cost) })
}
