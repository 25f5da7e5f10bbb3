package scenario

import (
	"time"

	"github.com/driftsim/driftsim/internal/sealed"
	"github.com/driftsim/driftsim/internal/synthetic"
	"github.com/driftsim/driftsim/spatial"
)

// Movement makes the scenario's movement from its seed, or returns its trace.
func (s *Scenario) Movement() spatial.Movement {
	if s.layout != nil {
		return s.layout
	}
	if s.Supplied != nil {
		return s.Supplied
	}
	if s.Mobility.Model == "trace" {
		return s.Trace
	}
	var parts []spatial.Movement
	for i := range s.groups {
		parts = append(parts, s.movementOf(&s.groups[i]))
	}
	if len(parts) == 1 {
		return parts[0]
	}
	return grouped{parts[0], s, parts}
}

// movementOf is the movement that all nodes would have if they were of one group.
func (s *Scenario) movementOf(g *group) spatial.Movement {
	n, m := s.Network, g.mobility(s.Mobility)
	model := synthetic.Model{Seed: s.Seed, Nodes: n.Nodes, Width: n.Width, Height: n.Height}
	switch m.Model {
	case "slaw":
		model.SLAW = &synthetic.SLAWParams{
			Waypoints: m.SLAW.Waypoints, Hurst: m.SLAW.Hurst, DistanceWeight: m.SLAW.DistanceWeight,
			ClusterRange: m.SLAW.ClusterRange, ClusterRatio: m.SLAW.ClusterRatio, WaypointRatio: m.SLAW.WaypointRatio,
			Speed: m.Speed, PauseExponent: m.SLAW.PauseExponent, MinPause: m.SLAW.MinPause, MaxPause: m.SLAW.MaxPause,
			Discard: m.SLAW.Discard,
		}
	case "waypoint", "map":
		pauseSpread := time.Duration(m.PauseSpread * float64(m.Pause))
		model.Waypoint = &synthetic.WaypointParams{
			MinSpeed: m.Speed * (1 - m.SpeedSpread), MaxSpeed: m.Speed * (1 + m.SpeedSpread),
			MinPause: m.Pause - pauseSpread, MaxPause: m.Pause + pauseSpread,
		}
	}
	if g.graph != nil {
		return spatial.OnStreets(sealed.Key{}, g.graph, model)
	}
	return spatial.Generate(sealed.Key{}, model)
}
