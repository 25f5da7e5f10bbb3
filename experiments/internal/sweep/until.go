package sweep

import (
	"cmp"
	"slices"

	"github.com/driftsim/driftsim/internal/sealed"
	"github.com/driftsim/driftsim/results"
)

// growth is a point to which [until] adds seeds.
type growth struct {
	point *results.Point
	// jobs are the point's own and, if differences are judged, its baseline's. The point's shard makes
	// the runs of both, so that shards need no contact.
	jobs []*job
	turn int
}

// further plans the next round of added seeds: enough to occupy the workers, and half of what the
// intervals' widths suggest. Where a point stops is decided by the store, so a few too many change no table.
func (w *Work) further(workers int) (tasks []task) {
	failed := map[runID]bool{}
	for id := range w.tried {
		if !w.done(id.job, id.seed) {
			failed[id] = true
		}
	}
	w.tried = failed
	planned := map[runID]bool{}
	share := (workers-1)/max(len(w.growing), 1) + 1
	w.growing = slices.DeleteFunc(w.growing, func(g *growth) bool {
		sweep, state := g.point.Sweep, w.store.Stopping(sealed.Key{}, g.point)
		end := state.Runs
		if have := state.Runs - 1; state.Excess > 1 {
			end = have + max(share, int(float64(have)*min((state.Excess*state.Excess-1)/2, 1)))
		}
		var lacking []task
		for index := range min(end, sweep.Until.MaxRuns) {
			for _, j := range g.jobs {
				id := runID{j, sweep.Seed + int64(index)}
				if failed[id] && index < state.Runs {
					return true
				}
				if !failed[id] && !planned[id] && !w.done(id.job, id.seed) {
					lacking = append(lacking, task{id, g.turn})
				}
			}
		}
		for _, t := range lacking {
			tasks, planned[t.runID] = append(tasks, t), true
		}
		return state.Settled && len(lacking) == 0
	})
	slices.SortStableFunc(tasks, func(a, b task) int { return cmp.Compare(a.turn, b.turn) })
	return tasks
}
