package scenario

import (
	"cmp"
	"strconv"
	"time"

	"github.com/driftsim/driftsim/internal/sealed"
	"github.com/driftsim/driftsim/internal/synthetic"
	"github.com/driftsim/driftsim/spatial"
)

// Movement makes the scenario's movement from its seed, or returns its trace.
func (s *Scenario) Movement() spatial.Movement { return s.withRanges(s.positions()) }

func (s *Scenario) positions() spatial.Movement {
	if s.layout != nil {
		return s.layout
	}
	if s.Supplied != nil {
		return s.Supplied
	}
	if s.Trace != nil && s.Network.Nodes == s.Trace.Nodes() {
		return s.Trace
	}
	if places := s.Content.OriginPlaces; len(places) > 0 && s.origins > 0 {
		return withStillOrigins{s.generatedMovement(), places}
	}
	return s.generatedMovement()
}

func (s *Scenario) generatedMovement() spatial.Movement {
	var parts []spatial.Movement
	for i := range s.groups {
		parts = append(parts, s.movementOf(&s.groups[i]))
	}
	if len(parts) == 1 {
		return parts[0]
	}
	return grouped{s, parts}
}

// movementOf is the movement that all nodes would have if they were of one group.
func (s *Scenario) movementOf(g *group) spatial.Movement {
	n, m, course := s.Network, g.mobility(s.Mobility), g.course
	model := synthetic.Model{Seed: s.Seed, Nodes: n.Nodes}
	switch s.modelOf(&g.Group) {
	case "trace":
		return s.Trace
	case "static":
	case "slaw":
		model.SLAW = &synthetic.SLAWParams{
			Waypoints: m.SLAW.Waypoints, Hurst: m.SLAW.Hurst, DistanceWeight: m.SLAW.DistanceWeight,
			ClusterRange: m.SLAW.ClusterRange, ClusterRatio: m.SLAW.ClusterRatio, WaypointRatio: m.SLAW.WaypointRatio,
			Speed: m.Speed, PauseExponent: m.SLAW.PauseExponent, MinPause: m.SLAW.MinPause, MaxPause: m.SLAW.MaxPause,
			Discard: m.SLAW.Discard,
		}
	default:
		pauseSpread := time.Duration(m.PauseSpread * float64(m.Pause))
		model.Waypoint = &synthetic.WaypointParams{
			MinSpeed: m.Speed * (1 - m.SpeedSpread), MaxSpeed: m.Speed * (1 + m.SpeedSpread),
			MinPause: m.Pause - pauseSpread, MaxPause: m.Pause + pauseSpread,
		}
	}
	if !g.hasArea() {
		area := cmp.Or(s.extent, spatial.Box{Max: spatial.Point{X: n.Width, Y: n.Height}})
		course.Min, course.Max = area.Min, area.Max
	}
	return spatial.Generate(sealed.Key{}, model, &course, g.graph)
}

// grouped takes each node's track from its group's movement. Each of those has all the nodes, so a
// node keeps its random numbers whatever the groups are. Only a trace has just its own.
type grouped struct {
	scenario *Scenario
	parts    []spatial.Movement // by group
}

func (g grouped) Nodes() int { return g.scenario.Network.Nodes }

// find gives a node's movement, and its number there.
func (g grouped) find(node int) (spatial.Movement, int) {
	s, index := g.scenario, g.scenario.GroupOf(node)
	if s.Trace != nil && s.groups[index].ownModel() == "" {
		for _, before := range s.groups[:index] {
			if before.ownModel() != "" {
				node -= before.end - before.first
			}
		}
	}
	return g.parts[index], node
}

func (g grouped) Track(node int) spatial.Track {
	part, number := g.find(node)
	return part.Track(number)
}

// Label names the nodes beside a trace by their group, as in kiosks:0, since the trace may have any number.
func (g grouped) Label(node int) string {
	index := g.scenario.GroupOf(node)
	if own := &g.scenario.groups[index]; g.scenario.Trace != nil && own.ownModel() != "" {
		name := "group" + strconv.Itoa(index+1)
		override(&name, own.Name)
		return name + ":" + strconv.Itoa(node-own.first)
	}
	part, number := g.find(node)
	return part.Label(number)
}

func (g grouped) Area() spatial.Box {
	area := g.parts[0].Area()
	for _, part := range g.parts {
		area = area.Extend(part.Area().Min).Extend(part.Area().Max)
	}
	return area
}
