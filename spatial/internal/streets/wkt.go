package streets

import (
	"bytes"
	"regexp"
	"strings"

	"github.com/paulmach/orb/encoding/wkt"

	"github.com/driftsim/driftsim/internal/input"
)

// wktFormat takes any text, since geometries may stand anywhere in it.
var wktFormat = format{name: "WKT with line strings", evidence: func(string) bool { return true }, read: readWKT}

// geometryStart matches a geometry's name and dimensions, if it has them, up to its first position.
// What stands between geometries is skipped, such as the other columns of a table or "SRID=4326;".
var geometryStart = regexp.MustCompile(`(?i)([a-z]*?)\s*(?:zm|z|m)?\s*(\()[\s(]*[-+.\d][-+.,\de]*\s+[-+.\d]`)

// lineName matches the name of a line that has positions.
var lineName = regexp.MustCompile(`(?i)linestring\s*(?:zm|z|m)?\s*(?:\(|$)`)

func readWKT(text *input.Text, b *builder) error {
	content, err := readWhole(text)
	if err != nil {
		return err
	}
	// Text pasted from a page has no-break spaces.
	content = bytes.ReplaceAll(content, []byte("\u00a0"), []byte(" "))
	for done := 0; ; {
		rest := content[done:]
		match := geometryStart.FindSubmatchIndex(rest)
		skipped := rest
		if match != nil {
			skipped = rest[:match[0]]
		}
		if name := lineName.FindIndex(skipped); name != nil {
			return b.errorAt(lineAt(content, done+name[0]), "%s", malformedLine)
		}
		if match == nil {
			return nil
		}
		name, open := strings.ToUpper(string(rest[match[2]:match[3]])), done+match[4]
		length := bracketed(content[open:])
		if length < 0 {
			return b.errorAt(lineAt(content, open), "a bracket that opens here is never closed: is the file truncated?")
		}
		if problem := addWKT(b, name, string(content[open:open+length])); problem != "" {
			return b.errorAt(lineAt(content, open), "%s", problem)
		}
		done = open + length
	}
}

const malformedLine = "this line string cannot be read; write LINESTRING (x y, x y, ...) with decimal points"

// addWKT adds one geometry, or says what is wrong with it.
func addWKT(b *builder, name, body string) (problem string) {
	switch name {
	case "POINT", "MULTIPOINT", "POLYGON", "MULTIPOLYGON":
		b.ignored++
		return ""
	case "LINESTRING", "MULTILINESTRING":
		if geometry, err := wkt.Unmarshal(name + flatten(body)); err != nil || !b.add(geometry, everyone) {
			return malformedLine
		}
		return ""
	}
	return "the geometry " + input.Quote(name) + " is not read; streets are LINESTRING or MULTILINESTRING"
}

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
