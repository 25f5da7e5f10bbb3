package sweep

import (
	"cmp"
	"context"
	"iter"
	"slices"
	"strconv"
	"strings"

	"github.com/driftsim/driftsim/experiments/internal/scenario"
	"github.com/driftsim/driftsim/internal/build"
	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/results"
)

// Study is one or more sweeps that share a folder. A run that several points have in common is made once.
type Study struct {
	// Plan is what the folder keeps of the study, and what a report reads.
	Plan *results.Plan
	// jobs has the costliest first.
	jobs []*job
}

// job is one distinct scenario.
type job struct {
	sweep *Sweep
	// points all have the job's hash. The first is of its sweep.
	points []*results.Point
	cost   float64
	// outdated lists where runs of these points may lie that no longer count.
	outdated []outdated
}

func (j *job) hash() string { return j.points[0].Hash }

func (j *job) adaptive() bool {
	return slices.ContainsFunc(j.points, func(p *results.Point) bool { return p.Sweep.Until != nil })
}

// seeds yields each seed that one of the job's points needs from the start, once and in order.
func (j *job) seeds() iter.Seq[int64] {
	return func(yield func(int64) bool) {
		points := slices.SortedFunc(slices.Values(j.points), func(a, b *results.Point) int {
			return cmp.Compare(a.Sweep.Seed, b.Sweep.Seed)
		})
		seed := points[0].Sweep.Seed
		for _, p := range points {
			for seed = max(seed, p.Sweep.Seed); seed < p.Sweep.Seed+int64(p.Sweep.Runs); seed++ {
				if !yield(seed) {
					return
				}
			}
		}
	}
}

// NewStudy joins sweeps. The kind and the options are kept in the plan, for the report.
func NewStudy(kind string, options map[string]string, sweeps ...*Sweep) *Study {
	study := &Study{Plan: &results.Plan{Format: results.Format, Model: build.Model, Build: build.Version(), Kind: kind,
		Options: options}}
	byHash := map[string]*job{}
	for _, s := range sweeps {
		study.Plan.Sweeps = append(study.Plan.Sweeps, s.Sweep)
		for _, point := range s.Points {
			if byHash[point.Hash] == nil {
				byHash[point.Hash] = &job{sweep: s, cost: s.details[point].cost, outdated: s.details[point].outdated}
				study.jobs = append(study.jobs, byHash[point.Hash])
			}
			byHash[point.Hash].points = append(byHash[point.Hash].points, point)
		}
	}
	slices.SortStableFunc(study.jobs, func(a, b *job) int { return cmp.Compare(b.cost, a.cost) })
	return study
}

// Restore makes a study again from its plan, in the folder that it was made in. It refuses if the
// runs would no longer be those of the plan.
func Restore(ctx context.Context, resolver *scenario.Resolver, plan *results.Plan, dir string) (*Study, error) {
	var sweeps []*Sweep
	for _, planned := range plan.Sweeps {
		s, err := Parse(ctx, resolver, planned.Source)
		if err != nil {
			return nil, err
		}
		sweeps = append(sweeps, s)
	}
	study := NewStudy(plan.Kind, plan.Options, sweeps...)
	study.compareWith(plan, dir)
	for i, planned := range plan.Sweeps {
		if !slices.EqualFunc(sweeps[i].Points, planned.Points, func(a, b *results.Point) bool { return a.Hash == b.Hash }) {
			return nil, input.ErrorAt(planned.Source.Path, 0,
				"an input file has changed since the sweep was submitted; submit it again")
		}
	}
	return study, nil
}

// Shard is one of Count shares of a study, counted from 0. The zero value is the whole.
type Shard struct{ Index, Count int }

// ParseShard reads "I/N". Empty text is the whole.
func ParseShard(text string) (Shard, error) {
	if text == "" {
		return Shard{}, nil
	}
	left, right, _ := strings.Cut(text, "/")
	index, indexErr := strconv.Atoi(strings.TrimSpace(left))
	count, countErr := strconv.Atoi(strings.TrimSpace(right))
	if indexErr != nil || countErr != nil || index < 0 || index >= count {
		return Shard{}, input.Errorf("--shard %s: write I/N with I from 0 to N-1; three shards are 0/3, 1/3 and 2/3",
			input.Quote(text))
	}
	return Shard{index, count}, nil
}

func (s Shard) has(turn int) bool { return s.Count == 0 || turn%s.Count == s.Index }

// task is one run.
type task struct {
	*job
	seed int64
	// turn decides its shard: shard I of N has the runs whose turn is I modulo N.
	turn int
}

// tasks deals out the runs, costliest first. That depends on the study alone and not on what is
// stored, so shards need not see each other. A point whose seeds may grow stays in one piece.
func (s *Study) tasks() iter.Seq[task] {
	return func(yield func(task) bool) {
		turn := -1
		for _, j := range s.jobs {
			first, together := true, j.adaptive()
			for seed := range j.seeds() {
				if first || !together {
					turn, first = turn+1, false
				}
				if !yield(task{j, seed, turn}) {
					return
				}
			}
		}
	}
}

// Work is what a shard of a study still has to do in a store.
type Work struct {
	// Points counts distinct scenarios. Runs counts the distinct runs that the shard needs before
	// [until] adds any, and Stored those of them that are done.
	Points, Runs, Stored int
	// Remade counts, by the reason, the lacking runs of which the store has an outdated version.
	Remade map[string]int

	store   *results.Store
	pending []task
	growing []*growth
	turns   int
}

// Survey finds out which runs are lacking. It reads every stored one, so a damaged file counts as lacking.
// With a nil store it only counts.
func (s *Study) Survey(ctx context.Context, st *results.Store, shard Shard) (*Work, error) {
	w := &Work{store: st, Remade: map[string]int{}}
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
			for _, point := range t.points {
				if point.Sweep.Until != nil {
					w.growing = append(w.growing, &growth{first: t, point: point, tried: point.Sweep.Runs})
				}
			}
		}
		if w.Runs++; st != nil && st.Has(t.hash(), t.seed) {
			w.Stored++
		} else {
			w.pending = append(w.pending, t)
			w.countIfRemade(t)
		}
	}
	return w, nil
}

// MostRuns is how many runs there are if every point with [until] reaches its cap.
func (w *Work) MostRuns() int {
	most := w.Runs
	for _, g := range w.growing {
		most += g.point.Sweep.Until.MaxRuns - g.point.Sweep.Runs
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
