// Package sweep expands sweep files into points, and runs any number of them against one store.
//
//	s, err := sweep.Parse(ctx, resolver, results.Source{Path: "size.toml", Text: text})
//	study := sweep.NewStudy("paper", options, s, others...)
//	work, err := study.Survey(ctx, st, sweep.Shard{})
//	outcome, err := work.Run(ctx, sweep.Options{Workers: 8})
//
// Results are read back through package store, with study.Plan.
package sweep

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/driftsim/driftsim/experiments/internal/scenario"
	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/internal/keys"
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

// detail is what running a point needs. Its scenario is resolved again for each run: keeping them
// all would take far more memory.
type detail struct {
	// steps has the point's place along each axis.
	steps []int
	cost  float64
	// outdated lists where earlier models filed its runs, the latest first.
	outdated []outdated
	// identity is kept only with code_version, where the user's protocol may gain keys and keep its runs.
	identity *identity
}

// Load reads a sweep file and KEY=VALUE assignments, and checks every point.
func Load(ctx context.Context, resolver *scenario.Resolver, path string, assignments ...string) (*Sweep, error) {
	text, err := input.ReadText(path)
	if err != nil {
		return nil, err
	}
	return Parse(ctx, resolver, results.Source{Path: path, Text: string(text), Set: assignments})
}

// Parse is Load for text that is at hand. An assignment to a key that varies fixes it, and one to
// vary.KEY replaces its list.
func Parse(ctx context.Context, resolver *scenario.Resolver, source results.Source) (*Sweep, error) {
	f, err := readFile(source)
	if err != nil {
		return nil, err
	}
	name := filepath.Base(source.Path)
	s := &Sweep{resolver: resolver, file: f, inputs: inputs{}, details: map[*results.Point]detail{},
		Sweep: &results.Sweep{
			Name: strings.TrimSuffix(name, filepath.Ext(name)), Source: source, Runs: f.Runs,
			Metrics: f.Report.Metrics, X: f.Report.X, Warnings: f.warnings, Columns: f.columns(),
		}}
	if f.Until.Metric != "" {
		s.Until = &results.Until{Metric: f.Until.Metric, Width: f.Until.Width, MaxRuns: f.Until.MaxRuns}
	}
	if err := s.expand(ctx); err != nil {
		return nil, err
	}
	if s.Seed > math.MaxInt64-results.MaxRuns {
		setting, _ := f.base.Last("seed")
		return nil, setting.Errorf("is too large for others to follow it; choose a smaller one")
	}
	s.giveNumbers()
	s.sortPoints()
	if err := s.present(); err != nil {
		return nil, err
	}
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

func (s *Sweep) settings(steps []int) scenario.Settings {
	settings := slices.Clone(s.file.base)
	for i, a := range s.file.axes {
		settings = append(settings, a.steps[steps[i]].settings...)
	}
	return settings
}

// Scenario resolves one run of one of the sweep's points.
func (s *Sweep) Scenario(point *results.Point, seed int64) (*scenario.Scenario, error) {
	return s.resolver.Resolve(append(s.settings(s.details[point].steps), scenario.Setting{Key: "seed", Value: seed}))
}

func (s *Sweep) addPoint(steps []int) error {
	settings := s.settings(steps)
	resolved, id, err := s.resolve(settings)
	if err != nil {
		return s.locate(err, steps)
	}
	point := &results.Point{Sweep: s.Sweep, Hash: id.hash(), Values: []results.Value{}}
	for i, column := range s.Columns {
		a, text := &s.file.axes[column.Axis], ""
		value := valueOf(resolved, column.Name)
		if setting, given := settings.Last(column.Name); column.Name == a.name {
			text = a.steps[steps[column.Axis]].label
		} else if given {
			text = written(setting.Value)
		} else if value != nil {
			text = written(value)
		}
		point.Values = append(point.Values, results.Value{Text: text, Number: results.Undefined})
		s.Columns[i].Unit = cmp.Or(column.Unit, unitOf(value))
	}
	s.warnOfUnequalDefaults(resolved)
	for _, warning := range resolved.Warnings {
		if len(s.Warnings) < mostWarnings && !slices.Contains(s.Warnings, warning) {
			s.Warnings = append(s.Warnings, warning)
		}
	}
	s.Seed, s.Points = resolved.Seed, append(s.Points, point)
	about := detail{steps: steps, cost: cost(resolved), outdated: id.beforeChanges()}
	if s.file.CodeVersion != "" {
		about.identity = &id
	}
	s.details[point] = about
	return nil
}

func (s *Sweep) resolve(settings scenario.Settings) (*scenario.Scenario, identity, error) {
	unresolved, err := s.resolver.Unresolved(settings)
	if err != nil {
		return nil, identity{}, err
	}
	resolved, err := s.resolver.Resolve(settings)
	if err != nil {
		return nil, identity{}, err
	}
	id, err := s.identify(unresolved, resolved)
	return resolved, id, err
}

// locate adds the point to an error, since a fault may lie in one combination only.
func (s *Sweep) locate(err error, steps []int) error {
	var bad *input.Error
	var parts []string
	for i, a := range s.file.axes {
		parts = append(parts, cmp.Or(a.name, strings.Join(a.keys, ", "))+" = "+input.Quote(a.steps[steps[i]].label))
	}
	if !errors.As(err, &bad) || len(parts) == 0 || strings.Contains(bad.Problem, "unknown key") {
		return err
	}
	return fmt.Errorf("%w\n  at the point %s", err, strings.Join(parts, "; "))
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
				return cmp.Or(cmp.Compare(size(a.Values[i]), size(b.Values[i])), order)
			}
		}
		return 0
	})
}
