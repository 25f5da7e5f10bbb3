package trace

import (
	"math"

	"github.com/driftsim/driftsim/internal/input/tabular"
)

var walkerFormat = layoutFormat("walker", traits{},
	&layout{columns: "time,x,y", width: 3, fits: fitsWalker, doubtful: func([][]string) bool { return true }})

// fitsWalker holds for three numbers of which the first rises as a clock does. Whole numbers that
// rise by one, or unevenly, may as well name fixed nodes, unless each file is known to be a node.
func fitsWalker(h *head, rows [][]string) bool {
	if len(rows) < 2 && !h.inFolder || !mostly(rows, func(row []string) bool {
		return (tabular.IsNumber(row[1]) || tabular.IsMissing(row[1])) &&
			(tabular.IsNumber(row[2]) || tabular.IsMissing(row[2]))
	}) {
		return false
	}
	steps := map[float64]int{}
	for i, row := range rows[1:] {
		step := tabular.Value(row[0]) - tabular.Value(rows[i][0])
		if math.IsNaN(step) || step <= 0 {
			return false
		}
		steps[step]++
	}
	if len(steps) > 1 && fitsSocioPatterns(h, rows) { // a walker's clock skips no step
		return false
	}
	for step, times := range steps {
		if 2*times >= len(rows) && step != 1 {
			return true
		}
	}
	return h.inFolder || !mostly(rows, func(row []string) bool {
		return isWhole(row[0]) && !tabular.IsUnixTime(tabular.Value(row[0]))
	})
}
