package trace

import (
	"math"
	"slices"
	"time"

	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/internal/input/tabular"
)

var socioPatternsFormat = layoutFormat("sociopatterns", traits{links: true},
	&layout{columns: "time,a,b", fits: fitsSocioPatterns, step: badgeStep})

// badgeStep is the time that a row of SocioPatterns covers.
const badgeStep = 20 * time.Second

// fitsSocioPatterns holds for two different ids at times on a grid of 20 s, with no measurements beside them.
func fitsSocioPatterns(_ *head, rows [][]string) bool {
	var times []time.Duration
	for _, row := range rows {
		t := tabular.Value(row[0])
		// Whole numbers with a point are more likely coordinates, unless labels follow them.
		paired := isID(row[1]) && isID(row[2]) || len(row) > 3 && isWhole(row[1]) && isWhole(row[2])
		if !tabular.IsWhole(t) || t > input.MaxClock || !paired {
			return false
		}
		times = append(times, input.Seconds(t))
	}
	labelled := mostly(rows, func(row []string) bool { return !slices.ContainsFunc(row[3:], tabular.IsNumber) })
	distinct := mostly(rows, func(row []string) bool { return row[1] != row[2] })
	return labelled && distinct && !onGrid(rows) && slices.Max(times) > 0 && usualStep(times) == badgeStep
}

// onGrid holds if the second column has several numbers with a common factor, as coordinates have and ids do not.
func onGrid(rows [][]string) bool {
	factor, several := 0.0, false
	for _, row := range rows {
		several = several || row[1] != rows[0][1]
		for number := tabular.Value(row[1]); number > 0; {
			factor, number = number, math.Mod(factor, number)
		}
	}
	return several && factor >= 5
}

// usualStep is the sampling period of some times, which it sorts. It is 20 s wherever that fits.
func usualStep(times []time.Duration) time.Duration {
	const enoughGaps = 20
	slices.Sort(times)
	times = slices.Compact(times)
	var common time.Duration
	multiples := 0
	for i := 1; i < len(times); i++ {
		gap := times[i] - times[i-1]
		if gap%badgeStep == 0 {
			multiples++
		}
		for gap > 0 {
			common, gap = gap, common%gap
		}
	}
	gaps := max(len(times)-1, 0)
	// Days that were recorded apart may have clocks that are out of step.
	if 10*multiples >= 9*gaps && (common <= badgeStep || gaps < enoughGaps) {
		return badgeStep
	}
	return min(common, input.MaxTime)
}
