package trace

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/internal/input/tabular"
)

var streetMap = input.Pattern(`(?i)^\s*((MULTI)?LINESTRING\s*\(|` +
	`\{[^\[]*"(FeatureCollection|(Multi)?LineString)")`)

const isStreetMap = `this is a street map, not a trace; give it as mobility.map, with mobility.model = "map"`

// detectedLines is how many lines of content may show a format's own syntax.
const detectedLines = 1000

// head is the start of a file, in the forms in which formats look for their evidence.
type head struct {
	path, text string
	inFolder   bool
	lines      []string   // the first that are neither empty nor comments
	rows       [][]string // the first of those as words, from the first that is no title
	table      func() tabular.Sample
}

func newHead(in *source) *head {
	h := &head{path: in.text.Path(), text: in.text.Head(), inFolder: in.inFolder}
	h.table = sync.OnceValue(func() tabular.Sample { return tabular.SampleTable(h.text) })
	for line := range strings.Lines(h.text) {
		words := appendFields(nil, line)
		if len(words) == 0 || words[0][0] == '%' {
			continue
		}
		if len(h.rows) < 50 && (h.rows != nil || !isTitle(words)) {
			h.rows = append(h.rows, words)
		}
		if h.lines = append(h.lines, line); len(h.lines) == detectedLines {
			break
		}
	}
	return h
}

// shows tells whether some line has a syntax.
func (h *head) shows(syntax *regexp.Regexp) bool {
	return slices.ContainsFunc(h.lines, syntax.MatchString)
}

// strongest lists the formats that have the strongest evidence.
func (h *head) strongest() (best []*format, most strength) {
	for _, f := range formats {
		if f.evidence == nil || most == certain {
			continue
		}
		switch found := f.evidence(h); {
		case found > most:
			best, most = []*format{f}, found
		case found == most && found > noEvidence:
			best = append(best, f)
		}
	}
	return best, most
}

// detect tells the format from the start of the file.
func detect(in *source, out *builder) (*format, error) {
	h := newHead(in)
	if streetMap().MatchString(h.text) {
		return nil, in.text.ErrorAt(0, isStreetMap)
	}
	best, most := h.strongest()
	switch {
	case most < certain && h.lines == nil:
		return detectBeyond(in, out)
	case most > fitting:
		return best[0], nil
	case strings.Contains(h.text, "randomSeed=") || strings.Contains(h.text, "set val(nn)"):
		return nil, in.text.ErrorAt(0, "this file holds a trace's parameters; "+
			"name the .movements.gz or .ns_movements file beside it")
	}
	if err := missingColumn(in); err != nil && (h.rows == nil || len(h.rows[0]) < 2*plainStride) {
		return nil, err
	}
	switch sample := h.table(); {
	case len(best) > 1:
		return nil, in.text.ErrorAt(sample.LineNumber(), "the rows fit more than one format; set mobility.format to %s",
			describeFormats(best))
	case best != nil:
		if l := best[0].layout; l != nil && l.doubtful != nil && l.doubtful(sample.Rows) {
			out.notef("read as %s, with the columns %s; if they hold something else, name them with mobility.columns",
				best[0].name, l.columns)
		}
		return best[0], nil
	case sample.Width >= 2:
		return nil, unnamedColumns(in, sample.LineNumber(), sample.Width, false)
	}
	if len(h.text) < input.HeadBytes { // A damaged archive may be why there is so little.
		for in.text.Next() {
		}
	}
	return nil, cmp.Or(in.text.Err(), in.text.ErrorAt(0, "cannot tell the format: this is none that mobility.format "+
		"names, and has no rows of numbers; check that it is the right file"))
}

// detectBeyond looks past a head without content, as setdest's closing statistics can make one.
func detectBeyond(in *source, out *builder) (*format, error) {
	for range strings.Count(in.text.Head(), "\n") + 1 {
		in.text.Next()
	}
	if in.text.Err() == nil && in.text.Head() != "" {
		return detect(in, out)
	}
	return nil, cmp.Or(in.text.Err(),
		in.text.ErrorAt(0, "the file is empty; give a mobility trace, a contact trace or a node,x,y table"))
}

func describeFormats(some []*format) string {
	each := make([]string, len(some))
	for i, f := range some {
		if each[i] = f.name; f.layout != nil {
			each[i] += " (" + f.layout.columns + ")"
		}
	}
	return strings.Join(each, " or ")
}

// unnamedColumns refuses a table that fits no format for certain, and names what it could be.
func unnamedColumns(in *source, line, width int, mayBeBonnMotion bool) error {
	examples := `"x,y"`
	switch rest := strings.Repeat(",_", min(max(width-4, 0), 8)); {
	case width == 3:
		examples = `"node,x,y" or "x,y,z" (fixed nodes), "time,x,y" (one node) or "time,a,b" (contacts)`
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
	return in.text.ErrorAt(line, "cannot tell what the %d columns hold; "+
		"name them in their order with mobility.columns, as in %s%s", width, examples, others)
}

// isTitle tells a line of prose from a line of numbers, even a damaged one.
func isTitle(words []string) bool {
	numbers := 0
	for _, word := range words {
		if tabular.IsNumber(word) {
			numbers++
		}
	}
	return !tabular.IsNumber(words[0]) && 2*numbers <= len(words)
}
