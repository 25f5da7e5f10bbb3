package sweep

import (
	"cmp"
	"math"
	"slices"

	"github.com/driftsim/driftsim/internal/stats"
	"github.com/driftsim/driftsim/results"
)

// growth is a point whose seeds are added to until its interval is narrow enough.
type growth struct {
	first task
	point *results.Point
	// tried counts the seeds that this process has run or found. If one of them is not stored, it has failed.
	tried int
}

// lacking returns the estimate so far and the number of runs behind it, or false if the point needs no more.
func (g *growth) lacking(st *results.Store) (estimate stats.Estimate, have int, open bool) {
	var sample stats.Sample
	for run := range st.Runs(g.point, results.WithMetrics) {
		if run.Status != results.Finished {
			return sample.Estimate(), have, have >= g.tried
		}
		sample.Add(run.Result.Metrics.Values().GetOrZero(g.point.Sweep.Until.Metric))
		have++
	}
	return estimate, have, false
}

// further plans the next round of added seeds: enough to occupy the workers, and half of what the
// intervals' widths suggest. Where a point stops is decided by store.Runs, so a few too many change no table.
func (w *Work) further(workers int) []task {
	wanted := map[*growth]int{}
	w.growing = slices.DeleteFunc(w.growing, func(g *growth) bool {
		e, have, open := g.lacking(w.store)
		if ratio := (e.High - e.Low) / (g.point.Sweep.Until.Width * math.Abs(e.Mean)); ratio > 1 {
			wanted[g] = int(float64(have) * min((ratio*ratio-1)/2, 1))
		}
		g.tried = have
		return !open
	})
	var tasks []task
	for _, g := range w.growing {
		sweep := g.point.Sweep
		end := min(g.tried+max(wanted[g], (workers-1)/len(w.growing)+1), sweep.Until.MaxRuns)
		for ; g.tried < end; g.tried++ {
			tasks = append(tasks, task{g.first.job, sweep.Seed + int64(g.tried), g.first.turn})
		}
	}
	slices.SortFunc(tasks, func(a, b task) int {
		return cmp.Or(cmp.Compare(a.turn, b.turn), cmp.Compare(a.seed, b.seed))
	})
	return slices.Compact(tasks)
}
