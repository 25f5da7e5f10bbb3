package mobility

import (
	"math"
	"slices"

	"github.com/driftsim/driftsim/internal/random"
	"github.com/driftsim/driftsim/spatial/internal/motion"
	"github.com/driftsim/driftsim/spatial/internal/streets"
)

// tour is movement in trips, each at one speed and with a pause before it. The models differ in where
// a node starts and where each trip leads. Their rules are those of The ONE.
type tour struct {
	field
	tripLaw
	*Course
	graph *streets.Graph // nil without streets
	area  motion.Area
	begin func(node int, stream *random.Stream) (motion.Point, planner)
}

// planner appends the points of one node's next trip, the last first. A trip may have none.
type planner func(reversed []motion.Point) []motion.Point

func (t *tour) Area() motion.Box { return t.area.Box }

func (t *tour) Track(node int) motion.Track {
	track := &tourTrack{model: t, stream: t.stream(node)}
	if track.at, track.plan = t.begin(node, &track.stream); track.plan == nil || t.MinSpeed <= 0 {
		return still(track.at)
	}
	track.now = -t.Discard
	return track
}

type tourTrack struct {
	legChain
	model  *tour
	stream random.Stream
	plan   planner
	ahead  []motion.Point // of this trip, the next last
	speed  float64
	rested bool // the pause before the next trip has been made
}

func (t *tourTrack) Next() motion.Leg { return fromTimeZero(t.step) }

func (t *tourTrack) step() motion.Leg {
	// Without pauses, trips that lead nowhere would take no time, and there may be no others.
	const mostEmptyTrips = 10
	for empty := 0; len(t.ahead) == 0; empty++ {
		switch {
		case !t.rested && t.model.MaxPause > 0:
			t.rested = true
			return t.pause(t.model.drawPause(&t.stream))
		case empty == mostEmptyTrips:
			return t.pause(1)
		}
		t.ahead, t.speed, t.rested = t.plan(t.ahead), t.model.drawSpeed(&t.stream), false
	}
	to := t.ahead[len(t.ahead)-1]
	t.ahead = t.ahead[:len(t.ahead)-1]
	return t.walk(to, t.speed)
}

// turn is which of some things is a node's. Nodes before the group's first are never asked for in a run.
func (t *tour) turn(node, things int) int { return max(node-t.FirstNode, 0) % things }

func (t *tour) beginAtPlace(node int, _ *random.Stream) (motion.Point, planner) {
	return t.Places[t.turn(node, len(t.Places))], nil
}

// visit leads from one of the points to those that a function gives: by shortest paths, or straight without streets.
func (t *tour) visit(at int32, nextGoal func() int32) (motion.Point, planner) {
	var path []int32
	return t.Points[at], func(reversed []motion.Point) []motion.Point {
		from := at
		at, path = nextGoal(), path[:0]
		if t.graph != nil {
			path, _ = t.graph.Path(path, from, at)
		} else if t.Points[at] != t.Points[from] {
			path = append(path, at)
		}
		for _, point := range path {
			reversed = append(reversed, t.Points[point])
		}
		return reversed
	}
}

// beginRoute starts at any stop but the last. A shuttle has its last stop twice in a row, and so pauses twice there.
func (t *tour) beginRoute(node int, stream *random.Stream) (motion.Point, planner) {
	stops := t.Routes[t.turn(node, len(t.Routes))]
	if len(stops) == 1 {
		return t.Points[stops[0]], nil
	}
	stop := t.FirstStop - 1
	if stop < 0 {
		stop = stream.IntN(len(stops) - 1)
	}
	if t.Shuttle {
		back := slices.Clone(stops[1:])
		slices.Reverse(back)
		stops = slices.Concat(stops, back)
	}
	return t.visit(stops[stop], func() int32 {
		stop = (stop + 1) % len(stops)
		return stops[stop]
	})
}

// beginSightseeing draws a set of points of interest by the shares, and with what is left of 1 any point.
func (t *tour) beginSightseeing(_ int, stream *random.Stream) (motion.Point, planner) {
	anyPoint := func() int32 { return int32(stream.IntN(len(t.Points))) }
	return t.visit(anyPoint(), func() int32 {
		chance := stream.Float64()
		for i, sights := range t.Sights {
			if chance -= t.Shares[i]; chance < 0 {
				return sights[stream.IntN(len(sights))]
			}
		}
		return anyPoint()
	})
}

// beginRandomTurns takes any street at each point, but turns back only at a dead end or after a pause.
func (t *tour) beginRandomTurns(_ int, stream *random.Stream) (motion.Point, planner) {
	const fewestPoints, mostPoints = 10, 99
	at := int32(stream.IntN(len(t.Points)))
	var choices []int32
	return t.Points[at], func(reversed []motion.Point) []motion.Point {
		previous := at
		for range fewestPoints + stream.IntN(mostPoints-fewestPoints+1) {
			if choices = t.graph.Neighbours(choices[:0], at); len(choices) > 1 {
				choices = slices.DeleteFunc(choices, func(point int32) bool { return point == previous })
			}
			previous, at = at, choices[stream.IntN(len(choices))]
			reversed = append(reversed, t.Points[at])
		}
		slices.Reverse(reversed)
		return reversed
	}
}

func (t *tour) inArea(stream *random.Stream) motion.Point {
	for {
		p := motion.Point{
			X: t.Min.X + stream.Float64()*(t.Max.X-t.Min.X), Y: t.Min.Y + stream.Float64()*(t.Max.Y-t.Min.Y),
		}
		if t.area.Contains(p) {
			return p
		}
	}
}

func (t *tour) beginWaypoints(_ int, stream *random.Stream) (motion.Point, planner) {
	return t.inArea(stream), func(reversed []motion.Point) []motion.Point { return append(reversed, t.inArea(stream)) }
}

// beginRandomWalk draws a direction and a length again until the step ends in the area.
func (t *tour) beginRandomWalk(_ int, stream *random.Stream) (motion.Point, planner) {
	const mostDraws = 100
	at := t.inArea(stream)
	return at, func(reversed []motion.Point) []motion.Point {
		for range mostDraws {
			sin, cos := math.Sincos(2 * math.Pi * stream.Float64())
			length := t.MinStep + stream.Float64()*(t.MaxStep-t.MinStep)
			if to := plus(at, motion.Point{X: length * cos, Y: length * sin}); t.area.Contains(to) {
				at = to
				return append(reversed, to)
			}
		}
		return reversed
	}
}
