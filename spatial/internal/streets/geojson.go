package streets

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/paulmach/orb"

	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/spatial/internal/earth"
)

var geoJSONFormat = format{
	name: "GeoJSON", read: readGeoJSON,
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
	CRS         *geoObject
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
	b.usual = earth.Degrees
	b.toDeclareMercator = `add "crs": {"type": "name", "properties": {"name": "EPSG:3857"}}, after its first {`
	var features []feature
	for decoder := json.NewDecoder(bytes.NewReader(content)); ; {
		var object json.RawMessage
		switch err := decoder.Decode(&object); {
		case errors.Is(err, io.EOF):
			return b.addFeatures(features)
		case err != nil:
			return b.explainJSON(content, err)
		}
		more, err := parseFeatures(b, object)
		if input.IsError(err) {
			return err
		} else if err != nil {
			line := lineAt(content, int(decoder.InputOffset())-len(object))
			return b.errorAt(line, "this JSON is not GeoJSON (%v); export the map as GeoJSON", err)
		}
		features = append(features, more...)
	}
}

func (b *builder) explainJSON(content []byte, err error) error {
	var syntax *json.SyntaxError
	switch {
	case errors.As(err, &syntax):
		return b.errorAt(lineAt(content, int(syntax.Offset)), "malformed JSON: %v; correct it, or export it again", err)
	case errors.Is(err, io.ErrUnexpectedEOF):
		return b.errorAt(lineAt(content, len(content)), "the file is truncated; copy or export it again")
	}
	return b.errorAt(0, "the JSON has an unexpected value (%v); export the map again", err)
}

func parseFeatures(b *builder, text []byte) (features []feature, err error) {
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
		next := feature{tags: o.tags()}
		// PostGIS declares the system in each geometry.
		if err := b.declare(cmp.Or(o.Geometry.system(), o.system(), root.system())); err != nil {
			return nil, err
		}
		if o.Geometry != nil {
			if next.geometry, err = o.Geometry.parse(); err != nil {
				return nil, err
			}
		}
		features = append(features, next)
	}
	return features, nil
}

// tags has the properties, each as its text.
func (o *geoObject) tags() tags {
	var properties map[string]json.RawMessage
	_ = json.Unmarshal(o.Properties, &properties) // An object may have none.
	t := tags{}
	for name, value := range properties {
		var text string
		if json.Unmarshal(value, &text) != nil {
			text = string(value)
		}
		t[strings.ToLower(name)] = text
	}
	var nested tags
	_ = json.Unmarshal(properties["tags"], &nested) // Only some exports, such as osmtogeojson's, nest them.
	maps.Copy(t, nested)
	return t.unfold()
}

// system names the coordinate system, as GeoJSON did until 2016 and GDAL still does.
func (o *geoObject) system() string {
	if o == nil || o.CRS == nil {
		return ""
	}
	t := o.CRS.tags()
	return cmp.Or(t["name"], t["code"], t["href"])
}

// parse reads a geometry. Of a polygon, the positions are not needed.
func (o *geoObject) parse() (orb.Geometry, error) {
	var lines [][][]*float64
	switch o.Type {
	case "Polygon", "MultiPolygon":
		return orb.Polygon{}, nil
	case "Point":
		return parsePoints(slices.Concat([]byte("["), o.Coordinates, []byte("]"))), nil
	case "MultiPoint":
		return parsePoints(o.Coordinates), nil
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

// parsePoints gives none if they are malformed, since a map does not need them.
func parsePoints(coordinates []byte) orb.MultiPoint {
	lines := [][][]*float64{nil}
	if json.Unmarshal(coordinates, &lines[0]) == nil {
		if parsed, err := toLines(lines); err == nil {
			return orb.MultiPoint(parsed[0])
		}
	}
	return nil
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
