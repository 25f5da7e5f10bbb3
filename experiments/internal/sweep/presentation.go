package sweep

import (
	"slices"
	"strings"

	"github.com/driftsim/driftsim/experiments/internal/metric"
	"github.com/driftsim/driftsim/experiments/internal/scenario"
	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/internal/keys"
	"github.com/driftsim/driftsim/results"
)

// The tables of [report] whose keys are the names of metrics and columns.
const (
	labelsPrefix = "report.labels."
	unitsPrefix  = "report.units."
	limitsPrefix = "report.limits."
	namesPrefix  = "report.names."
)

var reportTables = []string{labelsPrefix, unitsPrefix, limitsPrefix, namesPrefix}

// present checks [report] against the expanded sweep, and enters it in the plan.
func (s *Sweep) present() error {
	f, p := s.file, &s.Presentation
	asked := &f.Report
	p.Series = strings.ToLower(asked.Series)
	p.Panels, p.Log, p.Linear = lowered(asked.Panels), lowered(asked.Log), lowered(asked.Linear)
	p.Higher, p.Lower, p.Costs = asked.Higher, asked.Lower, asked.Costs
	if err := s.checkLayout(); err != nil {
		return err
	}
	for _, setting := range f.own {
		var err error
		switch {
		case setting.Key == "report.log":
			err = s.checkNames(setting, p.Log...)
		case setting.Key == "report.linear":
			err = s.checkNames(setting, p.Linear...)
		case strings.HasPrefix(setting.Key, labelsPrefix):
			err = s.takeWord(setting, labelsPrefix, &p.Labels)
		case strings.HasPrefix(setting.Key, limitsPrefix):
			err = s.takeLimits(setting)
		case strings.HasPrefix(setting.Key, namesPrefix):
			err = s.takeName(setting)
		case strings.HasPrefix(setting.Key, unitsPrefix):
			if err = s.takeWord(setting, unitsPrefix, &p.Units); err == nil {
				err = s.checkUnit(setting)
			}
		}
		if err != nil {
			return err
		}
	}
	for _, key := range f.logRanges {
		if !slices.Contains(p.Linear, key) {
			p.Log = append(p.Log, key)
		}
	}
	return s.findBaseline()
}

func lowered(names []string) []string {
	var lower []string
	for _, name := range names {
		lower = append(lower, strings.ToLower(name))
	}
	return lower
}

func (s *Sweep) column(name string) *results.Column {
	if i := slices.IndexFunc(s.Columns, func(c results.Column) bool { return c.Name == name }); i >= 0 {
		return &s.Columns[i]
	}
	return nil
}

func (s *Sweep) columnNames() []string {
	var names []string
	for _, column := range s.Columns {
		names = append(names, column.Name)
	}
	return names
}

// checkLayout demands that each entry of [vary] has one role at most.
func (s *Sweep) checkLayout() error {
	roles := map[int]string{}
	take := func(key, name string) error {
		column := s.column(name)
		switch {
		case name == "" || column == nil && s.file.pinned:
			return nil
		case column == nil:
			return s.file.errorf(key, "%s is not under [vary]%s", input.Quote(name),
				keys.Suggestion(name, s.columnNames()))
		case roles[column.Axis] != "":
			return s.file.errorf(key, "%s is already %s; give each entry of [vary] one role", input.Quote(name),
				roles[column.Axis])
		}
		roles[column.Axis] = key
		return nil
	}
	if err := take("report.x", s.X); err != nil {
		return err
	}
	if err := take("report.series", s.Presentation.Series); err != nil {
		return err
	}
	for _, name := range s.Presentation.Panels {
		if err := take("report.panels", name); err != nil {
			return err
		}
	}
	return nil
}

func (s *Sweep) checkNames(setting scenario.Setting, names ...string) error {
	for _, name := range names {
		if s.column(name) == nil && !metric.Possible(name) && !s.file.pinned {
			hint := keys.Suggestion(name, slices.Concat(s.columnNames(), metric.Builtin()))
			return setting.Errorf("%s is neither a metric nor under [vary]%s", input.Quote(name), hint)
		}
	}
	return nil
}

func (s *Sweep) takeWord(setting scenario.Setting, prefix string, words *map[string]string) error {
	name := strings.TrimPrefix(setting.Key, prefix)
	word, isText := setting.Value.(string)
	if !isText {
		return setting.Errorf("takes text in quotes")
	}
	if *words == nil {
		*words = map[string]string{}
	}
	(*words)[name] = word
	return s.checkNames(setting, name)
}

func (s *Sweep) checkUnit(setting scenario.Setting) error {
	name := strings.TrimPrefix(setting.Key, unitsPrefix)
	label := metric.Describe(name)
	if column := s.column(name); column != nil {
		label = metric.DescribeKey(name, column.Unit)
	}
	if _, err := label.In(s.Presentation.Units[name]); err != nil {
		return setting.Errorf("%v", err)
	}
	return nil
}

// takeLimits reads [LOW, HIGH]. Both are in the unit that the axis is drawn in.
func (s *Sweep) takeLimits(setting scenario.Setting) error {
	name := strings.TrimPrefix(setting.Key, limitsPrefix)
	if err := s.checkNames(setting, name); err != nil {
		return err
	}
	ends, _ := setting.Value.([]keys.Value)
	limits := [2]results.Number{results.Undefined, results.Undefined}
	if len(ends) != len(limits) {
		return setting.Errorf(`takes the two ends of the axis, such as [0, 100] or [0, "auto"]`)
	}
	for i, end := range ends {
		if written(end) == "auto" {
			continue
		}
		number, err := input.ParseNumber(written(end))
		if limits[i] = results.Number(number); err != nil || !limits[i].Defined() {
			return setting.Errorf(`%s is neither "auto" nor a bare number; write it in the unit of the axis, which report.units sets`,
				input.Quote(written(end)))
		}
	}
	p := &s.Presentation
	switch {
	case limits[0] >= limits[1]:
		return setting.Errorf("the lower end comes first, and must be below the upper")
	case slices.Contains(p.Log, name) && (limits[0] <= 0 || limits[1] <= 0):
		return setting.Errorf(`a logarithmic axis lies above 0; raise that end, or make it "auto"`)
	case p.Limits == nil:
		p.Limits = map[string][2]results.Number{}
	}
	p.Limits[name] = limits
	return nil
}

// takeName reads report.names.KEY.VALUE, or report.names.VALUE for that value of any key.
func (s *Sweep) takeName(setting scenario.Setting) error {
	asked := unquoted(strings.TrimPrefix(setting.Key, namesPrefix))
	words, isText := setting.Value.(string)
	if !isText {
		return setting.Errorf("takes text in quotes")
	}
	p, found := &s.Presentation, false
	var known []string
	for c, column := range s.Columns {
		for _, point := range s.Points {
			text := strings.ToLower(point.Values[c].Text)
			if len(known) < mostSuggestions && !slices.Contains(known, text) {
				known = append(known, text)
			}
			if asked != unquoted(text) && asked != column.Name+"."+unquoted(text) {
				continue
			}
			if p.Names == nil {
				p.Names = map[string]map[string]string{}
			}
			if p.Names[column.Name] == nil {
				p.Names[column.Name] = map[string]string{}
			}
			p.Names[column.Name][text], found = words, true
		}
	}
	if !found && !s.file.pinned && !slices.ContainsFunc(s.Source.Set, isVary) {
		return setting.Errorf("names no value under [vary]%s", keys.Suggestion(asked[strings.LastIndex(asked, ".")+1:], known))
	}
	return nil
}
