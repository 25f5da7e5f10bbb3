package streets

import (
	"bytes"
	"strings"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/encoding/wkt"

	"github.com/driftsim/driftsim/internal/input"
)

// wktFormat takes any text, since geometries may stand anywhere in it.
var wktFormat = format{name: "WKT", evidence: func(string) bool { return true }, read: readWKT}

// geometryStart matches a geometry's name and dimensions, if it has them, up to its first position.
// What stands between geometries is skipped, such as the other columns of a table or "SRID=4326;".
var geometryStart = input.Pattern(`(?i)([a-z]*?)\s*(?:zm|z|m)?\s*(\()[\s(]*[-+.\d][-+.,\de]*\s+[-+.\d]`)

// lineName matches the name of a line that has positions.
var lineName = input.Pattern(`(?i)linestring\s*(?:zm|z|m)?\s*(?:\(|$)`)

var srid = input.Pattern(`(?i)SRID=[1-9]\d*`)

func readWKT(text *input.Text, b *builder) error {
	if b.ofPlaces && !geometryName().MatchString(text.Head()) {
		return readPlaceTable(text, b)
	}
	b.toDeclareMercator = "put the line SRID=3857; at the top of the file"
	for _, system := range srid().FindAllString(text.Head(), -1) {
		if err := b.declare(strings.ToUpper(system)); err != nil {
			return err
		}
	}
	switch header, err := b.geometryHeader(text); {
	case err != nil:
		return err
	case header != nil:
		return readGeometryTable(text, header, b)
	}
	content, err := readWhole(text)
	if err != nil {
		return err
	}
	geometries, line, problem := scanWKT(content)
	if problem != "" {
		return b.errorAt(line, "%s", problem)
	}
	b.add(geometries, openToAll)
	return nil
}

var geometryName = input.Pattern(`(?i)(POINT|LINESTRING|POLYGON)\s*[ZM]*\s*\([\s(]*[-+.\d]+\s`)

var geometryCell = input.Pattern(`(?i)^(SRID=\d+;)?` +
	`((MULTI)?(LINESTRING|POINT|POLYGON)|GEOMETRYCOLLECTION)\s*[ZM]*\s*(\(|EMPTY)`)

// scanWKT finds the geometries in a text, or says what is wrong on which line.
func scanWKT(content []byte) (all orb.Collection, line int, problem string) {
	// Text pasted from a page has no-break spaces.
	content = bytes.ReplaceAll(content, []byte("\u00a0"), []byte(" "))
	for done := 0; ; {
		rest := content[done:]
		match := geometryStart().FindSubmatchIndex(rest)
		skipped := rest
		if match != nil {
			skipped = rest[:match[0]]
		}
		if name := lineName().FindIndex(skipped); name != nil {
			return nil, lineAt(content, done+name[0]), malformedLine
		}
		if match == nil {
			return all, 0, ""
		}
		name, open := strings.ToUpper(string(rest[match[2]:match[3]])), done+match[4]
		length := bracketed(content[open:])
		if length < 0 {
			return nil, lineAt(content, open), "a bracket that opens here is never closed: is the file truncated?"
		}
		geometry, problem := parseWKT(name, string(content[open:open+length]))
		if problem != "" {
			return nil, lineAt(content, open), problem
		}
		all, done = append(all, geometry), open+length
	}
}

// parseWKT reads one geometry, or says what is wrong with it.
func parseWKT(name, body string) (_ orb.Geometry, problem string) {
	switch name {
	case "POLYGON", "MULTIPOLYGON":
		return orb.Polygon{}, ""
	case "POINT", "MULTIPOINT":
		// A map does not need its points, so malformed ones count as none.
		positions := strings.NewReplacer("(", "", ")", "").Replace(flatten(body))
		points, _ := wkt.UnmarshalLineString("LINESTRING(" + positions + ")")
		return orb.MultiPoint(points), ""
	case "LINESTRING", "MULTILINESTRING":
		geometry, err := wkt.Unmarshal(name + flatten(body))
		if err != nil || !new(builder).add(geometry, openToAll) {
			return nil, malformedLine
		}
		return geometry, ""
	}
	return nil, "the geometry " + input.Quote(name) + " is not read; streets are LINESTRING or MULTILINESTRING"
}

const malformedLine = "this line string cannot be read; write LINESTRING (x y, x y, ...) with decimal points"

// bracketed is the length of the text up to the bracket that closes its first, or -1.
func bracketed(text []byte) int {
	depth := 0
	for i, c := range text {
		switch c {
		case '(':
			depth++
		case ')':
			if depth--; depth == 0 {
				return i + 1
			}
		}
	}
	return -1
}

// flatten writes positions as orb takes them: x and y alone, one space apart.
// All must have as many numbers as the first, or a forgotten comma would lose a position.
func flatten(body string) string {
	var flat strings.Builder
	dimensions := 0
	for body != "" {
		end := strings.IndexAny(body, "(),")
		fields := strings.Fields(body[:end])
		if dimensions == 0 {
			dimensions = len(fields)
		}
		if len(fields) == dimensions && (dimensions == 3 || dimensions == 4) {
			fields = fields[:2]
		} else if len(fields) > 0 && len(fields) != dimensions {
			return "?"
		}
		flat.WriteString(strings.Join(fields, " "))
		flat.WriteByte(body[end])
		body = body[end+1:]
	}
	return flat.String()
}
