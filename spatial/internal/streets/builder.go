package streets

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"

	"github.com/paulmach/orb"

	"github.com/driftsim/driftsim/internal/input"
)

// builder collects the streets of one file, in the file's own coordinates.
type builder struct {
	path    string
	file    int // its index among the map's files
	streets []street
	notes   []string
	unit    unit
	tagged  bool // the file says what kinds of street they are
	ignored int  // geometries that are not lines
}

func (b *builder) errorAt(line int, format string, args ...any) error {
	return input.ErrorAt(b.path, line, format, args...)
}

func (b *builder) notef(format string, args ...any) {
	b.notes = append(b.notes, filepath.Base(b.path)+": "+fmt.Sprintf(format, args...))
}

// add keeps the lines of a geometry. It is false if a coordinate cannot be one.
func (b *builder) add(geometry orb.Geometry, allowed access) bool {
	switch g := geometry.(type) {
	case orb.LineString:
		if slices.ContainsFunc(g, outOfBounds) {
			return false
		}
		if len(g) > 1 {
			b.streets = append(b.streets, street{g, b.file, allowed})
		}
	case orb.MultiLineString:
		return !slices.ContainsFunc(g, func(line orb.LineString) bool { return !b.add(line, allowed) })
	case orb.Collection:
		return !slices.ContainsFunc(g, func(part orb.Geometry) bool { return !b.add(part, allowed) })
	default:
		b.ignored++
	}
	return true
}

// outOfBounds holds for NaN too.
func outOfBounds(p orb.Point) bool {
	return !(math.Abs(p[0]) <= largestCoordinate && math.Abs(p[1]) <= largestCoordinate)
}
