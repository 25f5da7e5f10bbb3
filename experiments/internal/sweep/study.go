package sweep

import (
	"cmp"
	"context"
	"fmt"
	"iter"
	"slices"
	"strconv"
	"strings"

	"github.com/driftsim/driftsim/experiments/internal/scenario"
	"github.com/driftsim/driftsim/internal/build"
	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/internal/sealed"
	"github.com/driftsim/driftsim/results"
)

// Study is one or more sweeps that share a folder. A run that several points have in common is made once.
type Study struct {
	// Plan is what the folder keeps of the study, and what a report reads.
	Plan *results.Plan
	// jobs has the costliest first.
	jobs  []*job
	jobOf map[*results.Point]*job
	// Exclusive makes the runs one at a time, for timing. A stored run then counts only if it was timed so.
	Exclusive bool
}

// job is one distinct scenario, run in one way.
type job struct {
	sweep *Sweep
	// points all have the job's hash. The first is of its sweep, and detail is that one's.
	points []*results.Point
	detail
}

// jobName is the same for points that need the same runs.
func jobName(p *results.Point) string {
	if len(p.Hashes) > 0 {
		return fmt.Sprint(p.Sweep.Seed, p.Hashes, p.Execution)
	}
	return p.Hash + p.Execution
}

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
	study := &Study{jobOf: map[*results.Point]*job{}, Plan: &results.Plan{
		Format: results.Format, Model: build.Model, Build: build.Version(), Platform: platform(), Kind: kind, Options: options,
	}}
	byName := map[string]*job{}
	for _, s := range sweeps {
		study.Plan.Sweeps = append(study.Plan.Sweeps, s.Sweep)
		for _, point := range s.Points {
			j := byName[jobName(point)]
			if j == nil {
				j = &job{sweep: s, detail: s.details[point]}
				study.jobs, byName[jobName(point)] = append(study.jobs, j), j
			}
			j.points, study.jobOf[point] = append(j.points, point), j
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
		if !slices.EqualFunc(sweeps[i].Points, planned.Points, func(a, b *results.Point) bool { return jobName(a) == jobName(b) }) {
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

// runID names one run.
type runID struct {
	*job
	seed int64
}

func (r runID) hash() string { return r.points[0].HashOf(sealed.Key{}, r.seed) }

// task is a run to be made.
type task struct {
	runID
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
				if !yield(task{runID{j, seed}, turn}) {
					return
				}
			}
		}
	}
}
