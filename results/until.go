package results

import (
	"fmt"
	"math"
	"slices"

	"github.com/driftsim/driftsim/internal/sealed"
	"github.com/driftsim/driftsim/internal/stats"
)

// Until adds seeds to a point until a metric's interval is narrower than Width times its mean.
type Until struct {
	Metric  string  `json:"metric"`
	Width   float64 `json:"width"`
	MaxRuns int     `json:"max_runs"`
	// Paired judges the interval of the differences from the baseline, against the baseline's mean.
	// A baseline then has as many seeds as any point that is compared with it.
	Paired bool `json:"paired,omitempty"`
}

// Met tells whether an estimate of the metric is precise enough.
func (u *Until) Met(e stats.Estimate) bool { return u.excess(e, e.Mean) <= 1 }

// excess is an interval's width over the width that would do. It is NaN if there is no interval.
func (u *Until) excess(e stats.Estimate, mean float64) float64 {
	if e.High == e.Low {
		return 0
	}
	return (e.High - e.Low) / (u.Width * math.Abs(mean))
}

// Stopping says how far the sweep's Until has got at a point. It depends only on the runs that it counts,
// so that tables do not depend on how the work was shared out. Only this module can call it.
func (s *Store) Stopping(_ sealed.Key, p *Point) stats.Stopping {
	until := p.Sweep.Until
	switch {
	case until == nil:
		return stats.Stopping{Runs: p.Sweep.Runs, Settled: true}
	case !until.Paired:
		return s.stopping(p, nil)
	case len(p.compared) == 0:
		return s.stopping(p, p.baseline)
	}
	all := stats.Stopping{Settled: true, Precise: true}
	for _, other := range p.compared {
		one := s.stopping(other, p)
		all.Runs, all.Settled, all.Precise = max(all.Runs, one.Runs), all.Settled && one.Settled, all.Precise && one.Precise
	}
	return all
}

// stopping judges a point's own means, or its differences from a baseline if that is not nil.
func (s *Store) stopping(p, baseline *Point) stats.Stopping {
	sweep, until := p.Sweep, p.Sweep.Until
	names := append([]string{until.Metric}, sweep.UntilAlso...)
	judged, scales := make([]stats.Sample, len(names)), make([]stats.Sample, len(names))
	var state stats.Stopping
	for seed := sweep.Seed; !state.Settled; seed++ {
		state.Runs++
		own := s.values(p, seed)
		reference := own
		if baseline != nil {
			reference = s.values(baseline, seed)
		}
		if own == nil || reference == nil {
			state.Runs = max(state.Runs, sweep.Runs)
			return state
		}
		for i, name := range names {
			value, scale := own.GetOrZero(name), reference.GetOrZero(name)
			if baseline != nil {
				value -= scale
			}
			if !math.IsNaN(value) {
				judged[i].Add(value)
				scales[i].Add(scale)
			}
		}
		if state.Runs >= sweep.Runs {
			until.judge(&state, judged, scales)
		}
	}
	return state
}

func (u *Until) judge(state *stats.Stopping, judged, scales []stats.Sample) {
	state.Settled, state.Precise, state.Excess = true, true, 0
	for i, sample := range judged {
		e := sample.Estimate()
		excess := u.excess(e, scales[i].Estimate().Mean)
		if excess <= 1 {
			continue
		}
		state.Precise = false
		// More seeds will not help a metric that no run has.
		if e.N > 0 && state.Runs < u.MaxRuns {
			state.Settled = false
		}
		if excess > state.Excess {
			state.Excess = excess
		}
	}
}

// values is nil unless the run has finished.
func (s *Store) values(p *Point, seed int64) Values {
	result, err := s.read(p.hashOf(seed), seed, WithMetrics)
	if err != nil {
		return nil
	}
	return result.Metrics.Values()
}

// Baseline is the point that has the baseline's value on one axis, and is otherwise the same. It is
// nil for a baseline itself, and in a sweep without one.
func (p *Point) Baseline(sealed.Key) *Point { return p.baseline }

// Link ties the points to the sweep and to their baselines. Only this module can call it.
func (s *Sweep) Link(sealed.Key) {
	for _, point := range s.Points {
		point.Sweep, point.baseline, point.compared = s, nil, nil
	}
	b := s.Presentation.Baseline
	if b == nil {
		return
	}
	axes := s.Axes()
	if b.Axis < 0 || b.Axis >= len(axes) {
		return
	}
	for _, group := range s.Groups(sealed.Key{}, b.Axis) {
		i := slices.IndexFunc(group, func(point int) bool { return axes[b.Axis].Step[point] == b.Step })
		for _, index := range group {
			if i >= 0 && index != group[i] {
				point, baseline := s.Points[index], s.Points[group[i]]
				point.baseline, baseline.compared = baseline, append(baseline.compared, point)
			}
		}
	}
}

// Groups gathers the indexes of the points that differ only along one of the Axes. Only this module can call it.
func (s *Sweep) Groups(_ sealed.Key, along int) (groups [][]int) {
	others, places := slices.Delete(s.Axes(), along, along+1), map[string]int{}
	for point := range s.Points {
		var steps []int
		for _, axis := range others {
			steps = append(steps, axis.Step[point])
		}
		place, known := places[fmt.Sprint(steps)]
		if !known {
			place, groups = len(groups), append(groups, nil)
			places[fmt.Sprint(steps)] = place
		}
		groups[place] = append(groups[place], point)
	}
	return groups
}
