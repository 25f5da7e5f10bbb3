package streets

import (
	"math"
	"slices"
)

// Shortest paths are found by A* with landmarks (Goldberg and Harrelson, SODA 2005): two points are
// at least as far apart as their distances to any third differ. With that bound a search visits
// little more than the path, where one with gonum's graphs would cost more than the rest of a run.

// distances is how far a point is from each landmark. It fills one cache line.
type distances [8]float64

func (d *distances) atLeast(other *distances) float64 {
	var bound float64
	for i := range d {
		if gap := math.Abs(d[i] - other[i]); gap > bound {
			bound = gap
		}
	}
	return bound
}

// everywhere, as the goal of a search, makes it visit every point.
const everywhere = -1

// placeLandmarks puts each as far as it can be from the earlier ones, and bounds the paths' lengths.
func (g *Graph) placeLandmarks() {
	s := newSearch(g)
	g.landmarks = make([]distances, len(g.Points))
	nearest := s.distancesFrom(0)
	farthest := make([]float64, len(g.Points))
	for landmark := range len(distances{}) {
		for point, distance := range s.distancesFrom(slices.Index(nearest, slices.Max(nearest))) {
			g.landmarks[point][landmark] = distance
			nearest[point] = min(nearest[point], distance)
			farthest[point] = max(farthest[point], distance)
		}
	}
	// Any two points are joined by way of the middle.
	g.middle = slices.Index(farthest, slices.Min(farthest))
	g.Span = 2 * slices.Max(s.distancesFrom(g.middle))
}

// Path appends the points of a shortest path, the last first and without from, and gives its length.
func (g *Graph) Path(reversed []int32, from, to int32) ([]int32, float64) {
	s := g.searches.Get().(*search)
	defer g.searches.Put(s)
	s.run(from, to)
	for point := to; point != from; point = s.visits[point].previous {
		reversed = append(reversed, point)
	}
	return reversed, s.visits[to].distance
}

// search is the scratch space of one search at a time.
type search struct {
	*Graph
	visits []visit // by point
	round  uint64
	open   []candidate // a binary heap
}

type visit struct {
	distance float64
	round    uint64 // the rest holds only if this is the search's
	previous int32
	settled  bool
}

type candidate struct {
	estimate float64
	point    int32
}

func newSearch(g *Graph) *search { return &search{Graph: g, visits: make([]visit, len(g.Points))} }

func (s *search) distancesFrom(point int) []float64 {
	s.run(int32(point), everywhere)
	all := make([]float64, len(s.visits))
	for i := range all {
		all[i] = s.visits[i].distance
	}
	return all
}

func (s *search) run(from, to int32) {
	s.round++
	s.visits[from] = visit{round: s.round}
	s.open = append(s.open[:0], candidate{point: from})
	for len(s.open) > 0 {
		point := s.pop()
		here := &s.visits[point]
		if point == to {
			return
		}
		if here.settled {
			continue
		}
		here.settled = true
		for _, e := range s.edges[point] {
			there, distance := &s.visits[e.to], here.distance+e.length
			if there.round == s.round && (there.settled || there.distance <= distance) {
				continue
			}
			*there = visit{distance: distance, round: s.round, previous: point}
			if to != everywhere {
				distance += s.landmarks[e.to].atLeast(&s.landmarks[to])
			}
			s.push(candidate{distance, e.to})
		}
	}
}

func (s *search) push(c candidate) {
	s.open = append(s.open, c)
	i := len(s.open) - 1
	for ; i > 0 && c.estimate <= s.open[(i-1)/2].estimate; i = (i - 1) / 2 {
		s.open[i] = s.open[(i-1)/2]
	}
	s.open[i] = c
}

func (s *search) pop() int32 {
	heap, size := s.open, len(s.open)-1
	first, last := heap[0], heap[size]
	i := 0
	for child := 1; child < size; child = 2*i + 1 {
		if child+1 < size && heap[child+1].estimate < heap[child].estimate {
			child++
		}
		if last.estimate <= heap[child].estimate {
			break
		}
		heap[i] = heap[child]
		i = child
	}
	heap[i] = last
	s.open = heap[:size]
	return first.point
}
