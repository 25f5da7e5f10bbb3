package streets

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/driftsim/driftsim/spatial/internal/motion"
)

// Graph is the longest connected piece of some streets. Streets join where they share a point, and
// every point can be reached from every other. It is safe for concurrent use.
type Graph struct {
	// Points are all points of the streets: junctions, bends and ends.
	Points []motion.Point
	// Lines are the streets, to be drawn.
	Lines [][]motion.Point
	// Area holds the points.
	Area motion.Box
	// Length is in metres, and counts no segment twice.
	Length float64
	// Span is no shorter than any shortest path.
	Span float64
	// Notes says what was left out, and what of the choice had no effect.
	Notes []string

	edges     [][]edge    // by point
	landmarks []distances // by point
	middle    int         // the point that is nearest to all landmarks
	searches  sync.Pool

	// These are kept only while the graph is being made.
	numbers map[motion.Point]int32
	banned  map[[2]int32]bool // the edges that go against a one-way street
}

// edge leads from a point to a neighbour, some metres away.
type edge struct {
	to     int32
	length float64
}

// Graph joins the chosen streets. It is nil if they have no length.
func (m *Map) Graph(choice Choice) *Graph {
	chosen := choice.pick(m.streets)
	whole := join(chosen)
	if whole.Length == 0 {
		return nil
	}
	pieceOf := whole.pieces(choice.OneWay)
	lengths := make([]float64, slices.Max(pieceOf)+1)
	for from, edges := range whole.edges {
		for _, e := range edges {
			if pieceOf[from] == pieceOf[e.to] {
				lengths[pieceOf[from]] += e.length / 2
			}
		}
	}
	g, longest := whole, slices.Index(lengths, slices.Max(lengths))
	if len(lengths) > 1 {
		g = join(within(chosen, func(p motion.Point) bool { return pieceOf[whole.numbers[p]] == longest }))
	}
	if g.Length == 0 {
		return nil
	}
	g.Notes = m.notesOn(choice, whole, g, lengths)
	g.searches.New = func() any { return newSearch(g) }
	g.placeLandmarks()
	if choice.OneWay {
		g.direct()
	}
	g.numbers, g.banned = nil, nil
	return g
}

// notesOn says what of a choice had no effect, and how much of the chosen streets a graph has left out.
func (m *Map) notesOn(choice Choice, whole, kept *Graph, lengths []float64) (notes []string) {
	if choice.Mode != "" && !m.tagged {
		notes = append(notes, m.names()+": there are no highway tags, so a group's streets has no effect; "+
			"give footpaths a file of their own, and choose files with the group's maps")
		choice.Mode = ""
	}
	if choice.OneWay && !slices.ContainsFunc(m.streets, func(s street) bool { return s.direction != bothWays }) {
		notes = append(notes, m.names()+": no street is marked as one-way, so a group's one_way has no effect")
	}
	lost, reason := whole.Length-kept.Length, "Streets join only where they share a point"
	if choice.OneWay {
		reason = "A node must be able to come back from every one-way street"
	}
	if pieces := len(slices.DeleteFunc(lengths, func(length float64) bool { return length == 0 })); lost > 0 {
		notes = append(notes, fmt.Sprintf("%s: nodes keep to the largest of %d connected pieces of %s; "+
			"%.3g km (%.2g%% of the length) are left out. %s",
			m.names(), pieces, choice.describe(), lost/1000, 100*lost/whole.Length, reason))
	}
	return notes
}

// join numbers the points of some streets, and links those that follow each other.
func join(streets []street) *Graph {
	g := &Graph{numbers: map[motion.Point]int32{}, banned: map[[2]int32]bool{}}
	for _, s := range streets {
		g.Lines = append(g.Lines, s.points)
		previous := int32(-1)
		for _, p := range s.points {
			number, known := g.numbers[p]
			if !known {
				number = g.addPoint(p)
				g.numbers[p] = number
			}
			if previous >= 0 && previous != number {
				g.link(previous, number, s.direction)
			}
			previous = number
		}
	}
	return g
}

// link adds a segment. Where several streets share one, a vehicle may go any way that one of them allows.
func (g *Graph) link(a, b int32, d direction) {
	if d == backwards {
		a, b = b, a
	}
	if slices.ContainsFunc(g.edges[a], func(e edge) bool { return e.to == b }) {
		delete(g.banned, [2]int32{a, b})
		if d == bothWays {
			delete(g.banned, [2]int32{b, a})
		}
		return
	}
	length := g.Points[a].Distance(g.Points[b])
	g.edges[a] = append(g.edges[a], edge{b, length})
	g.edges[b] = append(g.edges[b], edge{a, length})
	g.Length += length
	if d != bothWays {
		g.banned[[2]int32{b, a}] = true
	}
}

// Neighbours appends the points that a node can go to directly from a point.
func (g *Graph) Neighbours(list []int32, point int32) []int32 {
	for _, e := range g.edges[point] {
		list = append(list, e.to)
	}
	return list
}

func (m *Map) names() string {
	var names []string
	for _, path := range m.paths {
		names = append(names, filepath.Base(path))
	}
	return strings.Join(names, ", ")
}

func (g *Graph) addPoint(p motion.Point) int32 {
	if len(g.Points) == 0 {
		g.Area = motion.Box{Min: p, Max: p}
	}
	g.Area = g.Area.Extend(p)
	g.Points = append(g.Points, p)
	g.edges = append(g.edges, nil)
	return int32(len(g.Points) - 1)
}
