package trace

import (
	"math"
	"time"

	"github.com/driftsim/driftsim/spatial/internal/earth"
	"github.com/driftsim/driftsim/spatial/internal/motion"
)

// unit is that of a file's x and y.
type unit int

const (
	unstated unit = iota // taken for metres, unless the positions look like degrees
	inMetres
	inDegrees
)

// maxCoordinate, in metres, leaves room for any map projection and keeps millimetres exact.
const maxCoordinate = 1e9

func (u unit) isPossible(p motion.Point) bool {
	if u == inDegrees {
		return math.Abs(p.Y) <= 90 && p.X >= -180 && p.X <= 360
	}
	return math.Abs(p.X) <= maxCoordinate && math.Abs(p.Y) <= maxCoordinate
}

// displacement leads from one position of the file to another, in degrees the shorter way round.
func (u unit) displacement(from, to motion.Point) motion.Point {
	way := motion.Point{X: to.X - from.X, Y: to.Y - from.Y}
	if u == inDegrees && math.Abs(way.X) > 180 {
		way.X = math.Remainder(way.X, 360)
	}
	return way
}

// distance is the metres between two nearby positions of the file.
func (u unit) distance(from, to motion.Point) float64 {
	if u != inDegrees {
		return from.Distance(to)
	}
	way := u.displacement(from, to)
	way.X *= math.Cos((from.Y + to.Y) / 2 * math.Pi / 180)
	return earth.MetresPerDegree * way.Distance(motion.Point{})
}

// between is where a node is at an instant on its way from one sample to the next.
func (u unit) between(a, b sample, t time.Duration) sample {
	way := u.displacement(a.at, b.at)
	done := float64(t-a.time) / float64(b.time-a.time)
	return sample{time: t, at: motion.Point{X: a.at.X + way.X*done, Y: a.at.Y + way.Y*done}, line: a.line}
}
