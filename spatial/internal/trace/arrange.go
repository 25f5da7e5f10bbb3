package trace

import (
	"cmp"
	"math"
	"slices"

	"github.com/driftsim/driftsim/spatial/internal/motion"
)

const (
	// arrangedArea is the square metres of a drawing per node: the density of the default scenario.
	arrangedArea = 1e6 / 320
	// Large graphs get fewer rounds, so that nodes and contacts together are handled so many times.
	mostRounds, arrangingWork = 40, 3_000_000
)

// spot is a node at a place in the drawing.
type spot struct {
	at   motion.Point
	node int32
}

// Arrange draws a contact graph. The nodes take evenly spread places on a disc, so that none hides
// another. In each round they move towards those whom they meet, and are dealt out to the places again.
func Arrange(nodes int, contacts []motion.Contact) []motion.Point {
	places := sunflower(nodes)
	positions := make([]motion.Point, nodes)
	for _, place := range places {
		positions[place.node] = place.at
	}
	sortInPlane(places, true)
	wishes := make([]spot, nodes)
	for range min(mostRounds, arrangingWork/(10*nodes+len(contacts)/10)) {
		for node, at := range attract(attract(positions, contacts), contacts) {
			wishes[node] = spot{at, int32(node)}
		}
		sortInPlane(wishes, true)
		for i, wish := range wishes {
			positions[wish.node] = places[i].at
		}
	}
	return positions
}

// sunflower spreads places evenly over a disc that touches both axes. They are whole metres, so
// that no processor's rounding shows.
func sunflower(count int) []spot {
	goldenAngle := math.Pi * (3 - math.Sqrt(5))
	radius := func(places float64) float64 { return math.Sqrt(places * arrangedArea / math.Pi) }
	centre := radius(float64(count))
	places := make([]spot, count)
	for i := range places {
		sin, cos := math.Sincos(float64(i) * goldenAngle)
		r := radius(float64(i) + 0.5)
		places[i] = spot{motion.Point{X: math.Round(centre + r*cos), Y: math.Round(centre + r*sin)}, int32(i)}
	}
	return places
}

// attract moves each node halfway to the mean of its peers, which count once for each contact.
func attract(positions []motion.Point, contacts []motion.Contact) []motion.Point {
	sums := make([]motion.Point, len(positions))
	counts := make([]float64, len(positions))
	pull := func(node, peer int32) {
		sums[node].X += positions[peer].X
		sums[node].Y += positions[peer].Y
		counts[node]++
	}
	for _, c := range contacts {
		pull(c.A, c.B)
		pull(c.B, c.A)
	}
	moved := slices.Clone(positions)
	for node, count := range counts {
		if count > 0 {
			moved[node].X = (moved[node].X + sums[node].X/count) / 2
			moved[node].Y = (moved[node].Y + sums[node].Y/count) / 2
		}
	}
	return moved
}

// sortInPlane puts spots in the order of a k-d tree. In two lists so sorted, spots of one index
// have much the same place among the others.
func sortInPlane(spots []spot, byX bool) {
	if len(spots) < 2 {
		return
	}
	slices.SortFunc(spots, func(a, b spot) int {
		if byX {
			return cmp.Or(cmp.Compare(a.at.X, b.at.X), cmp.Compare(a.node, b.node))
		}
		return cmp.Or(cmp.Compare(a.at.Y, b.at.Y), cmp.Compare(a.node, b.node))
	})
	sortInPlane(spots[:len(spots)/2], !byX)
	sortInPlane(spots[len(spots)/2:], !byX)
}
