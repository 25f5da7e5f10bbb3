package schemes

import (
	"context"
	"math"
	"slices"

	"github.com/driftsim/driftsim/internal/random"
	"github.com/driftsim/driftsim/protocol"
	"github.com/driftsim/driftsim/replication/internal/facility"
)

// This file is the problem that a holder of local-facility solves: uncapacitated facility location among
// the nodes that answered its survey.

// report is a node's answer to a survey about one item.
type report struct {
	node       protocol.NodeID
	neighbours []protocol.NodeID
	// demand is the node's own requests in a period.
	demand float64
	// A fixed copy is not the surveyor's to close.
	holds, fixed, hasRoom bool
	// server answered the node's last request from toServer hops away, or is negative.
	server   protocol.NodeID
	toServer int
	// paths are those of the requests that a holder has answered in the last period.
	paths [][]protocol.NodeID
}

func (r *report) size() protocol.Bytes {
	addresses := len(r.neighbours)
	for _, path := range r.paths {
		addresses += len(path)
	}
	return listSize(addresses, addressSize)
}

const (
	// workPerLink is the solver's effort.
	workPerLink = 50
	// leastGain is the share of the cost that a new placement must save, so that copies do not move for nothing.
	leastGain = 0.01
)

// ball is the reports, with each node's place among them. The site after the last stands for all holders outside.
type ball struct {
	reports []*report
	placeOf map[protocol.NodeID]int
	// links and demand are by client.
	links  [][]facility.Link
	demand []float64
}

// solveBall says which nodes should take a copy, and which drop theirs.
func solveBall(reports []*report, openingCost float64, seed int64) (opening, closing []protocol.NodeID) {
	b := newBall(reports)
	sites := len(reports) + 1
	problem := facility.Problem{
		Opening: make([]float64, sites), Capacity: slices.Repeat([]float64{math.Inf(1)}, sites), Demand: b.demand,
		Links: facility.NewLinks(sites, len(b.demand), 0, func(client int) ([]facility.Link, float64) {
			return b.links[client], math.Inf(1)
		}),
	}
	var present []int32
	for site, r := range reports {
		if !r.fixed {
			problem.Opening[site] = openingCost
		}
		if r.holds {
			present = append(present, int32(site))
		}
	}
	best := facility.Solve(context.Background(), problem, facility.Options{
		Work: int64(workPerLink * sites * len(b.demand)), Stream: random.NewStream(seed, random.Optimum, 0),
	})
	if len(b.demand) > 0 && best.Cost > (1-leastGain)*b.cost(problem, append(present, int32(len(reports)))) {
		return nil, nil
	}
	for site, r := range reports {
		switch _, chosen := slices.BinarySearch(best.Open, int32(site)); {
		case chosen && !r.holds:
			opening = append(opening, r.node)
		case !chosen && r.holds && !r.fixed:
			closing = append(closing, r.node)
		}
	}
	return opening, closing
}

// cost is that of some open sites, in ascending order. It is infinite if a client can reach none.
func (b *ball) cost(problem facility.Problem, open []int32) (total float64) {
	for _, site := range open {
		total += problem.Opening[site]
	}
	for client, links := range b.links {
		least := math.Inf(1)
		for _, link := range links {
			if _, isOpen := slices.BinarySearch(open, link.Site); isOpen {
				least = min(least, link.Cost)
			}
		}
		total += b.demand[client] * least
	}
	return total
}

// newBall makes a client of each node's own demand, and one of the demand from outside that enters by it.
func newBall(reports []*report) *ball {
	b := &ball{reports: reports, placeOf: map[protocol.NodeID]int{}}
	for place, r := range reports {
		b.placeOf[r.node] = place
	}
	inside := func(node protocol.NodeID) bool { _, reported := b.placeOf[node]; return reported }
	entering := make([]float64, len(reports))
	for _, r := range reports {
		for _, path := range r.paths {
			if entry := slices.IndexFunc(path, inside); entry > 0 {
				entering[b.placeOf[path[entry]]]++
			}
		}
	}
	for place, r := range reports {
		links := b.linksFrom(place)
		b.addClient(entering[place], slices.Clone(links))
		if r.server >= 0 && !inside(r.server) {
			links = append(links, facility.Link{Site: int32(len(reports)), Cost: float64(r.toServer)})
		}
		b.addClient(r.demand, links)
	}
	return b
}

func (b *ball) addClient(demand float64, links []facility.Link) {
	if demand > 0 && len(links) > 0 {
		b.demand, b.links = append(b.demand, demand), append(b.links, links)
	}
}

// linksFrom lists the nodes with room that a node reaches within the ball, and the hops to each.
func (b *ball) linksFrom(start int) (links []facility.Link) {
	hops := slices.Repeat([]int{-1}, len(b.reports))
	hops[start] = 0
	for queue := []int{start}; len(queue) > 0; queue = queue[1:] {
		place := queue[0]
		if b.reports[place].hasRoom {
			links = append(links, facility.Link{Site: int32(place), Cost: float64(hops[place])})
		}
		for _, neighbour := range b.reports[place].neighbours {
			if next, inside := b.placeOf[neighbour]; inside && hops[next] < 0 {
				hops[next], queue = hops[place]+1, append(queue, next)
			}
		}
	}
	return links
}
