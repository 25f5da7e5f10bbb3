package facility

import (
	"math"
	"slices"
	"testing"

	"github.com/driftsim/driftsim/internal/random"
)

// dense builds links from costs by client and site. An infinite cost is no link.
func dense(costs [][]float64) *Links {
	return NewLinks(len(costs[0]), len(costs), 0, func(client int) ([]Link, float64) {
		var links []Link
		for site, cost := range costs[client] {
			if !math.IsInf(cost, 1) {
				links = append(links, Link{int32(site), cost})
			}
		}
		return links, math.Inf(1)
	})
}

// randomProblem is small, and by turns whole or fractional, tight or loose, sparse or complete.
func randomProblem(seed int, sparse bool) Problem {
	stream := random.NewStream(int64(seed), random.Optimum, 0)
	draw := func(low, high int) float64 {
		if seed%2 == 0 {
			return float64(low + stream.IntN(high-low+1))
		}
		return float64(low) + stream.Float64()*float64(high-low)
	}
	sites, clients := 1+stream.IntN(8), 1+stream.IntN(12)
	var p Problem
	costs, total := make([][]float64, clients), 0.0
	for client := range costs {
		p.Demand = append(p.Demand, draw(1, 1+seed%7))
		total += p.Demand[client]
		for range sites {
			cost := draw(0, 3+seed%20)
			if sparse && stream.IntN(3) == 0 {
				cost = math.Inf(1)
			}
			costs[client] = append(costs[client], cost)
		}
	}
	fair := int(total)/sites + 1
	for range sites {
		p.Opening = append(p.Opening, draw(0, 40))
		p.Capacity = append(p.Capacity, draw(fair, fair*(1+seed%5)))
	}
	if sparse {
		p.Penalty = draw(5, 50)
		p.Capacity[stream.IntN(sites)] = []float64{0, math.Inf(1)}[stream.IntN(2)]
	}
	p.Links = dense(costs)
	return p
}

// naiveCost solves the assignment from nothing, by Bellman-Ford on the whole network. Unserved
// demand pays the Penalty, or makes the cost infinite if there is none.
func naiveCost(p Problem, open []int32) float64 {
	type edge struct {
		from, to   int
		room, cost float64
	}
	var edges []edge
	add := func(from, to int, room, cost float64) {
		edges = append(edges, edge{from, to, room, cost}, edge{to, from, 0, -cost})
	}
	const source, sink, firstClient = 0, 1, 2
	firstSite, total, left := firstClient+len(p.Demand), 0.0, 0.0
	for client, demand := range p.Demand {
		left += demand
		add(source, firstClient+client, demand, 0)
		if p.Penalty > 0 {
			add(firstClient+client, sink, demand, p.Penalty)
		}
	}
	for _, a := range p.Links.arcs {
		add(firstClient+int(a.client), firstSite+int(a.site), math.Inf(1), a.cost)
	}
	for _, site := range open {
		total += p.Opening[site]
		add(firstSite+int(site), sink, p.Capacity[site], 0)
	}
	for left > 1e-9 {
		distance := slices.Repeat([]float64{math.Inf(1)}, firstSite+len(p.Opening))
		by := make([]int, len(distance))
		distance[source] = 0
		for changed := true; changed; {
			changed = false
			for i, e := range edges {
				if e.room > 1e-12 && distance[e.from]+e.cost < distance[e.to]-1e-12 {
					distance[e.to], by[e.to], changed = distance[e.from]+e.cost, i, true
				}
			}
		}
		if math.IsInf(distance[sink], 1) {
			return math.Inf(1)
		}
		amount := left
		for at := sink; at != source; at = edges[by[at]].from {
			amount = min(amount, edges[by[at]].room)
		}
		for at := sink; at != source; at = edges[by[at]].from {
			edges[by[at]].room -= amount
			edges[by[at]^1].room += amount
		}
		left, total = left-amount, total+amount*distance[sink]
	}
	return total
}

func near(a, b float64) bool { return math.Abs(a-b) <= 1e-7*max(1, math.Abs(b)) }

func TestIncrementalFlowMatchesFlowFromNothing(t *testing.T) {
	for seed := range 1500 {
		p := randomProblem(seed, true)
		stream := random.NewStream(int64(seed), random.Optimum, 1)
		f := newFlow(&p, nil)
		for range 20 {
			before := f.mark()
			a, b := int32(stream.IntN(len(p.Opening))), int32(stream.IntN(len(p.Opening)))
			closing, opening := f.isOpen[a], !f.isOpen[b]
			if closing {
				f.shut(a)
			}
			if opening {
				f.open(b)
			}
			want := naiveCost(p, f.openSites())
			limit := want + []float64{math.Inf(1), 1e-6, -1e-3}[stream.IntN(3)]
			settled := f.settle(limit)
			if settled != (limit > want) {
				t.Fatalf("seed %d: settled is %v with cost %v and limit %v", seed, settled, want, limit)
			}
			if !settled {
				f.undo(before)
				want = naiveCost(p, f.openSites())
			}
			s := f.solution()
			if primal := s.Cost + s.Unserved*p.Penalty; !near(primal, want) || !near(f.cost, want) {
				t.Fatalf("seed %d: the assignment costs %v and its dual %v, want %v", seed, primal, f.cost, want)
			}
			for i, site := range s.Open {
				if s.Load[i] > p.Capacity[site]+1e-9 {
					t.Fatalf("seed %d: site %d serves %v of %v", seed, site, s.Load[i], p.Capacity[site])
				}
			}
		}
	}
}
