package sweep

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/driftsim/driftsim/experiments/internal/metric"
	"github.com/driftsim/driftsim/experiments/internal/scenario"
	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/internal/keys"
	"github.com/driftsim/driftsim/results"
)

// axis is one entry of [vary]: one key, several that vary together, or a named list of cases.
type axis struct {
	origin scenario.Setting
	// name is empty unless the steps are cases.
	name  string
	keys  []string
	steps []step
	// bounds holds the fields of a range, from which expandRanges makes the steps. It is nil for a list.
	bounds map[string]keys.Value
	// unlisted is a value that is neither list nor range. The advice on it waits until the key's type is known.
	unlisted keys.Value
	// drawn is set for the axis of a design, whose steps stay in the order of their drawing.
	drawn bool
}

// step is one place along an axis.
type step struct {
	label    string
	settings scenario.Settings
}

func (f *file) addAxis(setting scenario.Setting, overrides bool) error {
	a, err := parseAxis(setting)
	if err != nil {
		return err
	}
	place := len(f.axes)
	for _, name := range a.columnNames() {
		i := slices.IndexFunc(f.axes, func(other axis) bool { return slices.Contains(other.columnNames(), name) })
		switch {
		case i < 0:
			continue
		case !overrides:
			return setting.Errorf("%s already varies on line %d; keep one of the two", name, f.axes[i].origin.Line)
		case f.axes[i].name == name:
			f.axes = slices.Delete(f.axes, i, i+1)
		default:
			f.pin(name)
		}
		place = min(place, i)
	}
	f.axes = slices.Insert(f.axes, min(place, len(f.axes)), a)
	return nil
}

// pin stops a key from varying, and tells whether it did vary.
func (f *file) pin(key string) bool {
	i := slices.IndexFunc(f.axes, func(a axis) bool { return slices.Contains(a.keys, key) })
	if i < 0 {
		return false
	}
	a := &f.axes[i]
	a.keys = slices.DeleteFunc(a.keys, func(other string) bool { return other == key })
	for i := range a.steps {
		a.steps[i].settings = slices.DeleteFunc(a.steps[i].settings, func(s scenario.Setting) bool {
			return s.Key == key
		})
	}
	if len(a.keys) == 0 {
		f.axes = slices.Delete(f.axes, i, i+1)
	}
	return true
}

func (a *axis) columnNames() []string {
	if a.name == "" {
		return a.keys
	}
	return append([]string{a.name}, a.keys...)
}

func (f *file) columns() []results.Column {
	columns := []results.Column{}
	for i, a := range f.axes {
		for _, name := range a.columnNames() {
			columns = append(columns, results.Column{Name: name, Axis: i})
		}
	}
	return columns
}

func unquoted(name string) string { return strings.NewReplacer(`"`, "", "'", "").Replace(name) }

func variedName(setting scenario.Setting) string {
	return unquoted(strings.TrimPrefix(setting.Key, varyPrefix))
}

func parseAxis(setting scenario.Setting) (axis, error) {
	a := axis{origin: setting}
	name := variedName(setting)
	values, isList := setting.Value.([]keys.Value)
	bounds, isRange := setting.Value.(map[string]keys.Value)
	switch table, _, _ := strings.Cut(name, "."); {
	case !isList && !isRange && (name == "runs" || name == "seed"):
		return a, setting.Errorf("move this line above the first [table]")
	case table != name && slices.Contains([]string{"until", "report", "design"}, table):
		return a, setting.Errorf("holds for the whole sweep and cannot vary; move it to [%s]", table)
	case slices.Contains([]string{"engine.workers", "cores", "threads"}, name) && !isCases(values):
		return a, setting.Errorf("unknown key; did you mean workers?")
	case isRange && strings.Contains(name, ","):
		return a, setting.Errorf("a range is of one key; give each key its own, or list the values that go together")
	case isRange:
		a.keys, a.bounds = []string{name}, bounds
		return a, a.checkNames()
	case !isList:
		a.keys, a.unlisted = []string{name}, setting.Value
		return a, nil
	case len(values) == 0:
		return a, setting.Errorf("the list is empty; give at least one value")
	}
	add := a.addValues
	if isCases(values) && !strings.ContainsAny(name, ".,") {
		a.name, add = name, a.addCase
	} else {
		for key := range strings.SplitSeq(name, ",") {
			a.keys = append(a.keys, strings.TrimSpace(key))
		}
	}
	labels := map[string]bool{}
	for i, value := range values {
		if err := add(value); err != nil {
			return a, setting.Errorf("entry %d %v", i+1, err)
		}
		if labels[a.steps[i].label] {
			return a, setting.Errorf("%s is listed twice; remove one", input.Quote(a.steps[i].label))
		}
		labels[a.steps[i].label] = true
	}
	return a, a.checkNames()
}

func isCases(values []keys.Value) bool {
	if len(values) == 0 {
		return false
	}
	_, isTable := values[0].(map[string]keys.Value)
	return isTable
}

func (a *axis) checkNames() error {
	reserved := []string{
		"point", "seed", "status", "model", "digest", "runs", "missing", "precise", "duration", "warmup",
	}
	if slices.Contains(reserved, a.name) || metric.Possible(a.name) {
		return a.origin.Errorf("the tables have a column of this name; call the cases something else, such as setup")
	}
	for i, key := range a.keys {
		switch {
		case key == "seed" || key == "runs":
			return a.origin.Errorf("every point gets the same seeds: set runs to their number and seed to the " +
				"first, above the first [table]")
		case slices.Index(a.keys, key) != i:
			return a.origin.Errorf("names %s twice", key)
		}
	}
	return nil
}

func (a *axis) setting(key string, value keys.Value) scenario.Setting {
	return scenario.Setting{Key: key, Value: value, File: a.origin.File, Line: a.origin.Line}
}

func (a *axis) addValues(value keys.Value) error {
	values := []keys.Value{value}
	if len(a.keys) > 1 {
		if values, _ = value.([]keys.Value); len(values) != len(a.keys) {
			return fmt.Errorf("must be a list of %d values, one for each key", len(a.keys))
		}
	}
	s := step{label: written(value)}
	for i, key := range a.keys {
		s.settings = append(s.settings, a.setting(key, values[i]))
	}
	a.steps = append(a.steps, s)
	return nil
}

func (a *axis) addCase(value keys.Value) error {
	table, ok := value.(map[string]keys.Value)
	if !ok {
		return fmt.Errorf(`must be a table, such as { label = "fast", "mobility.speed" = 10 }`)
	}
	var s step
	var parts []string
	for _, setting := range a.flatten("", table) {
		if setting.Key == "label" {
			s.label = written(setting.Value)
			continue
		}
		if _, twice := s.settings.Last(setting.Key); twice {
			return fmt.Errorf("sets %s twice", setting.Key)
		}
		if !slices.Contains(a.keys, setting.Key) {
			a.keys = append(a.keys, setting.Key)
		}
		s.settings, parts = append(s.settings, setting), append(parts, setting.Key+" = "+written(setting.Value))
	}
	if s.label == "" {
		if s.label = strings.Join(parts, ", "); len(parts) == 0 {
			s.label = "default"
		}
	}
	a.steps = append(a.steps, s)
	return nil
}

func (a *axis) flatten(prefix string, table map[string]keys.Value) (settings scenario.Settings) {
	for _, name := range slices.Sorted(maps.Keys(table)) {
		if inner, ok := table[name].(map[string]keys.Value); ok {
			settings = append(settings, a.flatten(prefix+name+".", inner)...)
		} else {
			settings = append(settings, a.setting(strings.ToLower(prefix+name), table[name]))
		}
	}
	return settings
}

// written is a value as tables and figures show it.
func written(value keys.Value) string {
	switch value := value.(type) {
	case []keys.Value:
		var parts []string
		for _, one := range value {
			parts = append(parts, written(one))
		}
		return "[" + strings.Join(parts, ", ") + "]"
	case map[string]keys.Value:
		return keys.TOML(value)
	case float64:
		return strconv.FormatFloat(value, 'f', -1, 64)
	}
	return fmt.Sprint(value)
}
