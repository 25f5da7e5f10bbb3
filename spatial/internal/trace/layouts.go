package trace

import (
	"math"
	"slices"
	"strings"
	"time"

	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/internal/input/tabular"
)

// layout is a published table that has no header.
type layout struct {
	// columns are their names from the left, as mobility.columns would give them.
	columns string
	// width is the number of cells in a row; 0 if that varies.
	width int
	// fits looks for evidence in the first rows, which all have the columns.
	fits func(h *head, rows [][]string) bool
	// doubtful, if not nil, holds for rows that fit but may mean something else, which the user is then told.
	doubtful func(rows [][]string) bool
	// step is how long the data set's contacts last, if a row has only one time.
	step time.Duration
}

func layoutFormat(name string, t traits, l *layout) format {
	return format{name: name, traits: t, layout: l, evidence: l.evidence, read: l.read}
}

func (l *layout) names() []string { return strings.Split(l.columns, ",") }

func (l *layout) evidence(h *head) strength {
	sample := h.table()
	rows := slices.DeleteFunc(slices.Clone(sample.Rows), func(row []string) bool { return len(row) < sample.Width })
	shaped := sample.Width == l.width || l.width == 0 && sample.Width >= len(l.names())
	// A header whose names we do not know is evidence against a layout as common as three numbers.
	vague := sample.Headed() && sample.Width == 3 && !strings.Contains(l.columns, "latlon")
	return fitting.when(shaped && 2*len(rows) > len(sample.Rows) && !vague && l.fits(h, rows))
}

func (l *layout) read(in *source, out *builder) error {
	sample := tabular.SampleTable(in.text.Head())
	if sample.Rows == nil && in.inFolder {
		return nil
	}
	if l.width > 0 && sample.Width > l.width {
		return in.text.ErrorAt(sample.LineNumber(), "the rows have %d cells, but %s has %d; "+
			"name the columns with mobility.columns", sample.Width, out.format, l.width)
	}
	header, err := tabular.HeaderFromLeft(in.text, l.names(), "mobility.format = "+out.format, in.inFolder)
	if err != nil {
		return err
	}
	return readRows(in, out, header)
}

// mostly holds if a test does for most rows: real files have some bad ones.
func mostly(rows [][]string, test func(row []string) bool) bool {
	passed := 0
	for _, row := range rows {
		if test(row) {
			passed++
		}
	}
	return 4*passed >= 3*len(rows) && passed > 0
}

func isWhole(cell string) bool { return tabular.IsWhole(tabular.Value(cell)) }

func isID(cell string) bool { return cell != "" && strings.Trim(cell, "0123456789") == "" }

func isDateAndTime(cell string) bool {
	_, err := input.ParseDate(cell)
	return err == nil && strings.Contains(cell, ":")
}

// onGlobe also holds for a missing fix.
func onGlobe(longitude, latitude string) bool {
	return tabular.IsMissing(longitude) || tabular.IsMissing(latitude) ||
		math.Abs(tabular.Value(longitude)) <= 180 && math.Abs(tabular.Value(latitude)) <= 90
}
