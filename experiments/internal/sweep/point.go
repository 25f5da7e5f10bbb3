package sweep

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/driftsim/driftsim/experiments/internal/scenario"
	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/internal/keys"
	"github.com/driftsim/driftsim/results"
)

// detail is what running a point needs. Its scenario is resolved again for each run: keeping them
// all would take far more memory.
type detail struct {
	// steps has the point's place along each axis.
	steps []int
	// cost is a guess at a run's work, and diskBytes at its stored size.
	cost      float64
	diskBytes int64
	// workers is 0 unless the sweep fixes the cores of the point's runs.
	workers int
	// outdated lists where earlier models filed its runs, the latest first.
	outdated []outdated
	// identity is kept only with code_version, where the user's protocol may gain keys and keep its runs.
	identity *identity
}

// workersKey is a key of the sweep that may vary, as a scenario's can.
const workersKey = "workers"

// settings has those of the point's scenario, and apart from them the setting of workersKey.
func (s *Sweep) settings(steps []int) (settings scenario.Settings, workers scenario.Setting) {
	settings = slices.Clone(s.file.base)
	for i, a := range s.file.axes {
		settings = append(settings, a.steps[steps[i]].settings...)
	}
	workers, _ = settings.Last(workersKey)
	return slices.DeleteFunc(settings, func(setting scenario.Setting) bool { return setting.Key == workersKey }), workers
}

func readWorkers(setting scenario.Setting) (int, error) {
	var config struct {
		Workers int `key:"workers" range:"1..4096"`
	}
	bound, err := keys.Bind("", &config)
	if err != nil || setting.Value == nil {
		return 0, err
	}
	if err := bound[0].Set(setting.Value, ""); err != nil {
		return 0, setting.Errorf("%v", err)
	}
	return config.Workers, nil
}

// Scenario resolves one run of one of the sweep's points.
func (s *Sweep) Scenario(point *results.Point, seed int64) (*scenario.Scenario, error) {
	return s.resolver.Resolve(s.Settings(point, seed))
}

// Settings are those of one run of one of the sweep's points.
func (s *Sweep) Settings(point *results.Point, seed int64) scenario.Settings {
	settings, _ := s.settings(s.details[point].steps)
	settings, _ = s.file.forSeed(settings, seed, int(seed-s.Seed))
	return settings
}

// IsLabel tells whether a column has the labels of a list of cases, and not the values of a key.
func (s *Sweep) IsLabel(column results.Column) bool {
	return s.file.axes[column.Axis].name == column.Name
}

func (s *Sweep) addPoint(steps []int) error {
	settings, workers := s.settings(steps)
	point, about := &results.Point{Sweep: s.Sweep, Values: []results.Value{}}, detail{steps: steps}
	resolved, err := s.identifyRuns(point, &about, settings)
	if err == nil {
		about.workers, err = readWorkers(workers)
	}
	if err != nil {
		return s.locate(err, steps)
	}
	if about.workers > 0 {
		settings = append(settings, workers)
		point.Execution = fmt.Sprint("workers-", about.workers)
	}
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
		if slices.Contains(neutralKeys, column.Name) {
			part := strings.TrimPrefix(column.Name, "engine.") + "-" + written(value)
			point.Execution = strings.TrimPrefix(point.Execution+"."+part, ".")
		}
	}
	s.warnOfUnequalDefaults(resolved)
	about.cost, about.diskBytes = cost(resolved), diskBytes(resolved)
	s.Points, s.details[point] = append(s.Points, point), about
	return nil
}

// identifyRuns gives a point its hash, and one for each seed if inputs differ by seed. It returns the
// scenario of the first seed.
func (s *Sweep) identifyRuns(point *results.Point, about *detail, settings scenario.Settings) (*scenario.Scenario, error) {
	var first *scenario.Scenario
	for index := range s.mostRuns() {
		seed := s.Seed + int64(index)
		own, differ := s.file.forSeed(settings, seed, index)
		resolved, id, err := s.resolve(own)
		switch {
		case err != nil && index >= s.Runs:
			s.Until.MaxRuns = index
			s.warn(fmt.Sprintf("[until] stops at %d runs, since seed %d has no valid inputs: %v", index, seed, err))
			return first, nil
		case err != nil && differ:
			return nil, fmt.Errorf("%w\n  for seed %d", err, seed)
		case err != nil:
			return nil, err
		}
		for _, warning := range resolved.Warnings {
			s.warn(warning)
		}
		if about.outdated = append(about.outdated, id.beforeChanges()...); index == 0 {
			first, point.Hash = resolved, id.hash()
		}
		if !differ {
			if s.file.CodeVersion != "" {
				about.identity = &id
			}
			break
		}
		point.Hashes = append(point.Hashes, id.hash())
	}
	return first, nil
}

func (s *Sweep) mostRuns() int {
	if s.Until != nil {
		return s.Until.MaxRuns
	}
	return s.Runs
}

func (s *Sweep) warn(warning string) {
	if len(s.Warnings) < mostWarnings && !slices.Contains(s.Warnings, warning) {
		s.Warnings = append(s.Warnings, warning)
	}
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
