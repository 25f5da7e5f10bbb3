package mobility

import (
	"github.com/driftsim/driftsim/internal/synthetic"
	"github.com/driftsim/driftsim/spatial/internal/motion"
	"github.com/driftsim/driftsim/spatial/internal/streets"
)

// Course is where the nodes of one group go.
type Course = synthetic.Course[motion.Point]

// Follow makes the movement that all nodes would have if they were of one group. The graph is nil without streets.
func Follow(model synthetic.Model, c *Course, graph *streets.Graph) motion.Movement {
	area := motion.Area{Box: motion.Box{Min: c.Min, Max: c.Max}, Round: c.Round}
	t := &tour{field: field{seed: model.Seed, nodes: model.Nodes}, Course: c, graph: graph, area: area}
	if model.Waypoint != nil {
		t.tripLaw = newTripLaw(*model.Waypoint)
	}
	switch {
	case c.Places != nil:
		t.area.Box, t.begin = around(c.Places), t.beginAtPlace
	case c.Routes != nil:
		t.area.Box, t.begin = around(c.Points), t.beginRoute
	case c.Kind == "random-turns":
		t.area.Box, t.begin = graph.Area, t.beginRandomTurns
	case c.Sights != nil || graph != nil && c.Unsteady:
		t.area.Box, t.begin = graph.Area, t.beginSightseeing
	case graph != nil:
		return Streets(model.Seed, model.Nodes, graph, *model.Waypoint)
	case c.Kind == "random-walk":
		t.begin = t.beginRandomWalk
	case c.Round || c.Unsteady:
		t.begin = t.beginWaypoints
	default:
		return inRectangle(model, area.Box)
	}
	return t
}

func around(points []motion.Point) motion.Box {
	box := motion.Box{Min: points[0], Max: points[0]}
	for _, p := range points {
		box = box.Extend(p)
	}
	return box
}

// inRectangle runs one of the models that fill a rectangle.
func inRectangle(model synthetic.Model, box motion.Box) (m motion.Movement) {
	switch width, height := box.Max.X-box.Min.X, box.Max.Y-box.Min.Y; {
	case model.SLAW != nil:
		m = SLAW(model.Seed, model.Nodes, width, height, *model.SLAW)
	case model.Waypoint != nil:
		m = Waypoint(model.Seed, model.Nodes, width, height, *model.Waypoint)
	default:
		m = Uniform(model.Seed, model.Nodes, width, height)
	}
	if box.Min == (motion.Point{}) {
		return m
	}
	return shifted{m, box.Min}
}

// shifted moves a model's corner from the origin to a point.
type shifted struct {
	motion.Movement
	corner motion.Point
}

func plus(p, q motion.Point) motion.Point { return motion.Point{X: p.X + q.X, Y: p.Y + q.Y} }

func (s shifted) Area() motion.Box {
	return motion.Box{Min: s.corner, Max: plus(s.corner, s.Movement.Area().Max)}
}

func (s shifted) Track(node int) motion.Track { return shiftedTrack{s.Movement.Track(node), s.corner} }

type shiftedTrack struct {
	motion.Track
	corner motion.Point
}

func (t shiftedTrack) Next() motion.Leg {
	leg := t.Track.Next()
	leg.From, leg.To = plus(leg.From, t.corner), plus(leg.To, t.corner)
	return leg
}
