package index

import (
	"time"

	"github.com/driftsim/driftsim/spatial/internal/motion"
)

// contactReach is the length of every link of a contact trace, as a share of the range: the mean over a disc.
const contactReach = 2.0 / 3

// Reach is the distance between two nodes at an instant of the epoch, as a share of the range.
func (e *Epoch) Reach(a, b int32, t time.Duration) float64 {
	if !e.HasPositions() {
		return contactReach
	}
	metres := e.index.radii.Decode
	if e.index.mixed != nil {
		metres = e.index.mixed.Of(a, b)
	}
	return e.Position(a, t).Distance(e.Position(b, t)) / metres
}

// SquaredDistances fills a list with those from a point to some nodes, at an instant of the epoch.
// It saves a call of Position for each.
func (e *Epoch) SquaredDistances(list []float64, from motion.Point, nodes []int32, t time.Duration) {
	if !e.HasPositions() {
		length := contactReach * e.index.radii.Decode
		for i := range nodes {
			list[i] = length * length
		}
		return
	}
	for i, node := range nodes {
		to := e.segmentAt(node, t).at(t)
		dx, dy := to.X-from.X, to.Y-from.Y
		list[i] = dx*dx + dy*dy
	}
}
