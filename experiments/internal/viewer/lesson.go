package viewer

import (
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/driftsim/driftsim/experiments/internal/scenario"
	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/internal/keys"
	"github.com/driftsim/driftsim/spatial"
)

const lessonPrefix = "lesson."

// lesson is a scenario file's table [lesson], whose keys docs/guides/demo.md describes, and the rest of that file.
type lesson struct {
	Name     string        `json:"name"`
	Title    string        `json:"title" key:"title"`
	Watch    string        `json:"watch" key:"watch"`
	Try      []string      `json:"try,omitempty" key:"try"`
	Speed    float64       `json:"speed" key:"speed" zero:"auto" range:"0.001..1000"`
	Numbers  bool          `json:"numbers" key:"numbers"`
	Start    time.Duration `json:"-" key:"start" range:"0.."`
	Charts   []string      `json:"-" key:"charts"`
	Controls []string      `json:"-" key:"controls"`
	Diagram  []string      `json:"-" key:"diagram"`
	Hide     []string      `json:"-" key:"hide"`
	Walk     bool          `json:"-" key:"walk"`
	Steps    []guideStep   `json:"steps,omitempty" key:"steps"`
	Sides    []side        `json:"-" key:"sides"`

	// own has the table's settings, and settings all others.
	own, settings scenario.Settings
}

// side is one of two variants that run on the same seed.
type side struct {
	Title string   `key:"title"`
	Set   []string `key:"set"`
}

// newLesson takes the lesson's own keys out of a scenario's settings.
func newLesson(name, title string, settings scenario.Settings) (*lesson, error) {
	l := &lesson{Name: name, Title: title}
	bound, err := keys.Bind(lessonPrefix, l)
	if err != nil {
		return nil, err
	}
	var names []string
	for _, key := range bound {
		names = append(names, key.Name)
	}
	for _, setting := range settings {
		if !strings.HasPrefix(setting.Key, lessonPrefix) {
			l.settings = append(l.settings, setting)
			continue
		}
		i := slices.Index(names, setting.Key)
		if i < 0 {
			known := strings.ReplaceAll(strings.Join(names, ", "), lessonPrefix, "")
			return nil, setting.Errorf("unknown key; a lesson has %s%s", known, keys.Suggestion(setting.Key, names))
		}
		if err := bound[i].Set(setting.Value, ""); err != nil {
			return nil, setting.Errorf("%v", err)
		}
		l.own = append(l.own, setting)
	}
	if l.Sides != nil && len(l.Sides) != 2 {
		return nil, l.errorf("sides", "give two sides, not %d", len(l.Sides))
	}
	for i, step := range l.Steps {
		if err := step.check(); err != nil {
			return nil, l.errorf("steps", "entry %d: %v", i+1, err)
		}
	}
	if len(l.Charts) > maxCharts {
		return nil, l.errorf("charts", "the page has room for %d charts, not %d", maxCharts, len(l.Charts))
	}
	return l, nil
}

func (l *lesson) errorf(key, format string, args ...any) error {
	setting, _ := l.own.Last(lessonPrefix + key)
	return setting.Errorf(format, args...)
}

// offers tells whether the page should have the control of a key, or a group of buttons.
func (l *lesson) offers(control string) bool {
	return l.Controls == nil || slices.Contains(l.Controls, control)
}

// settingsOf adds a side's assignments, as if they stood where the sides do, and then those of the address.
func (l *lesson) settingsOf(one side, c choice) (scenario.Settings, error) {
	if c.replaces {
		return scenario.Settings{}.With(c.assignments()...)
	}
	settings, err := l.settings.With(one.Set...)
	if err != nil {
		return nil, l.errorf("sides", "%v", strings.TrimPrefix(err.Error(), "--set "))
	}
	place, _ := l.own.Last(lessonPrefix + "sides")
	for i := len(l.settings); i < len(settings); i++ {
		settings[i].File, settings[i].Line = place.File, place.Line
	}
	return settings.With(c.assignments()...)
}

// lanes finds the nodes that the diagram opens with. With an error it returns those before the missing one.
func (l *lesson) lanes(movement spatial.Movement) (nodes []int32, err error) {
	if len(l.Diagram) > maxLanes {
		return nil, l.errorf("diagram", "takes at most %d nodes, not %d", maxLanes, len(l.Diagram))
	}
	for _, label := range l.Diagram {
		node, err := scenario.FindNode(movement, input.Label(label))
		if err != nil {
			return nodes, l.errorf("diagram", "%v", err)
		}
		if !slices.Contains(nodes, node) {
			nodes = append(nodes, node)
		}
	}
	return nodes, nil
}

// check holds the lesson against its scenarios, and returns its warnings.
func (l *lesson) check(scenarios []*scenario.Scenario) (warnings []string, err error) {
	first := scenarios[0]
	if l.Start >= first.End() {
		return nil, l.errorf("start", "must be before the end of the run, at %s", input.DescribeDuration(first.End()))
	}
	controls := slices.Clone(buttons)
	for _, one := range scenarios {
		for _, key := range changeable(one) {
			if !slices.Contains(controls, key.Name) {
				controls = append(controls, key.Name)
			}
		}
	}
	for _, name := range l.Controls {
		// Only a warning, since --set may have chosen another protocol than the lesson's.
		if !slices.Contains(controls, name) {
			warning := l.errorf("controls", "%s is left out, since it is not one of %s", input.Quote(name),
				strings.Join(controls, ", "))
			warnings = append(warnings, warning.Error())
		}
	}
	builtIn := slices.Sorted(maps.Keys(gauges))
	for _, name := range l.Charts {
		if nearest := input.Nearest(name, builtIn); nearest != "" && !slices.Contains(builtIn, name) {
			warning := l.errorf("charts", "%s is taken for a chart of the protocol's own; did you mean %s?",
				input.Quote(name), nearest)
			warnings = append(warnings, warning.Error())
		}
	}
	if l.Diagram != nil {
		_, err = l.lanes(first.Movement())
	}
	return warnings, err
}
