package table

import (
	"context"
	"math"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/driftsim/driftsim/internal/sealed"
	"github.com/driftsim/driftsim/internal/stats"
	"github.com/driftsim/driftsim/results"
)

// PairedFile is the table of differences from a sweep's baseline.
const PairedFile = "paired.csv"

// Comparison is every point's differences from its baseline: the point that has the baseline's value
// on one axis, and is otherwise the same.
type Comparison struct {
	// Axis and Step are the baseline's.
	Axis results.Axis
	Step int
	// Differences is by point, then metric, over the seeds that both points have. It is nil for a baseline.
	Differences []map[string]stats.Estimate
}

// Paired writes paired.csv for some metrics, which the summary must have kept. Without a baseline it
// removes that file and returns nil.
func Paired(ctx context.Context, st *results.Store, sweep *results.Sweep, summary *Summary,
	metrics []string) (*Comparison, error) {
	path, axes, baseline := filepath.Join(st.Dir, PairedFile), sweep.Axes(), sweep.Presentation.Baseline
	if baseline == nil || baseline.Axis < 0 || baseline.Axis >= len(axes) ||
		baseline.Step < 0 || baseline.Step >= len(axes[baseline.Axis].Values) {
		return nil, RemoveStale(path, "baseline_point,metric,baseline_mean")
	}
	c := &Comparison{axes[baseline.Axis], baseline.Step, make([]map[string]stats.Estimate, len(sweep.Points))}
	places := map[*results.Point]int{}
	for i, point := range sweep.Points {
		places[point] = i
	}
	w := &writer{Summary: summary, store: st, sweep: sweep}
	header := slices.Concat(w.pointHeader(), []string{"baseline_point", "metric", "baseline_mean"}, estimateHeader)
	return c, Write(path, header, func(add func(...string)) error {
		ofBaselines := map[int]map[string][]float64{}
		for point, planned := range sweep.Points {
			if planned.Baseline(sealed.Key{}) == nil || ctx.Err() != nil {
				continue
			}
			partner := places[planned.Baseline(sealed.Key{})]
			if ofBaselines[partner] == nil {
				ofBaselines[partner] = BySeed(st, sweep, summary, partner, metrics)
			}
			own := BySeed(st, sweep, summary, point, metrics)
			c.Differences[point] = map[string]stats.Estimate{}
			for _, name := range metrics {
				var reference stats.Sample
				theirs := ofBaselines[partner][name]
				for i := range min(len(own[name]), len(theirs)) {
					if !math.IsNaN(own[name][i]) {
						reference.Add(theirs[i])
					}
				}
				e := stats.Difference(own[name], theirs)
				c.Differences[point][name] = e
				about := []string{strconv.Itoa(partner + 1), Text(name), Number(reference.Estimate().Mean)}
				add(slices.Concat(w.pointCells(point), about, estimateCells(e))...)
			}
		}
		return ctx.Err()
	})
}

// BySeed lists some metrics of a point's runs in order of seed, with NaN for a run that lacks one or has
// not finished. The summary must have kept those metrics.
func BySeed(st *results.Store, sweep *results.Sweep, summary *Summary, point int, metrics []string) map[string][]float64 {
	bySeed := map[string][]float64{}
	for run := range st.Runs(sweep.Points[point], results.WithMetrics) {
		var values results.Values
		if run.Result != nil {
			values = run.Result.Metrics.Values()
		}
		for _, name := range metrics {
			// The summary knows whether a counter that the run lacks is 0, or not the protocol's.
			value := math.NaN()
			if values != nil && summary.Points[point].Estimates[name].N > 0 {
				value = values.GetOrZero(name)
			}
			bySeed[name] = append(bySeed[name], value)
		}
	}
	return bySeed
}
