// Package facility solves capacitated facility location, with k-median as a special case, and
// bounds how far each answer can be from the optimum.
package facility

import (
	"cmp"
	"math"
	"slices"
)

// Problem asks which sites to open so that opening them and serving every client costs least.
// A client's demand may be split between sites.
type Problem struct {
	Opening  []float64 // per site
	Capacity []float64 // per site; may be +Inf
	Demand   []float64 // per client; positive
	Links    *Links
	// Medians, if positive, is the exact number of sites to open.
	Medians int
	// Penalty is the cost of a unit of demand left unserved. It lets the search cross infeasible
	// ground; answers serve everyone. Zero picks one too high to be worth paying.
	Penalty float64
}

// Link lets a site serve a client, at a cost per unit of demand.
type Link struct {
	Site int32
	Cost float64
}

// arc is a link as the client sees it.
type arc struct {
	site, client int32
	cost         float64
}

// inlet is a link as the site sees it.
type inlet struct {
	client, arc int32
	cost        float64
}

// Links says who may serve whom. It is immutable, so problems may share one.
type Links struct {
	arcs    []arc   // by client, cheapest first
	first   []int32 // client i owns arcs[first[i]:first[i+1]]
	columns [][]inlet
	horizon []float64
}

// NewLinks asks row for the links of each client in turn; it may reuse the slice. Row may leave
// out links that cost horizon or more: they go unused, yet the lower bound allows for them. With
// none left out, horizon is +Inf. Expected is a guess at the number of links.
func NewLinks(sites, clients, expected int, row func(client int) (links []Link, horizon float64)) *Links {
	l := &Links{
		arcs:    make([]arc, 0, expected),
		first:   make([]int32, clients+1),
		horizon: make([]float64, clients),
	}
	for client := range clients {
		links, horizon := row(client)
		for i := 1; i < len(links); i++ {
			if links[i].Cost < links[i-1].Cost {
				slices.SortStableFunc(links, func(a, b Link) int { return cmp.Compare(a.Cost, b.Cost) })
				break
			}
		}
		for _, link := range links {
			l.arcs = append(l.arcs, arc{link.Site, int32(client), link.Cost})
		}
		l.first[client+1], l.horizon[client] = int32(len(l.arcs)), horizon
	}
	l.transpose(sites)
	return l
}

func (l *Links) transpose(sites int) {
	next := make([]int32, sites+1)
	for _, a := range l.arcs {
		next[a.site+1]++
	}
	inlets := make([]inlet, len(l.arcs))
	l.columns = make([][]inlet, sites)
	for site := range sites {
		next[site+1] += next[site]
		l.columns[site] = inlets[next[site]:next[site+1]]
	}
	for id, a := range l.arcs {
		inlets[next[a.site]] = inlet{a.client, int32(id), a.cost}
		next[a.site]++
	}
}

func (l *Links) row(client int32) []arc { return l.arcs[l.first[client]:l.first[client+1]] }

// withPenalty returns the problem with its Penalty filled in.
func (p Problem) withPenalty() *Problem {
	if p.Penalty > 0 {
		return &p
	}
	// Opening a site must beat the smallest shortfall, which with whole amounts is one unit.
	dearest, least := 0.0, 1.0
	if slices.ContainsFunc(p.Demand, fractional) || slices.ContainsFunc(p.Capacity, fractional) {
		least = min(slices.Min(p.Demand), 1) * 1e-4
	}
	for _, a := range p.Links.arcs {
		dearest = max(dearest, math.Abs(a.cost))
	}
	p.Penalty = 1 + 2*dearest + slices.Max(p.Opening)/least
	return &p
}

func fractional(x float64) bool { return x != math.Floor(x) }
