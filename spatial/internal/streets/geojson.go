package streets

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/paulmach/orb"

	"github.com/driftsim/driftsim/internal/input"
)

var geoJSONFormat = format{
	name: "GeoJSON with line strings", read: readGeoJSON,
	evidence: func(head string) bool {
		return strings.HasPrefix(head, "{") || strings.Contains(head, `"coordinates"`) && strings.Contains(head, "{")
	},
}

// geoObject is any object of GeoJSON. The package orb/geojson would link a database driver into every program.
type geoObject struct {
	Type        string
	Features    []*geoObject
	Properties  json.RawMessage
	Geometry    *geoObject
	Geometries  []*geoObject
	Coordinates json.RawMessage
}

// feature is a geometry, which may be nil, with its property highway.
type feature struct {
	geometry orb.Geometry
	highway  string
}

// readGeoJSON reads one object, or several in a row.
func readGeoJSON(text *input.Text, b *builder) error {
	content, err := readWhole(text)
	if err != nil {
		return err
	}
	if !bytes.HasPrefix(bytes.TrimSpace(content), []byte("{")) {
		return b.errorAt(1, "GeoJSON must begin with {; remove the text before that")
	}
	b.unit = usuallyDegrees
	var features []feature
	for decoder := json.NewDecoder(bytes.NewReader(content)); ; {
		var (
			object json.RawMessage
			syntax *json.SyntaxError
		)
		switch err := decoder.Decode(&object); {
		case errors.Is(err, io.EOF):
			return addFeatures(b, features)
		case errors.As(err, &syntax):
			return b.errorAt(lineAt(content, int(syntax.Offset)),
				"malformed JSON: %v; correct it, or export it again", err)
		case err != nil:
			return b.errorAt(lineAt(content, len(content)), "the file is truncated; copy or export it again")
		}
		more, err := parseFeatures(object)
		if err != nil {
			line := lineAt(content, int(decoder.InputOffset())-len(object))
			return b.errorAt(line, "this JSON is not GeoJSON (%v); export the map as GeoJSON", err)
		}
		features = append(features, more...)
	}
}

func parseFeatures(text []byte) (features []feature, err error) {
	var root geoObject
	if err := json.Unmarshal(text, &root); err != nil {
		return nil, err
	}
	objects := []*geoObject{{Geometry: &root}}
	switch root.Type {
	case "FeatureCollection":
		objects = slices.DeleteFunc(root.Features, func(o *geoObject) bool { return o == nil })
	case "Feature":
		objects[0] = &root
	}
	for _, o := range objects {
		next := feature{highway: o.highway()}
		if o.Geometry != nil {
			if next.geometry, err = o.Geometry.parse(); err != nil {
				return nil, err
			}
		}
		features = append(features, next)
	}
	return features, nil
}

// highway is the property of that name, or empty. OSMnx gives a list where it has joined ways; the first counts.
func (o *geoObject) highway() string {
	var (
		one     struct{ Highway string }
		several struct{ Highway []string }
	)
	switch {
	case json.Unmarshal(o.Properties, &one) == nil:
		return one.Highway
	case json.Unmarshal(o.Properties, &several) == nil && len(several.Highway) > 0:
		return several.Highway[0]
	}
	return ""
}

// parse reads a geometry. Of one that is no line, the positions are not needed.
func (o *geoObject) parse() (orb.Geometry, error) {
	var lines [][][]*float64
	switch o.Type {
	case "Point", "MultiPoint", "Polygon", "MultiPolygon":
		return orb.Point{}, nil
	case "GeometryCollection":
		return parseCollection(o.Geometries)
	case "LineString":
		lines = append(lines, nil)
		if json.Unmarshal(o.Coordinates, &lines[0]) == nil {
			return toLines(lines)
		}
	case "MultiLineString":
		if json.Unmarshal(o.Coordinates, &lines) == nil {
			return toLines(lines)
		}
	default:
		return nil, fmt.Errorf("%s is no type of geometry", input.Quote(o.Type))
	}
	return nil, fmt.Errorf("the coordinates of a %s are malformed", o.Type)
}

func parseCollection(parts []*geoObject) (all orb.Collection, err error) {
	all = make(orb.Collection, len(parts))
	for i, part := range parts {
		if part == nil {
			return nil, errors.New("a geometry is null")
		}
		if all[i], err = part.parse(); err != nil {
			return nil, err
		}
	}
	return all, nil
}

// toLines drops the heights. Decoding straight into orb's points would take a missing number for 0.
func toLines(lines [][][]*float64) (orb.MultiLineString, error) {
	all := make(orb.MultiLineString, len(lines))
	for i, line := range lines {
		for _, position := range line {
			if len(position) < 2 || position[0] == nil || position[1] == nil {
				return nil, errors.New("a position lacks x or y")
			}
			all[i] = append(all[i], orb.Point{*position[0], *position[1]})
		}
	}
	return all, nil
}

// addFeatures takes every line for a street, unless the features carry OpenStreetMap's tags:
// such an export has rivers and railways too.
func addFeatures(b *builder, features []feature) error {
	b.tagged = slices.ContainsFunc(features, func(f feature) bool { return f.highway != "" })
	others := 0
	for i, f := range features {
		allowed := everyone
		if b.tagged {
			allowed = accessTo(f.highway)
		}
		switch {
		case f.geometry == nil:
		case allowed == 0:
			others++
		case !b.add(f.geometry, allowed):
			return b.errorAt(0, "feature %d has a coordinate beyond %g; correct or remove it", i+1, largestCoordinate)
		}
	}
	if others > 0 {
		b.notef("left out what the property highway does not mark as a street (%d of %d features)",
			others, len(features))
	}
	return nil
}
