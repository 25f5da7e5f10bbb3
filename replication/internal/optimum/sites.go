package optimum

import (
	"context"
	"math"
	"slices"

	"github.com/driftsim/driftsim/internal/placement"
	"github.com/driftsim/driftsim/replication/internal/facility"
	"github.com/driftsim/driftsim/spatial"
)

// In a large or dense network a client is linked only to its nearest nodes, so that memory grows
// with the nodes and not with their square.
const (
	mostLinks   = 4_000_000
	fewestLinks = 256 // per client
)

// siteGraph is the nodes interested in an item, each both a site and a client, and the hops between.
//
// A holder is not its own client. Plain facility location can say so: a node gets one more place
// and a rebate for taking it that no other client can outbid, and opening costs that much more.
type siteGraph struct {
	nodes           []int32 // by site
	siteOf          []int32 // by node; -1 if not interested
	links           *facility.Links
	opening, rebate float64 // opening is the dearest copy's cost
}

// newSites returns a siteGraph that has no links yet.
func newSites(interested []bool, opening float64) *siteGraph {
	g := &siteGraph{opening: opening, rebate: math.Ceil(opening) + 2}
	g.siteOf = slices.Repeat([]int32{-1}, len(interested))
	for node, wants := range interested {
		if wants {
			g.siteOf[node] = int32(len(g.nodes))
			g.nodes = append(g.nodes, int32(node))
		}
	}
	return g
}

func newSiteGraph(ctx context.Context, neighbours [][]int32, interested []bool, maxHops int,
	opening float64) *siteGraph {
	g := newSites(interested, opening)
	sites := len(g.nodes)
	if sites == 0 {
		return g
	}
	search := newHopSearch(g, neighbours, maxHops)
	const probes = 16
	expected := 0
	for probe := range probes {
		links, _ := search.reach(probe * sites / probes)
		expected += len(links)
	}
	g.links = facility.NewLinks(sites, sites, expected*sites/probes*5/4, func(site int) ([]facility.Link, float64) {
		if ctx.Err() != nil {
			return nil, 0
		}
		return search.reach(site)
	})
	return g
}

// hopSearch searches breadth first. Nodes that are not interested still relay.
type hopSearch struct {
	*siteGraph
	neighbours    [][]int32
	maxHops, most int
	seen          []int32
	round         int32
	queue         []int32
	found         []facility.Link
}

func newHopSearch(g *siteGraph, neighbours [][]int32, maxHops int) *hopSearch {
	return &hopSearch{
		siteGraph: g, neighbours: neighbours, seen: make([]int32, len(neighbours)),
		// A client further away than the cost of a copy is better off with its own.
		maxHops: min(maxHops, int(g.opening)),
		most:    max(mostLinks/len(g.nodes), fewestLinks),
	}
}

// reach lists the sites within reach of one, nearest first, and the hops at which it gave up.
func (h *hopSearch) reach(site int) (links []facility.Link, horizon float64) {
	h.round++
	seen, round := h.seen, h.round
	seen[h.nodes[site]] = round
	queue, links := h.queue[:0], h.found[:0]
	queue = append(queue, h.nodes[site])
	links = append(links, facility.Link{Site: int32(site), Cost: -h.rebate})
	defer func() { h.queue, h.found = queue, links }()
	for hops, start := 1, 0; hops <= h.maxHops && start < len(queue); hops++ {
		end := len(queue)
		for _, node := range queue[start:end] {
			for _, next := range h.neighbours[node] {
				if seen[next] != round {
					seen[next] = round
					queue = append(queue, next)
				}
			}
		}
		for _, node := range queue[end:] {
			if other := h.siteOf[node]; other >= 0 {
				if len(links) == h.most {
					return links, float64(hops)
				}
				links = append(links, facility.Link{Site: other, Cost: float64(hops)})
			}
		}
		start = end
	}
	return links, math.Inf(1)
}

// problem poses the siteGraph's problem, given how many clients each node can take and what a copy costs there.
func (g *siteGraph) problem(clients, opening func(node int32) float64) facility.Problem {
	sites := len(g.nodes)
	p := facility.Problem{
		Opening:  make([]float64, sites),
		Capacity: make([]float64, sites),
		Demand:   slices.Repeat([]float64{1}, sites),
		Links:    g.links,
		Penalty:  g.opening + 1, // dearer than a copy of one's own, and cheaper than the rebate
	}
	for site, node := range g.nodes {
		p.Opening[site] = opening(node) + g.rebate
		p.Capacity[site] = min(clients(node)+1, float64(sites))
	}
	return p
}

// sitesOf returns the distinct sites of the interested ones among some nodes, ascending.
func (g *siteGraph) sitesOf(nodes []int32) []int32 {
	var sites []int32
	for _, node := range nodes {
		if site := g.siteOf[node]; site >= 0 {
			sites = append(sites, site)
		}
	}
	slices.Sort(sites)
	return slices.Compact(sites)
}

// points is the position of each site.
func (g *siteGraph) points(positions []spatial.Point) []placement.Point {
	points := make([]placement.Point, len(g.nodes))
	for site, node := range g.nodes {
		points[site] = placement.Point(positions[node])
	}
	return points
}
