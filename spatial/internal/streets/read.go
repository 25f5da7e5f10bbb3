// Package streets reads street maps, and finds shortest paths on them.
package streets

import (
	"cmp"
	"fmt"
	"iter"
	"math"
	"path/filepath"

	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/spatial/internal/earth"
	"github.com/driftsim/driftsim/spatial/internal/motion"
)

// largestTown is the diagonal, in degrees, beyond which x and y are hardly longitude and latitude.
const largestTown = 3

// farFromTheEquator is the y beyond which Mercator's scale is off by over 1 %.
const farFromTheEquator = 900_000

// Options settle what a file leaves open, as the keys of [mobility] do.
type Options struct {
	// Coordinates is "metres", "degrees", or empty to tell from the file.
	Coordinates string
	Encoding    string
	Columns     string
}

// Map is the streets of some files, in metres from their south-west corner.
type Map struct {
	// Notes says what was guessed or left out.
	Notes []string
	// Area holds all streets.
	Area motion.Box

	paths   []string
	options Options
	streets []street
	tagged  bool         // some file says what kinds of street they are
	system  earth.System // of the first file
	// toMetres places an unprojected point of the files on the map.
	toMetres func(motion.Point) motion.Point
}

// street is one line of a file, of two points or more.
type street struct {
	points []motion.Point
	file   int
	rules
}

// Read reads maps in any of the formats, and overlays them.
func Read(paths []string, options Options) (*Map, error) {
	m := &Map{paths: paths, options: options}
	names, err := mapVocabulary.Parse(options.Columns)
	if err != nil {
		return nil, err
	}
	for file, path := range paths {
		b, err := readFile(path, request{encoding: options.Encoding, names: names})
		if err != nil {
			return nil, err
		}
		system, err := b.finish(options.Coordinates)
		if err != nil {
			return nil, err
		}
		if m.system = cmp.Or(m.system, system); system.IsGlobal() != m.system.IsGlobal() {
			return nil, b.errorAt(0, "one of this file and %s is in degrees or Mercator, the other in metres; "+
				"export both in the same coordinates", filepath.Base(paths[0]))
		}
		for _, s := range b.streets {
			s.file = file
			m.streets = append(m.streets, s)
		}
		m.Notes, m.tagged = append(m.Notes, b.notes...), m.tagged || b.tagged
	}
	m.project()
	return m, nil
}

// IsReal tells whether the map is on the globe, or has OpenStreetMap's tags.
func (m *Map) IsReal() bool { return m.system.IsGlobal() || m.tagged }

// finish checks a file of streets as a whole, and unprojects it.
func (b *builder) finish(coordinates string) (earth.System, error) {
	switch {
	case b.streets == nil && b.closed > 0:
		return 0, b.errorAt(0, "all %d streets of the file are closed, or not built; give another map", b.closed)
	case b.streets == nil:
		return 0, b.errorAt(0, "the file holds no streets; give lines, or ways tagged highway, in one of these: %s",
			formatNames())
	}
	if b.ignored > 0 {
		b.notef("only lines are streets, so the points and polygons (%d) are left out", b.ignored)
	}
	if b.closed > 0 {
		b.notef("left out the ways that are closed to all, disused, not built or no streets (%d)", b.closed)
	}
	system, err := b.chooseSystem(coordinates)
	if err != nil {
		return 0, err
	}
	move(b.streets, system.Unproject)
	if box := bound(b.streets); system.IsGlobal() && !isOnGlobe(box) {
		return 0, b.errorAt(0, "x runs from %g to %g and y from %g to %g, which are not longitude and latitude; "+
			"if they are metres, set mobility.coordinates to metres", box.Min.X, box.Max.X, box.Min.Y, box.Max.Y)
	}
	return system, nil
}

// declaredSystem is Unknown if the file names none. The user's word settles one that is not known.
func (b *builder) declaredSystem(chosen earth.System) (earth.System, error) {
	system := earth.SystemNamed(b.declared)
	if b.declared != "" && cmp.Or(system, chosen) == earth.Unknown {
		return 0, b.errorAt(0, "the coordinate system %s is not known; convert the file, as with: ogr2ogr -t_srs "+
			"EPSG:4326 map.geojson FILE; or, if its unit is a metre on the ground, set mobility.coordinates to metres",
			input.Quote(b.declared))
	}
	return system, nil
}

var systemsByKey = map[string]earth.System{"metres": earth.Metres, "degrees": earth.Degrees}

// chooseSystem decides what one file's coordinates are, and says so if that is a guess.
func (b *builder) chooseSystem(coordinates string) (earth.System, error) {
	chosen := systemsByKey[coordinates]
	declared, err := b.declaredSystem(chosen)
	box := bound(b.streets)
	onGlobe := isOnGlobe(box)
	townSized := box.Min.Distance(box.Max) < largestTown
	switch {
	case err != nil:
		return 0, err
	case declared == earth.Degrees && !onGlobe && chosen == earth.Metres:
		return chosen, nil // The file is wrong about itself.
	case declared != earth.Unknown:
		if chosen != earth.Unknown && chosen != declared {
			b.notef("the file says that it is in %s, so mobility.coordinates does not apply", input.Quote(b.declared))
		}
		return declared, nil
	case chosen != earth.Unknown:
		return chosen, nil
	case b.toDeclareMercator != "" && max(-box.Min.Y, box.Max.Y) > farFromTheEquator:
		b.notef("the file names no coordinate system, so it is read as metres; if it is in Web Mercator, which would "+
			"make it too large, %s; if not, set mobility.coordinates to metres", b.toDeclareMercator)
	case b.usual == earth.Degrees && !onGlobe:
		b.notef("the coordinates are not longitude and latitude, so they are read as metres")
	case b.usual == earth.Degrees && !townSized:
		return 0, b.errorAt(0, "in degrees, as this format has them, the map would be over 300 km across; "+
			"set mobility.coordinates to metres or degrees")
	case b.usual != earth.Degrees && onGlobe && townSized:
		b.notef("the coordinates are read as longitude and latitude; " +
			"if they are not, set mobility.coordinates to metres")
	}
	if onGlobe && townSized {
		return earth.Degrees, nil
	}
	return earth.Metres, nil
}

func isOnGlobe(box motion.Box) bool { return earth.OnGlobe(box.Min) && earth.OnGlobe(box.Max) }

func allPoints(streets []street) iter.Seq[motion.Point] {
	return func(yield func(motion.Point) bool) {
		for _, s := range streets {
			for _, p := range s.points {
				if !yield(p) {
					return
				}
			}
		}
	}
}

func bound(streets []street) motion.Box {
	box := motion.Box{Min: streets[0].points[0], Max: streets[0].points[0]}
	for p := range allPoints(streets) {
		box = box.Extend(p)
	}
	return box
}

func move(streets []street, to func(motion.Point) motion.Point) {
	for _, s := range streets {
		for i, p := range s.points {
			s.points[i] = to(p)
		}
	}
}

// project moves the south-west corner to (0, 0), and turns degrees into metres.
// Points are rounded to a millimetre, so that ends which a program wrote twice meet.
func (m *Map) project() {
	corner := bound(m.streets).Min
	exact := func(p motion.Point) motion.Point { return motion.Point{X: p.X - corner.X, Y: p.Y - corner.Y} }
	if m.system.IsGlobal() {
		globe := earth.Fit(allPoints(m.streets))
		if exact = globe.Metres; globe.Distortion() > 0.02 {
			m.Notes = append(m.Notes, fmt.Sprintf("%s: the map is so large that east-west distances are off by up "+
				"to %.0f%%; cut out a part", m.names(), 100*globe.Distortion()))
		}
	}
	m.toMetres = func(p motion.Point) motion.Point {
		p = exact(p)
		return motion.Point{X: math.Round(p.X*1000) / 1000, Y: math.Round(p.Y*1000) / 1000}
	}
	move(m.streets, m.toMetres)
	m.Area = bound(m.streets)
}
