package trace

import (
	"cmp"
	"path/filepath"
	"slices"
	"strings"

	"github.com/driftsim/driftsim/internal/input/tabular"
)

// BonnMotion's format is only lines of numbers, so it takes some care to tell it from a table.

func bonnMotionEvidence(h *head) strength {
	switch {
	case h.rows == nil:
		return noEvidence
	case isBonnMotionName(h.path):
		return likely
	case strings.HasPrefix(h.text, "#3D") || bonnParamsPath(h.path) != "":
		return hinted
	}
	return possible.when(len(h.rows[0]) >= plainStride && !hasTextColumn(h.rows))
}

// hasTextColumn holds if some column has words in several rows. One alone may be a damaged number.
func hasTextColumn(rows [][]string) bool {
	for i := range rows[0] {
		words := 0
		for _, row := range rows {
			if i < len(row) && !tabular.IsNumber(row[i]) && !tabular.IsMissing(row[i]) {
				words++
			}
		}
		if words > 1 {
			return true
		}
	}
	return false
}

// checkEvidence refuses a file that was taken for BonnMotion only because it is lines of numbers.
func checkEvidence(in *source, lines []bonnLine, params *bonnParams) error {
	if in.options.Format != "" || params.path != "" || params.stride != 0 || len(lines) < 2 ||
		isBonnMotionName(in.text.Path()) {
		return nil
	}
	width := len(lines[0].values)
	rows := slices.DeleteFunc(slices.Clone(lines), func(line bonnLine) bool { return len(line.values) != width })
	if 4*len(rows) < 3*len(lines) { // nodes differ in their number of waypoints, and a table's rows do not
		return nil
	}
	_, notPlain := checkWaypoints(in, rows, plainStride)
	_, notWide := checkWaypoints(in, rows, wideStride)
	sound := notPlain == nil || notWide == nil
	const manyWaypoints = 15 // so many numbers are hardly in order of time by chance
	if width >= manyWaypoints || sound && likeNodes(rows) {
		return nil
	}
	return unnamedColumns(in, lines[0].number, width, sound)
}

func isBonnMotionName(path string) bool {
	return strings.Contains(strings.ToLower(filepath.Base(path)), ".movements")
}

// likeNodes holds for lines of one length that all start at one time, and all end at one time too,
// or else start at 0 and have no second number that rises as ids and times do.
func likeNodes(lines []bonnLine) bool {
	const enough = 4
	width := len(lines[0].values)
	constant := func(i int) bool {
		return !slices.ContainsFunc(lines, func(line bonnLine) bool { return line.values[i] != lines[0].values[i] })
	}
	fromZero := lines[0].values[0] == 0
	if width <= wideStride {
		return constant(0) && fromZero && width == plainStride
	}
	endTogether := width%plainStride == 0 && constant(width-plainStride) ||
		width%wideStride == 0 && constant(width-wideStride)
	rising := slices.IsSortedFunc(lines, func(a, b bonnLine) int { return cmp.Compare(a.values[1], b.values[1]) })
	return constant(0) && (endTogether || fromZero && (len(lines) < enough || !rising))
}
