package streets

import (
	"cmp"
	"math"

	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/spatial/internal/earth"
	"github.com/driftsim/driftsim/spatial/internal/motion"
)

// Frame is the coordinates in which users give places: those of a map, of a trace, or plain metres.
type Frame struct {
	System   earth.System
	Encoding string
	// ToMetres takes an unprojected point to the coordinates of the run.
	ToMetres func(motion.Point) motion.Point
}

// Frame is the coordinates of the map's first file.
func (m *Map) Frame() Frame { return Frame{m.system, m.options.Encoding, m.toMetres} }

// Locate converts a point to the coordinates of the run. It is false if the point cannot be one of the frame.
func (f Frame) Locate(p motion.Point) (motion.Point, bool) {
	p = f.System.Unproject(p)
	return f.ToMetres(p), !outOfBounds(p) && (!f.System.IsGlobal() || earth.OnGlobe(p))
}

// Read gives the lines of a file in any format of maps, and the points that stand alone. It also takes a table of
// places, whose columns the user may have named. A file that names no coordinate system is in the frame's.
func (f Frame) Read(path, columns string) (lines [][]motion.Point, points []motion.Point, notes []string, err error) {
	names, err := placeVocabulary.Parse(columns)
	if err != nil {
		return nil, nil, nil, err
	}
	b, err := readFile(path, request{encoding: f.Encoding, names: names, ofPlaces: true, global: f.System.IsGlobal()})
	if err != nil {
		return nil, nil, nil, err
	}
	for _, s := range b.streets {
		lines = append(lines, s.points)
	}
	return lines, b.points, b.notes, f.locateAll(b, append(lines, b.points))
}

// locateAll converts a file's points where they stand.
func (f Frame) locateAll(b *builder, lines [][]motion.Point) error {
	declared := earth.SystemNamed(b.declared)
	switch {
	case declared.IsGlobal() && !f.System.IsGlobal():
		return b.errorAt(0, "the places are on the globe (%s), but the network is in plain metres; "+
			"give x and y in those metres, or a map or trace in degrees", b.declared)
	case declared == earth.Metres && f.System.IsGlobal():
		return b.errorAt(0, "the file is in %s, and the map or trace is not; export both alike", input.Quote(b.declared))
	}
	f.System = cmp.Or(declared, f.System)
	for _, line := range lines {
		for i, p := range line {
			var possible bool
			if line[i], possible = f.Locate(p); !possible {
				return b.errorAt(0, "(%g, %g) is no longitude and latitude, as the map or trace has them; "+
					"export both alike", p.X, p.Y)
			}
		}
	}
	return nil
}

// Nearest finds the point of the graph that is closest to a place, and the metres between them.
func (g *Graph) Nearest(place motion.Point) (nearest int32, distance float64) {
	distance = math.Inf(1)
	for point, at := range g.Points {
		if d := at.Distance(place); d < distance {
			nearest, distance = int32(point), d
		}
	}
	return nearest, distance
}
