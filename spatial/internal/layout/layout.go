// Package layout makes networks of still nodes with fixed links: the usual graphs, or a file's.
package layout

import (
	"fmt"
	"math"
	"math/bits"
	"slices"
	"strconv"

	"github.com/driftsim/driftsim/spatial/internal/motion"
)

// Layout is a motion.Movement whose links are listed and never change. Its positions are only a drawing.
type Layout struct {
	contactList
	places []motion.Point
	labels []string // nil if the nodes go by their numbers
}

// contactList is embedded under a name that is not exported. It is never nil.
type contactList = motion.ContactList

// MostLinks bounds a layout, whose links take about 150 bytes each in a run.
const MostLinks = 5_000_000

// spacing is the metres between neighbours in a drawing.
const spacing = 60

// shape is a family of graphs, with one for each number of nodes.
type shape struct {
	// lower lists the neighbours of a node that have lower numbers.
	lower func(node, nodes int) []int
	place func(node, nodes int) motion.Point
}

var shapes = map[string]shape{
	"complete": {allBefore, onCircle},
	"ring":     {beforeInRing, onCircle},
	"line":     {func(node, _ int) []int { return []int{node - 1} }, inRow},
	"grid":     {beforeInGrid, inGrid},
	"star":     {func(int, int) []int { return []int{0} }, inStar},
	"tree":     {func(node, _ int) []int { return []int{(node - 1) / 2} }, inTree},
}

// IsShape tells whether a word names a shape.
func IsShape(word string) bool { return shapes[word].lower != nil }

// Shape returns the graph of a shape on some nodes.
func Shape(name string, nodes int) (*Layout, error) {
	shape := shapes[name]
	l := &Layout{contactList: contactList{}}
	for node := range nodes {
		l.places = append(l.places, shape.place(node, nodes))
		if node == 0 {
			continue
		}
		for _, peer := range shape.lower(node, nodes) {
			l.contactList = append(l.contactList, link(int32(peer), int32(node)))
		}
		if len(l.contactList) > MostLinks {
			return nil, fmt.Errorf("%s on %d nodes has over %d links; lower network.nodes", name, nodes, MostLinks)
		}
	}
	slices.SortFunc(l.contactList, motion.ByStart)
	return l, nil
}

func link(a, b int32) motion.Contact {
	return motion.Contact{A: min(a, b), B: max(a, b), End: motion.Forever}
}

func allBefore(node, _ int) []int {
	peers := make([]int, node)
	for i := range peers {
		peers[i] = i
	}
	return peers
}

func beforeInRing(node, nodes int) []int {
	if node == nodes-1 && node > 1 {
		return []int{0, node - 1}
	}
	return []int{node - 1}
}

// columns is the width of the smallest square grid that holds some nodes.
func columns(nodes int) int { return int(math.Ceil(math.Sqrt(float64(nodes)))) }

func beforeInGrid(node, nodes int) (peers []int) {
	width := columns(nodes)
	if node >= width {
		peers = append(peers, node-width)
	}
	if node%width > 0 {
		peers = append(peers, node-1)
	}
	return peers
}

func inRow(node, _ int) motion.Point { return motion.Point{X: float64(spacing * node)} }

func inGrid(node, nodes int) motion.Point {
	width := columns(nodes)
	return motion.Point{X: float64(spacing * (node % width)), Y: float64(spacing * ((nodes-1)/width - node/width))}
}

func circleRadius(places int) float64 {
	return math.Round(spacing * max(1, float64(places)/(2*math.Pi)))
}

// onCircle goes clockwise from the top. Places are whole metres, so that no processor's rounding shows.
func onCircle(node, nodes int) motion.Point {
	radius := circleRadius(nodes)
	sin, cos := math.Sincos(2 * math.Pi * float64(node) / float64(nodes))
	return motion.Point{X: math.Round(radius * (1 + sin)), Y: math.Round(radius * (1 + cos))}
}

func inStar(node, nodes int) motion.Point {
	if node == 0 {
		return motion.Point{X: circleRadius(nodes - 1), Y: circleRadius(nodes - 1)}
	}
	return onCircle(node-1, nodes-1)
}

// inTree puts the root on top, and each node above the middle between its children.
func inTree(node, nodes int) motion.Point {
	depth, height := bits.Len(uint(node+1))-1, bits.Len(uint(nodes))-1
	place, width := node+1-1<<depth, spacing<<(height-depth)
	return motion.Point{X: float64(place*width + width/2), Y: float64(spacing * (height - depth))}
}

// Nodes implements motion.Movement.
func (l *Layout) Nodes() int { return len(l.places) }

// Label implements motion.Movement.
func (l *Layout) Label(node int) string {
	if l.labels == nil {
		return strconv.Itoa(node)
	}
	return l.labels[node]
}

// Area implements motion.Movement.
func (l *Layout) Area() motion.Box {
	area := motion.Box{Min: l.places[0], Max: l.places[0]}
	for _, place := range l.places {
		area = area.Extend(place)
	}
	return area
}

// Track implements motion.Movement.
func (l *Layout) Track(node int) motion.Track { return standing(l.places[node]) }

type standing motion.Point

func (s standing) Next() motion.Leg {
	return motion.Leg{End: motion.Forever, From: motion.Point(s), To: motion.Point(s)}
}
