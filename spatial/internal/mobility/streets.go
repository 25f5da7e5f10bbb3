package mobility

import (
	"github.com/driftsim/driftsim/internal/random"
	"github.com/driftsim/driftsim/internal/synthetic"
	"github.com/driftsim/driftsim/spatial/internal/motion"
	"github.com/driftsim/driftsim/spatial/internal/streets"
)

// Streets is random waypoint on a map: a node draws another of the map's points, goes there by a
// shortest path at one speed, and pauses. It is in its steady state from time 0, as Waypoint is.
// With a MinSpeed of 0, nodes stand on points of the map.
func Streets(seed int64, nodes int, graph *streets.Graph, p synthetic.WaypointParams) motion.Movement {
	return &onStreets{field{seed: seed, nodes: nodes}, newTripLaw(p), graph}
}

type onStreets struct {
	field
	tripLaw
	graph *streets.Graph
}

func (m *onStreets) Area() motion.Box { return m.graph.Area }

func (m *onStreets) Track(node int) motion.Track {
	t := &streetTrack{model: m, stream: m.stream(node)}
	if m.MinSpeed <= 0 {
		t.placeAnywhere()
		return still(t.at)
	}
	return t
}

type streetTrack struct {
	legChain
	model  *onStreets
	stream random.Stream
	goal   int32   // the point at which the trip ends, or ended
	ahead  []int32 // the points still to reach, the next last
	speed  float64 // of this trip
	rested bool    // the pause at the goal has been made
}

func (t *streetTrack) placeAnywhere() {
	points := t.model.graph.Points
	t.goal = int32(t.stream.IntN(len(points)))
	t.at = points[t.goal]
}

// planTrip draws a new goal, and returns the length of the way there.
func (t *streetTrack) planTrip() (metres float64) {
	graph, from := t.model.graph, t.goal
	if t.goal = int32(t.stream.IntN(len(graph.Points) - 1)); t.goal >= from {
		t.goal++
	}
	t.ahead, metres = graph.Path(t.ahead[:0], from, t.goal)
	t.rested = false
	return metres
}

func (t *streetTrack) nextPoint() motion.Point { return t.model.graph.Points[t.ahead[len(t.ahead)-1]] }

func (t *streetTrack) step() motion.Leg {
	to := t.nextPoint()
	t.ahead = t.ahead[:len(t.ahead)-1]
	return t.walk(to, t.speed)
}

func (t *streetTrack) Next() motion.Leg {
	m := t.model
	switch {
	case t.now == 0:
		return t.first()
	case len(t.ahead) > 0:
		return t.step()
	case !t.rested && m.MaxPause > 0:
		t.rested = true
		return t.pause(m.drawPause(&t.stream))
	}
	t.planTrip()
	t.speed = m.drawSpeed(&t.stream)
	return t.step()
}

// first draws the rest of the trip or pause that a random instant falls in.
func (t *streetTrack) first() motion.Leg {
	m := t.model
	for {
		t.placeAnywhere()
		if m.startsPaused(&t.stream, m.graph.Span) {
			t.ahead, t.rested = t.ahead[:0], true
			return t.pause(m.restOfPause(&t.stream))
		}
		// One draw both accepts a trip in proportion to its length, and places the node on it.
		if length, done := t.planTrip(), t.stream.Float64()*m.graph.Span; done < length {
			t.skip(done)
			t.speed = m.speedUnderWay(&t.stream)
			return t.step()
		}
	}
}

// skip moves the node along its trip in no time.
func (t *streetTrack) skip(metres float64) {
	for {
		to := t.nextPoint()
		length := t.at.Distance(to)
		if metres < length || len(t.ahead) == 1 {
			t.at = between(t.at, to, min(1, metres/length))
			return
		}
		metres -= length
		t.at, t.ahead = to, t.ahead[:len(t.ahead)-1]
	}
}
