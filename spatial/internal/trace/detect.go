package trace

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/internal/input/tabular"
)

var (
	ns2Command = regexp.MustCompile(`(?i)^\W*\$(\w+\s+at\s|god_?\s|\w+(\(.*\))?\s+(set\s+[XYZ]_|setdest)\s)`)
	streetMap  = regexp.MustCompile(`(?i)^\s*((MULTI)?LINESTRING\s*\(|` +
		`\{[^\[]*"(FeatureCollection|(Multi)?LineString)")`)
)

const isStreetMap = `this is a street map, not a trace; give it as mobility.map, with mobility.model = "map"`

// detectedLines is how many lines of content may show a format's own syntax.
const detectedLines = 1000

// detect tells the format from the start of the file. It leaves the choice within a family (2D or
// 3D, SUMO or GPX, the kinds of table with a header) to the family's reader.
func (r *reader) detect() (string, error) {
	head := r.text.Head()
	switch {
	case strings.HasPrefix(strings.TrimSpace(head), "<"):
		return formatSUMO, nil
	case streetMap.MatchString(head):
		return "", r.errorAt(0, isStreetMap)
	case isGeoLife(head):
		return formatGeoLife, nil
	}
	var rows [][]string // from the first that starts with a number
	content := 0
	for line := range strings.Lines(head) {
		if strings.HasPrefix(line, nodesComment) {
			return formatConnections, nil
		}
		words := appendFields(nil, line)
		if len(words) == 0 || words[0][0] == '%' {
			continue
		}
		switch {
		case ns2Command.MatchString(line):
			return formatNS2, nil
		case ns3Line.MatchString(line):
			return formatNS3, nil
		case connectionEvent.MatchString(line):
			return formatConnections, nil
		case len(rows) < 50 && (rows != nil || !isTitle(words)):
			rows = append(rows, words)
		}
		if content++; content == detectedLines {
			break
		}
	}
	if content == 0 {
		return r.detectBeyond(head)
	}
	return r.detectNumbers(head, rows)
}

// detectBeyond looks past a head without content, as setdest's closing statistics can make one.
func (r *reader) detectBeyond(head string) (string, error) {
	for range strings.Count(head, "\n") + 1 {
		r.text.Next()
	}
	switch {
	case r.text.Err() != nil:
		return "", r.text.Err()
	case r.text.Head() != "":
		return r.detect()
	}
	return "", r.errorAt(0, "the file is empty; give a mobility trace, a contact trace or a node,x,y table")
}

// detectNumbers tells apart the formats that have no syntax of their own.
func (r *reader) detectNumbers(head string, rows [][]string) (string, error) {
	_, hasHeader := findHeader(head)
	switch {
	case rows != nil && isBonnMotionName(r.path):
		return formatBonnMotion, nil
	case rows != nil && looksLikeONE(rows):
		return formatONE, nil
	case hasHeader:
		return formatCSV, nil
	case rows != nil && (strings.HasPrefix(head, "#3D") || bonnParamsPath(r.path) != ""):
		return formatBonnMotion, nil
	case strings.Contains(head, "randomSeed=") || strings.Contains(head, "set val(nn)"):
		return "", r.errorAt(0, "this file holds a trace's parameters; "+
			"name the .movements.gz or .ns_movements file beside it")
	}
	if err := r.missingColumn(head); err != nil && (rows == nil || len(rows[0]) < 2*plainStride) {
		return "", err
	}
	sample := tabular.SampleTable(head)
	fitting := r.fittingLayouts(sample)
	switch {
	case len(fitting) == 1:
		r.noteGuess(fitting[0], sample.Rows)
		return fitting[0].format, nil
	case len(fitting) > 1:
		return "", r.errorAt(sample.LineNumber(), "the rows fit more than one format; set mobility.format to %s",
			describeLayouts(fitting))
	case rows != nil && len(rows[0]) >= plainStride && !hasTextColumn(rows):
		return formatBonnMotion, nil // whose reader looks for evidence in the whole file
	case sample.Width >= 2:
		return "", r.unnamedColumns(sample.LineNumber(), sample.Width, false)
	}
	if len(head) < input.HeadBytes { // a damaged archive may be why there is so little
		for r.text.Next() {
		}
	}
	if err := r.text.Err(); err != nil {
		return "", err
	}
	return "", r.errorAt(0, "cannot tell the format: this is none that mobility.format names, "+
		"and has no rows of numbers; check that it is the right file")
}

// hasTextColumn holds if some column has words in several rows. One alone may be a damaged number.
func hasTextColumn(rows [][]string) bool {
	for i := range rows[0] {
		words := 0
		for _, row := range rows {
			if i < len(row) && !isNumber(row[i]) && !isMissing(row[i]) {
				words++
			}
		}
		if words > 1 {
			return true
		}
	}
	return false
}

// unnamedColumns refuses a table that fits no format for certain, and names what it could be.
func (r *reader) unnamedColumns(line, width int, mayBeBonnMotion bool) error {
	examples := `"x,y"`
	switch rest := strings.Repeat(",_", min(max(width-4, 0), 8)); {
	case width == 3:
		examples = `"node,x,y" (fixed nodes), "time,x,y" (one node) or "time,a,b" (contacts)`
	case width > 3:
		examples = fmt.Sprintf(`"time,node,x,y%s", "node,time,lat,lon%[1]s" or "a,b,start,end%[1]s" (contacts)`, rest)
	}
	others := ""
	if mayBeBonnMotion {
		others = "; or, if each line is one node's waypoints, set mobility.format to bonnmotion"
		if width%plainStride != 0 {
			others += "3d"
		}
	}
	return r.errorAt(line, "cannot tell what the %d columns hold; "+
		"name them in their order with mobility.columns, as in %s%s", width, examples, others)
}

// isTitle tells a line of prose from a line of numbers, even a damaged one.
func isTitle(words []string) bool {
	numbers := 0
	for _, word := range words {
		if isNumber(word) {
			numbers++
		}
	}
	return !isNumber(words[0]) && 2*numbers <= len(words)
}

var numeric = regexp.MustCompile(`^[-+−]?[\d.,]*\d\.?([eE][-+]?\d+)?$`)

func isNumber(word string) bool { return numeric.MatchString(word) }
