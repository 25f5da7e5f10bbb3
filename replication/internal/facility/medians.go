package facility

import (
	"container/heap"
	"math"
	"slices"

	"github.com/driftsim/driftsim/internal/input"
)

// medians reads a graph in which every vertex is a client and a site, at shortest-path costs.
func (s *scanner) medians() Problem {
	vertices := s.whole(field{name: "the number of vertices"}, 1, maxPairs)
	s.limitPairs(vertices, vertices)
	edges := s.whole(field{name: "the number of edges"}, 0, maxEdges)
	medians := s.whole(field{name: "the number of medians"}, 1, vertices)
	if s.err != nil {
		return Problem{}
	}
	graph := make([][]Link, vertices)
	places := map[[2]int]int{} // where in graph[from] the edge to a vertex is
	for edge := 1; edge <= edges; edge++ {
		a := s.whole(field{"the first vertex of edge", edge}, 1, vertices) - 1
		b := s.whole(field{"the second vertex of edge", edge}, 1, vertices) - 1
		cost := s.number(field{"the cost of edge", edge})
		if s.err != nil {
			return Problem{}
		}
		for _, ends := range [][2]int{{a, b}, {b, a}} {
			from := ends[0]
			if _, listed := places[ends]; !listed {
				places[ends], graph[from] = len(graph[from]), append(graph[from], Link{Site: int32(ends[1])})
			}
			graph[from][places[ends]].Cost = cost // of an edge listed twice, the last cost holds
		}
	}
	s.end()
	if reached := len(shortestPaths(graph, 0)); s.err == nil && reached < vertices {
		s.err = input.ErrorAt(s.path, 0,
			"only %d of the %d vertices can be reached from vertex 1; add edges to connect the graph",
			reached, vertices)
	}
	if s.err != nil {
		return Problem{}
	}
	return Problem{
		Opening:  make([]float64, vertices),
		Capacity: slices.Repeat([]float64{math.Inf(1)}, vertices),
		Demand:   slices.Repeat([]float64{1}, vertices),
		Medians:  medians,
		Links: NewLinks(vertices, vertices, vertices*vertices, func(client int) ([]Link, float64) {
			return shortestPaths(graph, int32(client)), math.Inf(1)
		}),
	}
}

// shortestPaths lists the vertices that can be reached from one, nearest first.
func shortestPaths(graph [][]Link, from int32) []Link {
	distance := slices.Repeat([]float64{math.Inf(1)}, len(graph))
	distance[from] = 0
	reached := make([]Link, 0, len(graph))
	for fringe := (&linkHeap{{Site: from}}); fringe.Len() > 0; {
		at := (*fringe)[0]
		heap.Pop(fringe)
		if at.Cost > distance[at.Site] {
			continue
		}
		reached = append(reached, at)
		for _, edge := range graph[at.Site] {
			if d := at.Cost + edge.Cost; d < distance[edge.Site] {
				distance[edge.Site] = d
				*fringe = append(*fringe, Link{edge.Site, d})
				heap.Fix(fringe, fringe.Len()-1)
			}
		}
	}
	return reached
}

// linkHeap is read and appended to directly, which spares boxing each link.
type linkHeap []Link

func (h *linkHeap) Len() int           { return len(*h) }
func (h *linkHeap) Less(i, j int) bool { return (*h)[i].Cost < (*h)[j].Cost }
func (h *linkHeap) Swap(i, j int)      { (*h)[i], (*h)[j] = (*h)[j], (*h)[i] }
func (h *linkHeap) Push(link any)      { *h = append(*h, link.(Link)) }
func (h *linkHeap) Pop() any           { *h = (*h)[:len(*h)-1]; return nil }
