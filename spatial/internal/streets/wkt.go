package streets

import (
	"bytes"
	"cmp"
	"strings"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/encoding/wkt"

	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/internal/input/tabular"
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
	b.declared = srid().FindString(text.Head())
	hasHighway := func(h *tabular.Header) bool { return h.Index("highway") >= 0 && !h.HasValues() }
	if header, found := tabular.FindHeader(text.Head(), hasHighway); found {
		return readWKTTable(text, header, b)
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

// readWKTTable reads a table with OpenStreetMap's tags as its columns, as QGIS and GDAL export it.
func readWKTTable(text *input.Text, header *tabular.Header, b *builder) error {
	var features []feature
	table, headings := tabular.NewTable(text, header, tabular.Names{}), header.Headings()
	for table.Next() {
		f := feature{tags: tags{}}
		for i, heading := range headings {
			cell := strings.ReplaceAll(table.Cell(tabular.Field{Index: i}), "\u00a0", " ")
			if f.tags[strings.ToLower(heading)] = cell; !geometryCell().MatchString(cell) {
				continue
			}
			geometries, _, problem := scanWKT([]byte(cell))
			if f.geometry = geometries; problem != "" {
				return table.Errorf("%s", problem)
			}
		}
		if f.tags.unfold(); f.geometry == nil && f.tags.isStreet() {
			return table.Errorf("the street has no geometry; write LINESTRING (x y, x y, ...), or remove the row")
		}
		features = append(features, f)
	}
	return cmp.Or(table.Err(), b.addFeatures(features))
}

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
