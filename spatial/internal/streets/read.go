// Package streets reads street maps, and finds shortest paths on them.
package streets

import (
	"math"
	"path/filepath"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geo"
)

const (
	// largestTown is the diagonal, in degrees, beyond which x and y are hardly longitude and latitude.
	largestTown = 3
	// largestCoordinate keeps distances finite and millimetres exact.
	largestCoordinate = 1e9
)

// Options settle what a file leaves open, as the keys of [mobility] do.
type Options struct {
	// Coordinates is "metres", "degrees", or empty to tell from the file.
	Coordinates string
	Encoding    string
}

// Map is the streets of some files, in metres from their south-west corner.
type Map struct {
	// Notes says what was guessed or left out.
	Notes []string

	paths   []string
	streets []street
	tagged  bool // some file says what kinds of street they are
}

// street is one line of a file.
type street struct {
	points orb.LineString
	file   int
	access access
}

// unit is what a format says of its coordinates.
type unit int

const (
	usuallyMetres unit = iota
	usuallyDegrees
	alwaysDegrees
)

// Read reads maps in any of the formats, and overlays them.
func Read(paths []string, options Options) (*Map, error) {
	m := &Map{paths: paths}
	var inDegrees []bool
	for file, path := range paths {
		b := &builder{path: path, file: file}
		if err := b.readFile(options.Encoding); err != nil {
			return nil, err
		}
		if b.streets == nil {
			return nil, b.errorAt(0, "the file holds no streets; give %s", formatNames())
		}
		if b.ignored > 0 {
			b.notef("only lines are streets, so the points and polygons (%d) are left out", b.ignored)
		}
		degrees, err := b.areDegrees(options.Coordinates)
		if err != nil {
			return nil, err
		}
		if inDegrees = append(inDegrees, degrees); degrees != inDegrees[0] {
			return nil, b.errorAt(0, "one of this file and %s is in degrees, the other in metres; "+
				"export both in the same coordinates", filepath.Base(paths[0]))
		}
		m.streets, m.Notes = append(m.streets, b.streets...), append(m.Notes, b.notes...)
		m.tagged = m.tagged || b.tagged
	}
	m.project(inDegrees[0])
	return m, nil
}

func bound(streets []street) orb.Bound {
	box := streets[0].points.Bound()
	for _, s := range streets {
		box = box.Union(s.points.Bound())
	}
	return box
}

// areDegrees decides what one file's coordinates are, and says so if that is a guess.
func (b *builder) areDegrees(chosen string) (bool, error) {
	box := bound(b.streets)
	onGlobe := box.Min[0] >= -180 && box.Max[0] <= 180 && box.Min[1] >= -90 && box.Max[1] <= 90
	townSized := math.Hypot(box.Max[0]-box.Min[0], box.Max[1]-box.Min[1]) < largestTown
	switch {
	case b.unit == alwaysDegrees || chosen == "degrees":
		if !onGlobe {
			return false, b.errorAt(0, "x runs from %g to %g and y from %g to %g, "+
				"which are not longitude and latitude; check the file, and mobility.coordinates if you set it",
				box.Min[0], box.Max[0], box.Min[1], box.Max[1])
		}
		return true, nil
	case chosen == "metres":
		return false, nil
	case b.unit == usuallyDegrees && !onGlobe:
		b.notef("the coordinates are not longitude and latitude, so they are read as metres")
	case b.unit == usuallyDegrees && !townSized:
		return false, b.errorAt(0, "in degrees, as GeoJSON has them, the map would be over 300 km across; "+
			"set mobility.coordinates to metres or degrees")
	case b.unit == usuallyMetres && onGlobe && townSized:
		b.notef("the coordinates are read as longitude and latitude; " +
			"if they are not, set mobility.coordinates to metres")
	}
	return onGlobe && townSized, nil
}

func (m *Map) move(to func(orb.Point) orb.Point) {
	for _, s := range m.streets {
		for i, p := range s.points {
			s.points[i] = to(p)
		}
	}
}

// project moves the south-west corner to (0, 0), and turns degrees into metres by the scales at the
// map's middle. Points are rounded to a millimetre, so that ends which a program wrote twice meet.
func (m *Map) project(degrees bool) {
	box, east, north := bound(m.streets), 1.0, 1.0
	if degrees && box.Max[0]-box.Min[0] > 180 {
		// The map crosses the meridian of 180°.
		m.move(func(p orb.Point) orb.Point { return orb.Point{math.Mod(p[0]+360, 360), p[1]} })
		box = bound(m.streets)
	}
	if degrees {
		north = geo.Distance(orb.Point{}, orb.Point{0, 1})
		east = north * math.Cos(box.Center()[1]*math.Pi/180)
	}
	millimetres := func(metres float64) float64 { return math.Round(metres*1000) / 1000 }
	m.move(func(p orb.Point) orb.Point {
		return orb.Point{millimetres((p[0] - box.Min[0]) * east), millimetres((p[1] - box.Min[1]) * north)}
	})
}
