package results

import (
	"math"
	"sort"
	"strconv"

	"gonum.org/v1/gonum/stat"

	"github.com/driftsim/driftsim/internal/metricdef"
	"github.com/driftsim/driftsim/internal/sealed"
)

// Settling is how one item's replica count followed a change of demand.
type Settling struct {
	At float64 `json:"at"`
	// Item counts from 1.
	Item int `json:"item"`
	// Level is the mean count over the second half of the time until the item's next change.
	Level Number `json:"level"`
	// Seconds is undefined if the count had not settled by the middle of that time.
	Seconds Number `json:"seconds"`
}

func settlingMetrics() []metric {
	return []metric{
		row("settling.seconds", "Settling time", seconds,
			"The time until the copies come within a standard deviation or 10 % of their new level.").
			computed(metricdef.Entries, emitSettling).entries(1, "Settling time %d"),
		row("settling.level", "Level after a change", number,
			"The mean number of copies over the second half of the time until the next change.").
			computed(metricdef.Entries, emitNothing).entries(1, "Level after change %d"),
	}
}

func emitSettling(m *Metrics, emit emitter) {
	for i, s := range m.Settling {
		emit("settling.seconds."+strconv.Itoa(i+1), float64(s.Seconds))
		emit("settling.level."+strconv.Itoa(i+1), float64(s.Level))
	}
}

// Settle measures a change that held from one time to another. The count never stands still, so
// it has settled once it, and its mean over the next tenth of that time, lie in a band around the
// level: one standard deviation or 10 %, whichever is wider.
func (s *Series) Settle(_ sealed.Key, item int, from, until float64) Settling {
	result := Settling{At: from, Item: item + 1, Level: Undefined, Seconds: Undefined}
	first, end := sort.SearchFloat64s(s.Time, from), sort.SearchFloat64s(s.Time, until)
	const fewestSamples = 4
	if end-first < fewestSamples {
		return result
	}
	counts := make([]float64, end-first)
	for i := range counts {
		counts[i] = float64(s.Replicas[item][first+i])
	}
	level, spread := stat.MeanStdDev(counts[len(counts)/2:], nil)
	result.Level = Number(level)
	inBand := func(count float64) bool { return math.Abs(count-level) <= max(spread, 0.1*level) }
	for i := range len(counts) / 2 {
		if inBand(counts[i]) && inBand(stat.Mean(counts[i:i+1+len(counts)/10], nil)) {
			result.Seconds = Number(s.Time[first+i] - from)
			break
		}
	}
	return result
}
