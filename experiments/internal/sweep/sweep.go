// Package sweep expands sweep files into points, and runs any number of them against one store.
//
//	s, err := sweep.Parse(ctx, resolver, results.Source{Path: "size.toml", Text: text})
//	study := sweep.NewStudy("paper", options, s, others...)
//	work, err := study.Survey(ctx, st, sweep.Shard{})
//	outcome, err := work.Run(ctx, sweep.Options{Workers: 8})
//
// Results are read back through package results, with study.Plan.
package sweep

import (
	"cmp"
	"context"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/driftsim/driftsim/experiments/internal/scenario"
	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/internal/keys"
	"github.com/driftsim/driftsim/internal/sealed"
	"github.com/driftsim/driftsim/results"
)

const (
	maxTotalRuns = 10_000_000
	mostWarnings = 10
)

// Sweep is a sweep file whose every point has been checked.
type Sweep struct {
	*results.Sweep
	resolver *scenario.Resolver
	file     *file
	inputs   inputs
	details  map[*results.Point]detail
	first    *scenario.Scenario // of the first point
}

// Load reads a sweep file and KEY=VALUE assignments, and checks every point.
func Load(ctx context.Context, resolver *scenario.Resolver, path string, assignments ...string) (*Sweep, error) {
	return LoadFor(ctx, resolver, path, "", assignments...)
}

// Parse is Load for text that is at hand. An assignment to a key that varies fixes it, and one to
// vary.KEY replaces its list.
func Parse(ctx context.Context, resolver *scenario.Resolver, source results.Source) (*Sweep, error) {
	f, err := readFile(source)
	if err != nil {
		return nil, err
	}
	if err := f.expandRanges(resolver); err != nil {
		return nil, err
	}
	name := filepath.Base(source.Path)
	s := &Sweep{resolver: resolver, file: f, inputs: inputs{}, details: map[*results.Point]detail{},
		Sweep: &results.Sweep{
			Name: strings.TrimSuffix(name, filepath.Ext(name)), Source: source, Runs: f.Runs, Design: f.design,
			Metrics: f.Report.Metrics, X: f.Report.X, Warnings: f.warnings, Columns: f.columns(),
		}}
	if s.Seed, err = f.firstSeed(resolver); err != nil {
		return nil, err
	}
	if u := f.Until; len(u.Metric) > 0 {
		s.Until = &results.Until{Metric: u.Metric[0], Width: u.Width, MaxRuns: u.MaxRuns, Paired: u.Paired}
		s.UntilAlso = u.Metric[1:]
	}
	if err := s.expand(ctx); err != nil {
		return nil, err
	}
	s.Inputs = s.inputs.list()
	s.giveNumbers()
	s.sortPoints()
	if err := s.present(); err != nil {
		return nil, err
	}
	s.Link(sealed.Key{})
	return s, nil
}

func (s *Sweep) expand(ctx context.Context) error {
	axes, count := s.file.axes, 1
	for _, a := range axes {
		if count *= len(a.steps); count > input.MaxSweepPoints {
			return a.origin.Errorf("makes more than %d points; list fewer values, or split the sweep",
				input.MaxSweepPoints)
		}
	}
	if count*s.Runs > maxTotalRuns {
		return s.file.errorf("runs", "%d points of %d runs are more than %d runs; lower it, or split the sweep",
			count, s.Runs, maxTotalRuns)
	}
	for index := range count {
		steps := make([]int, len(axes))
		for i, a := range slices.Backward(axes) {
			steps[i], index = index%len(a.steps), index/len(a.steps)
		}
		if err := cmp.Or(ctx.Err(), s.addPoint(steps)); err != nil {
			return err
		}
	}
	return nil
}

func valueOf(s *scenario.Scenario, name string) keys.Value {
	for _, key := range s.Keys() {
		if key.Name == name {
			return key.Value()
		}
	}
	return nil
}

// unitOf tells times and sizes by the one spelling that a resolved key has.
func unitOf(value keys.Value) string {
	text, _ := value.(string)
	if duration, err := input.ParseDuration(text); err == nil && input.FormatDuration(duration) == text {
		return "s"
	}
	if size, err := input.ParseBytes(text); err == nil && input.FormatBytes(size) == text {
		return "bytes"
	}
	return ""
}

func numberIn(unit, text string) (float64, error) {
	switch unit {
	case "s":
		duration, err := input.ParseDuration(text)
		return duration.Seconds(), err
	case "bytes":
		size, err := input.ParseBytes(text)
		return float64(size), err
	}
	return input.ParseNumber(text)
}

func (s *Sweep) giveNumbers() {
	for _, point := range s.Points {
		for i, column := range s.Columns {
			if number, err := numberIn(column.Unit, point.Values[i].Text); err == nil {
				point.Values[i].Number = results.Number(number)
			}
		}
	}
}

// sortPoints orders each axis by number, and what has none last, as it is listed.
func (s *Sweep) sortPoints() {
	size := func(v results.Value) float64 {
		if v.Number.Defined() {
			return float64(v.Number)
		}
		return math.Inf(1)
	}
	slices.SortFunc(s.Points, func(a, b *results.Point) int {
		stepsA, stepsB := s.details[a].steps, s.details[b].steps
		for i, column := range s.Columns {
			if order := cmp.Compare(stepsA[column.Axis], stepsB[column.Axis]); order != 0 {
				if s.file.axes[column.Axis].drawn {
					return order
				}
				return cmp.Or(cmp.Compare(size(a.Values[i]), size(b.Values[i])), order)
			}
		}
		return 0
	})
}
