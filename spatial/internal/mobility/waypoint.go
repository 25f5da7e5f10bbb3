package mobility

import (
	"math"

	"github.com/driftsim/driftsim/internal/random"
	"github.com/driftsim/driftsim/internal/synthetic"
	"github.com/driftsim/driftsim/spatial/internal/motion"
)

// Waypoint is the random waypoint model, in its steady state from time 0 (perfect sampling, after
// Le Boudec and Vojnovic). With a MinSpeed of 0 that state is rest, so no node moves.
func Waypoint(seed int64, nodes int, width, height float64, p synthetic.WaypointParams) motion.Movement {
	if p.MinSpeed <= 0 || math.Hypot(width, height) == 0 {
		return Uniform(seed, nodes, width, height)
	}
	return &waypoint{field{seed, nodes, width, height}, newTripLaw(p)}
}

type waypoint struct {
	field
	tripLaw
}

func (w *waypoint) Track(node int) motion.Track {
	return &waypointTrack{model: w, stream: w.stream(node)}
}

type waypointTrack struct {
	legChain
	model   *waypoint
	stream  random.Stream
	arrived bool // the last leg was a walk, so a pause is next
}

func (t *waypointTrack) Next() motion.Leg {
	if t.now == 0 {
		return t.first()
	}
	m := t.model
	if t.arrived && m.MaxPause > 0 {
		t.arrived = false
		return t.pause(m.drawPause(&t.stream))
	}
	t.arrived = true
	return t.walk(m.anywhere(&t.stream), m.drawSpeed(&t.stream))
}

// first draws the rest of the leg that a random instant falls in, which favours long legs, slow
// legs and long pauses.
func (t *waypointTrack) first() motion.Leg {
	m := t.model
	diagonal := math.Hypot(m.width, m.height)
	for {
		t.at = m.anywhere(&t.stream)
		if m.startsPaused(&t.stream, diagonal) {
			return t.pause(m.restOfPause(&t.stream))
		}
		to := m.anywhere(&t.stream)
		if t.stream.Float64()*diagonal < math.Hypot(to.X-t.at.X, to.Y-t.at.Y) {
			t.at, t.arrived = between(t.at, to, t.stream.Float64()), true
			return t.walk(to, m.speedUnderWay(&t.stream))
		}
	}
}
