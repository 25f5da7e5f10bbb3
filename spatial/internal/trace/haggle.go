package trace

import "github.com/driftsim/driftsim/internal/input/tabular"

var haggleFormat = layoutFormat("haggle", traits{links: true, sightings: true},
	&layout{columns: "a,b,start,end", fits: fitsHaggle})

// fitsHaggle checks the last two of the six columns, which count a pair's sightings and give the
// time since the one before. In an excerpt, the one before may be missing.
func fitsHaggle(_ *head, rows [][]string) bool {
	type sighting struct{ number, end float64 }
	latest := map[[2]string]sighting{}
	confirmed := 0
	plausible := mostly(rows, func(row []string) bool {
		if len(row) != 6 || !isWhole(row[0]) || !isWhole(row[1]) {
			return false
		}
		start, end := tabular.Value(row[2]), tabular.Value(row[3])
		number, gap := tabular.Value(row[4]), tabular.Value(row[5])
		before, met := latest[[2]string(row)]
		latest[[2]string(row)] = sighting{number, end}
		agrees := number == 1 && gap == 0 || met && (number == before.number+1 || gap == start-before.end)
		if agrees {
			confirmed++
		}
		return start <= end && tabular.IsWhole(number) && gap >= 0 && (agrees || number > 1 && gap > 0 && gap <= start)
	})
	return plausible && 4*confirmed >= len(rows)
}
