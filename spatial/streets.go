package spatial

import (
	"github.com/driftsim/driftsim/internal/sealed"
	"github.com/driftsim/driftsim/internal/synthetic"
	"github.com/driftsim/driftsim/spatial/internal/earth"
	"github.com/driftsim/driftsim/spatial/internal/mobility"
	"github.com/driftsim/driftsim/spatial/internal/motion"
	"github.com/driftsim/driftsim/spatial/internal/streets"
	"github.com/driftsim/driftsim/spatial/internal/trace"
)

// StreetMap is the streets of some files. Only the simulator's other layers can get one.
type StreetMap struct{ read *streets.Map }

// StreetGraph is the connected streets that some nodes move on.
type StreetGraph = streets.Graph

// ReadStreets reads the files of mobility.map, and says what it guessed or left out.
func ReadStreets(_ sealed.Key, paths []string, coordinates, encoding, columns string) (*StreetMap, []string, error) {
	read, err := streets.Read(paths, streets.Options{Coordinates: coordinates, Encoding: encoding, Columns: columns})
	if err != nil {
		return nil, nil, err
	}
	return &StreetMap{read}, read.Notes, nil
}

// Graph joins some of the streets, within the course's area if that is not zero. It is nil if there are none.
func (m *StreetMap) Graph(_ sealed.Key, choice synthetic.Streets, c *synthetic.Course[Point]) *StreetGraph {
	return m.read.Graph(streets.Choice{
		Mode: choice.Mode, Files: choice.Files, ByPoints: choice.ByPoints, OneWay: choice.OneWay,
		Area: motion.Area{Box: Box{Min: c.Min, Max: c.Max}, Round: c.Round},
	})
}

// Area holds all streets.
func (m *StreetMap) Area(sealed.Key) Box { return m.read.Area }

// IsReal tells whether the map is on the globe, or has OpenStreetMap's tags.
func (m *StreetMap) IsReal(sealed.Key) bool { return m.read.IsReal() }

// FrameOf is the coordinates in which a scenario gives places: those of its map or its trace, or else metres.
func FrameOf(_ sealed.Key, m *StreetMap, t *Trace) streets.Frame {
	switch {
	case m != nil:
		return m.read.Frame()
	case t != nil && t.InDegrees():
		return streets.Frame{System: earth.Degrees, ToMetres: trace.GlobeOf(t).Metres}
	}
	return streets.Frame{System: earth.Metres, ToMetres: func(p Point) Point { return p }}
}

// Generate makes the synthetic movement of one group. The graph is nil unless it keeps to streets.
func Generate(_ sealed.Key, model synthetic.Model, course *synthetic.Course[Point], graph *StreetGraph) Movement {
	return mobility.Follow(model, course, graph)
}
