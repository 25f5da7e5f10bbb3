package streets

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/driftsim/driftsim/spatial/internal/motion"
)

// Choice picks some streets of a map. The zero value picks all.
type Choice struct {
	// Mode is "walk" or "drive" to keep to the streets that are open to that, else empty.
	Mode string
	// Files, if any, are the only files to use, counted from 0.
	Files []int
}

func (c Choice) includes(s *street) bool {
	switch {
	case c.Mode == "walk" && s.access&walkers == 0, c.Mode == "drive" && s.access&vehicles == 0:
		return false
	}
	return len(c.Files) == 0 || slices.Contains(c.Files, s.file)
}

// Graph is the longest connected piece of some streets. Streets join where they share a point, and
// go both ways. It is safe for concurrent use.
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
	searches  sync.Pool
}

// edge leads from a point to a neighbour, some metres away.
type edge struct {
	to     int32
	length float64
}

// Graph joins the chosen streets. It is nil if they have no length.
func (m *Map) Graph(choice Choice) *Graph {
	var lines [][]motion.Point
	for i := range m.streets {
		if s := &m.streets[i]; choice.includes(s) {
			line := make([]motion.Point, len(s.points))
			for j, p := range s.points {
				line[j] = motion.Point{X: p[0], Y: p[1]}
			}
			lines = append(lines, line)
		}
	}
	whole, numbers := join(lines)
	if whole.Length == 0 {
		return nil
	}
	pieceOf, lengths := whole.pieces()
	longest := slices.Index(lengths, slices.Max(lengths))
	g := whole
	if len(lengths) > 1 {
		elsewhere := func(line []motion.Point) bool { return pieceOf[numbers[line[0]]] != longest }
		g, _ = join(slices.DeleteFunc(lines, elsewhere))
	}
	if choice.Mode != "" && !m.tagged {
		g.Notes = append(g.Notes, m.names()+": there are no highway tags, so a group's streets has no effect; "+
			"give footpaths a file of their own, and choose files with the group's maps")
		choice.Mode = ""
	}
	if lost := whole.Length - g.Length; lost > 0 {
		pieces := len(slices.DeleteFunc(lengths, func(length float64) bool { return length == 0 }))
		g.Notes = append(g.Notes, fmt.Sprintf("%s: nodes keep to the largest of %d connected pieces of %s; "+
			"%.3g km (%.2g%% of the length) are left out. "+
			"Streets join only where they share a point",
			m.names(), pieces, choice.describe(), lost/1000, 100*lost/whole.Length))
	}
	g.searches.New = func() any { return newSearch(g) }
	g.placeLandmarks()
	return g
}

func (c Choice) describe() string {
	switch {
	case c.Mode != "":
		return "the streets to " + c.Mode + " on"
	case len(c.Files) > 0:
		return "their group's maps"
	}
	return "the map"
}

func (m *Map) names() string {
	var names []string
	for _, path := range m.paths {
		names = append(names, filepath.Base(path))
	}
	return strings.Join(names, ", ")
}

// join numbers the points of some lines, and links those that follow each other.
func join(lines [][]motion.Point) (*Graph, map[motion.Point]int32) {
	g, numbers := &Graph{Lines: lines}, map[motion.Point]int32{}
	for _, line := range lines {
		previous := int32(-1)
		for _, p := range line {
			number, known := numbers[p]
			if !known {
				number = g.addPoint(p)
				numbers[p] = number
			}
			if previous >= 0 && previous != number {
				g.link(previous, number)
			}
			previous = number
		}
	}
	return g, numbers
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

func (g *Graph) link(a, b int32) {
	if slices.ContainsFunc(g.edges[a], func(e edge) bool { return e.to == b }) {
		return
	}
	length := g.Points[a].Distance(g.Points[b])
	g.edges[a] = append(g.edges[a], edge{b, length})
	g.edges[b] = append(g.edges[b], edge{a, length})
	g.Length += length
}

// pieces gives each point's connected piece, and each piece's length.
func (g *Graph) pieces() (pieceOf []int, lengths []float64) {
	pieceOf = slices.Repeat([]int{-1}, len(g.Points))
	for first := range g.Points {
		if pieceOf[first] >= 0 {
			continue
		}
		piece, length := len(lengths), 0.0
		pieceOf[first] = piece
		for stack := []int32{int32(first)}; len(stack) > 0; {
			point := stack[len(stack)-1]
			stack = stack[:len(stack)-1]
			for _, e := range g.edges[point] {
				length += e.length / 2
				if pieceOf[e.to] < 0 {
					pieceOf[e.to] = piece
					stack = append(stack, e.to)
				}
			}
		}
		lengths = append(lengths, length)
	}
	return pieceOf, lengths
}
