package check

import (
	"cmp"
	"context"
	"slices"
	"strings"
	"time"

	"github.com/driftsim/driftsim/experiments/internal/scenario"
	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/internal/random"
)

// This file makes a failure small: first few faults, then few nodes, then an early end.
//
// Taking anything away shifts all later events, so the same seed often passes even though the bug is
// as near as before. A candidate is therefore also tried with other seeds and slightly other times, and
// more often as progress slows.

// attempt is a run of the case with explicit faults.
type attempt struct {
	seed   int64
	nodes  int
	faults []fault
	// end is when the run ends. In the best attempt so far, that is just after it fails.
	end time.Duration
}

func (a *attempt) compare(b *attempt) int {
	return cmp.Or(cmp.Compare(len(a.faults), len(b.faults)), cmp.Compare(a.nodes, b.nodes), cmp.Compare(a.end, b.end))
}

type shrinker struct {
	*plan
	ctx      context.Context
	original *outcome
	best     attempt
	// runs counts those made, each of which has a seed of its own for when it needs another.
	runs int
	// tries is how many runs a candidate gets.
	tries int
}

// shrink returns the settings of the smallest run that it finds to fail as another did, or nil if the
// failure does not come back once its faults are made explicit.
func (p *plan) shrink(ctx context.Context, failed *outcome) scenario.Settings {
	ctx, cancel := context.WithTimeout(ctx, p.Timeout)
	defer cancel()
	s := &shrinker{plan: p, ctx: ctx, original: failed, tries: 1}
	s.best = s.trimmed(failed)
	if !s.accept(s.best, 0) {
		return nil
	}
	for _, s.tries = range []int{1, 8, 64} {
		for improved := true; improved; {
			improved = s.dropFaults()
			improved = s.dropNodes() || improved
			improved = s.hasten() || improved
			improved = improved || s.tries > 1 && s.drawFewer()
		}
	}
	// This gets some runs even if none are left, since it makes the result easier to read.
	s.tries, s.runs = 1, min(s.runs, s.ShrinkRuns-mostForTidying)
	s.tidy()
	return s.settingsOf(s.best)
}

const mostForTidying = 200

// trimmed is a failed run as an attempt that ends with its failure.
func (s *shrinker) trimmed(o *outcome) attempt {
	a := attempt{seed: o.scenario.Seed, nodes: o.scenario.Network.Nodes, end: o.scenario.End()}
	if v := o.violation; v != nil && !v.AtEnd {
		const step = 100 * time.Millisecond
		a.end = min(a.end, v.At.Truncate(step)+step)
	}
	for _, f := range pairUp(o.faults, s.labels) {
		if o.violation == nil || f.from <= o.violation.At {
			a.faults = append(a.faults, f)
		}
	}
	return a
}

func (s *shrinker) settingsOf(a attempt) scenario.Settings {
	// A case's settings may depend on its seed, as a trace for each does, so they stay those of the original.
	settings := slices.DeleteFunc(s.settings(s.original.scenario.Seed), func(setting scenario.Setting) bool {
		return strings.HasPrefix(setting.Key, "faults.")
	})
	settings = append(settings, scenario.Setting{Key: "seed", Value: a.seed},
		scenario.Setting{Key: "duration", Value: input.FormatDuration(max(a.end-s.base.Warmup, time.Millisecond))})
	if a.nodes != len(s.labels) {
		settings = append(settings, scenario.Setting{Key: "network.nodes", Value: int64(a.nodes)})
	}
	return withFaults(settings, a.faults, s.labels, &scenario.Faults{})
}

// accept runs a candidate, and keeps it if it fails in the same way and is no larger than the best by
// some margin: -1 demands a smaller one.
func (s *shrinker) accept(a attempt, margin int) bool {
	if s.runs >= s.ShrinkRuns || s.ctx.Err() != nil {
		return false
	}
	s.runs++
	s.report(true, s.runs)
	o, err := s.simulate(s.ctx, s.settingsOf(a), brief)
	if err != nil || o.property != s.original.property {
		return false
	}
	found := s.trimmed(o)
	if found.compare(&s.best) > margin {
		return false
	}
	s.best = found
	return true
}

// try gives a candidate its runs, and time to fail later than the best does.
func (s *shrinker) try(a attempt) bool {
	a.end = min(2*s.best.end+time.Second, s.base.End())
	for i := range s.tries {
		variant := a
		if i%2 == 1 || i > 0 && len(a.faults) == 0 {
			variant.seed = s.FirstSeed + int64(s.runs)
		} else if i > 0 {
			variant.faults = s.nudged(a.faults)
		}
		if s.accept(variant, -1) {
			return true
		}
	}
	return false
}

// nudged moves the ends of some faults a little, so that one may do the work of another that is gone.
func (s *shrinker) nudged(faults []fault) []fault {
	r := random.New(s.FirstSeed+int64(s.runs), random.DrawnFaults, 1)
	faults = slices.Clone(faults)
	reach := float64(logUniform(r, grain, s.best.end/4))
	for i := range faults {
		if r.IntN(2) == 0 {
			faults[i].retime(func(at time.Duration) time.Duration {
				return min(max(0, at+time.Duration(reach*r.NormFloat64())), s.best.end).Truncate(grain)
			})
		}
	}
	return faults
}

// dropFaults takes away halves, quarters and so on, as delta debugging does.
func (s *shrinker) dropFaults() (improved bool) {
	for size := len(s.best.faults); size > 0; size /= 2 {
		for start := 0; start < len(s.best.faults); {
			a := s.best
			a.faults = slices.Delete(slices.Clone(a.faults), start, min(start+size, len(a.faults)))
			if s.try(a) {
				improved = true
			} else {
				start += size
			}
		}
	}
	return improved
}

// dropNodes takes away the later half of the nodes, or else any one of the last few.
func (s *shrinker) dropNodes() (improved bool) {
	const mostSingles = 8
	for s.base.MayVaryNodes() && s.best.nodes > 2 {
		nodes := s.best.nodes
		found := s.tryWithout(max(nodes/2, 2), nodes)
		for node := nodes - 1; !found && node >= max(0, nodes-mostSingles); node-- {
			found = s.tryWithout(node, node+1)
		}
		if !found {
			break
		}
		improved = true
	}
	return improved
}

// tryWithout takes away the nodes from first up to last, and numbers the later ones down.
func (s *shrinker) tryWithout(first, last int) bool {
	a := attempt{seed: s.best.seed, nodes: s.best.nodes - (last - first)}
	for _, f := range s.best.faults {
		targets := f.nodes
		f.nodes = nil
		for _, node := range targets {
			if node >= last {
				f.nodes = append(f.nodes, node-(last-first))
			} else if node < first {
				f.nodes = append(f.nodes, node)
			}
		}
		if len(targets) == 0 || len(f.nodes) > 0 {
			a.faults = append(a.faults, f)
		}
	}
	// No protocol makes progress without a majority, so that would be a failure of another kind.
	if v := s.original.violation; v != nil && v.Liveness && !keepsMajority(a.faults, a.nodes) {
		return false
	}
	return s.try(a)
}

// hasten moves the faults towards the start. Without any, another seed may fail sooner.
func (s *shrinker) hasten() bool {
	if len(s.best.faults) == 0 {
		return s.try(s.best)
	}
	first := s.best.faults[0].from
	for _, move := range []func(time.Duration) time.Duration{
		func(at time.Duration) time.Duration { return at - first*9/10 },
		func(at time.Duration) time.Duration { return at - first/2 },
		func(at time.Duration) time.Duration { return at / 2 },
	} {
		a := s.best
		a.faults = slices.Clone(a.faults)
		for i := range a.faults {
			a.faults[i].retime(func(at time.Duration) time.Duration { return move(at).Truncate(grain) })
		}
		if s.try(a) {
			return true
		}
	}
	return false
}

func (f *fault) retime(move func(time.Duration) time.Duration) {
	if f.from = move(f.from); f.until != never {
		f.until = max(move(f.until), f.from+grain)
	}
}

// drawFewer looks afresh, among fewer faults. They are of the kinds that check.faults allows, or else of
// those that the best attempt has.
func (s *shrinker) drawFewer() bool {
	const drawsPerTry, fewNodes = 20, 3
	// Fewer faults may need longer to do the same harm.
	end := min(3*s.best.end, s.base.End())
	kinds, until := s.Faults, min(end, cmp.Or(s.Until, never))
	if len(kinds) == 0 {
		for _, f := range s.best.faults {
			kinds = append(kinds, f.kind)
		}
	}
	if v := s.original.violation; v != nil && v.AtEnd {
		return false // Nothing says how long the nodes may need after the last fault.
	} else if v != nil && v.Liveness {
		until = min(until, max(end-s.base.Liveness.Within, grain))
	}
	for i := 0; i < drawsPerTry*s.tries && len(s.best.faults) > 1; i++ {
		a := attempt{seed: s.FirstSeed + int64(s.runs), nodes: s.best.nodes, end: end}
		if i%2 == 1 && s.base.MayVaryNodes() {
			a.nodes = min(a.nodes, fewNodes)
		}
		a.faults = draw(a.seed, kinds, a.nodes, len(s.best.faults)-1, until)
		if s.accept(a, -1) {
			return true
		}
	}
	return false
}

// tidy takes nodes off the sides of partitions, and rounds the times.
func (s *shrinker) tidy() {
	edit := func(i int, change func(f *fault)) {
		if a := s.best; i < len(a.faults) {
			a.faults = slices.Clone(a.faults)
			change(&a.faults[i])
			s.accept(a, 0)
		}
	}
	for i := range len(s.best.faults) {
		for _, node := range s.best.faults[min(i, len(s.best.faults)-1)].nodes {
			edit(i, func(f *fault) {
				if len(f.nodes) > 1 {
					f.nodes = slices.DeleteFunc(slices.Clone(f.nodes), func(other int) bool { return other == node })
				}
			})
		}
		for _, unit := range []time.Duration{time.Millisecond, 10 * time.Millisecond, 100 * time.Millisecond, time.Second} {
			edit(i, func(f *fault) { f.retime(func(at time.Duration) time.Duration { return at.Round(unit) }) })
		}
		if len(s.best.faults) == 0 {
			return
		}
	}
}
