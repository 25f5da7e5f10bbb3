package streets

import (
	"cmp"
	"fmt"
	"math"
	"path/filepath"
	"slices"

	"github.com/paulmach/orb"

	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/internal/input/tabular"
	"github.com/driftsim/driftsim/spatial/internal/earth"
	"github.com/driftsim/driftsim/spatial/internal/motion"
)

// largestCoordinate keeps distances finite and millimetres exact.
const largestCoordinate = 1e9

// request says how a file is to be read.
type request struct {
	encoding string
	names    tabular.Names
	// ofPlaces asks for all points and lines, and not for the streets. Then global tells whether they belong on the globe.
	ofPlaces, global bool
}

// builder collects what one file holds, in the file's own coordinates.
type builder struct {
	request
	path    string
	file    int // its index among the map's files
	streets []street
	points  []motion.Point // those that stand alone, in no street
	notes   []string

	usual             earth.System // what files of this format mostly have
	declared          string       // the coordinate system that the file names, if any
	tagged            bool         // the file says what kinds of street they are
	ignored           int          // geometries that are not lines
	closed            int          // ways tagged highway that nobody may use
	named             bool         // the names of columns were put to use
	toDeclareMercator string       // how a file of this format says that it is in Web Mercator
}

func (b *builder) errorAt(line int, format string, args ...any) error {
	return input.ErrorAt(b.path, line, format, args...)
}

func (b *builder) notef(format string, args ...any) {
	b.notes = append(b.notes, filepath.Base(b.path)+": "+fmt.Sprintf(format, args...))
}

func (b *builder) noteAll(notes []string) {
	for _, note := range notes {
		b.notef("%s", note)
	}
}

// declare takes the coordinate system of some geometry, if it names one. All of a file must have the same.
func (b *builder) declare(name string) error {
	if b.declared = cmp.Or(b.declared, name); name == "" || name == b.declared {
		return nil
	}
	if earth.SystemNamed(name) == earth.Degrees && earth.SystemNamed(b.declared) == earth.Degrees {
		return nil
	}
	return b.errorAt(0, "the file has geometries in both %s and %s; export all in one coordinate system",
		input.Quote(b.declared), input.Quote(name))
}

// addLine keeps a street. It is false if a coordinate cannot be one.
func (b *builder) addLine(points []motion.Point, r rules) bool {
	switch {
	case slices.ContainsFunc(points, outOfBounds):
		return false
	case r.access == 0:
		b.closed++
	case len(points) == 1:
		b.points = append(b.points, points[0])
	case len(points) > 1:
		b.streets = append(b.streets, street{points, b.file, r})
	}
	return true
}

// add is addLine for the lines of any geometry.
func (b *builder) add(geometry orb.Geometry, r rules) bool {
	switch g := geometry.(type) {
	case orb.LineString:
		return b.addLine(toPoints(g), r)
	case orb.MultiLineString:
		return !slices.ContainsFunc(g, func(line orb.LineString) bool { return !b.add(line, r) })
	case orb.Collection:
		return !slices.ContainsFunc(g, func(part orb.Geometry) bool { return !b.add(part, r) })
	case orb.MultiPoint:
		b.points = append(b.points, slices.DeleteFunc(toPoints(g), outOfBounds)...)
	}
	b.ignored++
	return true
}

func toPoints(line []orb.Point) []motion.Point {
	points := make([]motion.Point, len(line))
	for i, p := range line {
		points[i] = motion.Point{X: p[0], Y: p[1]}
	}
	return points
}

// outOfBounds holds for NaN too.
func outOfBounds(p motion.Point) bool {
	return !(math.Abs(p.X) <= largestCoordinate && math.Abs(p.Y) <= largestCoordinate)
}

// feature is a geometry, which may be nil, with its properties.
type feature struct {
	geometry orb.Geometry
	tags     tags
}

// addFeatures takes every line for a street, unless the features carry OpenStreetMap's tags:
// such an export has rivers and railways too.
func (b *builder) addFeatures(features []feature) error {
	some := func(holds func(tags) bool) bool {
		return !b.ofPlaces && slices.ContainsFunc(features, func(f feature) bool { return holds(f.tags) })
	}
	if !some(tags.isStreet) && some(tags.isGeofabrikRoad) {
		b.notef("fclass is read as OpenStreetMap's highway, as in Geofabrik's shapefiles")
		for _, f := range features {
			f.tags.fromGeofabrik()
		}
	}
	b.tagged = some(tags.isStreet)
	untagged := 0
	for i, f := range features {
		r := f.tags.rules()
		if !b.tagged {
			r.access = everyone
		}
		switch {
		case f.geometry == nil:
		case b.tagged && !f.tags.isStreet():
			untagged++
		case !b.add(f.geometry, r):
			return b.errorAt(0, "feature %d has a coordinate beyond %g; correct or remove it", i+1, largestCoordinate)
		}
	}
	if untagged > 0 {
		b.notef("left out what the property highway does not mark as a street (%d of %d features)",
			untagged, len(features))
	}
	return nil
}
