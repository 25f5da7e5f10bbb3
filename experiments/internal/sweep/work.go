package sweep

import (
	"context"
	"slices"

	"github.com/driftsim/driftsim/internal/sealed"
	"github.com/driftsim/driftsim/results"
)

// Work is what a shard of a study still has to do in a store.
type Work struct {
	// Points counts distinct scenarios. Runs counts the distinct runs that the shard needs before
	// [until] adds any, and Stored those of them that are done.
	Points, Runs, Stored int
	// Remade counts, by the reason, the lacking runs of which the store has an outdated version.
	Remade map[string]int

	store     *results.Store
	pending   []task
	growing   []*growth
	turns     int
	exclusive bool
	// tried holds the runs that this process has begun and [until] has not yet seen stored.
	tried map[runID]bool
}

// Survey finds out which runs are lacking. It reads every stored one, so a damaged file counts as lacking.
// With a nil store it only counts.
func (s *Study) Survey(ctx context.Context, st *results.Store, shard Shard) (*Work, error) {
	w := &Work{store: st, Remade: map[string]int{}, exclusive: s.Exclusive, tried: map[runID]bool{}}
	var last *job
	for t := range s.tasks() {
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if w.turns = t.turn + 1; !shard.has(t.turn) {
			continue
		}
		if t.job != last {
			w.Points, last = w.Points+1, t.job
			w.growing = append(w.growing, s.growths(t)...)
		}
		if w.Runs++; w.done(t.job, t.seed) {
			w.Stored++
		} else {
			w.pending = append(w.pending, t)
			w.countIfRemade(t)
		}
	}
	return w, nil
}

// growths lists the points of a task's job that decide their own number of seeds.
func (s *Study) growths(t task) (list []*growth) {
	for _, point := range t.points {
		until := point.Sweep.Until
		switch {
		case until == nil:
		case until.Paired && point.Baseline(sealed.Key{}) != nil:
			list = append(list, &growth{point, []*job{t.job, s.jobOf[point.Baseline(sealed.Key{})]}, t.turn})
		case !until.Paired || point.Sweep.Presentation.Baseline == nil:
			list = append(list, &growth{point, []*job{t.job}, t.turn})
		}
	}
	return list
}

// done tells whether a run is stored, with its cost if that is what the sweep is after.
func (w *Work) done(j *job, seed int64) bool {
	if w.store == nil || !w.store.Has(runID{j, seed}.hash(), seed) {
		return false
	}
	if !w.exclusive && j.workers == 0 {
		return true
	}
	cost := w.store.Cost(sealed.Key{}, j.points[0], seed)
	return cost != nil && (cost.Exclusive || !w.exclusive)
}

// MostWorkers is the most cores that the sweep fixes for a run, or 0 if it fixes none.
func (s *Study) MostWorkers() (most int) {
	for _, j := range s.jobs {
		most = max(most, j.workers)
	}
	return most
}

// MostRuns is how many runs there are if every point with [until] reaches its cap.
func (w *Work) MostRuns() int {
	most, counted := w.Runs, map[*job]bool{}
	for _, g := range w.growing {
		for _, j := range g.jobs {
			if !counted[j] {
				most, counted[j] = most+g.point.Sweep.Until.MaxRuns-g.point.Sweep.Runs, true
			}
		}
	}
	return most
}

// Shards cuts the whole study into at most so many shards. It returns their number, and those that
// have work left.
func (w *Work) Shards(most int) (count int, unfinished []int) {
	count = min(most, w.turns)
	for _, t := range slices.Concat(w.pending, w.further(1)) {
		unfinished = append(unfinished, t.turn%count)
	}
	slices.Sort(unfinished)
	return count, slices.Compact(unfinished)
}
