package sweep

import (
	"cmp"
	"math"
	"path"
	"slices"
	"strings"

	"github.com/driftsim/driftsim/experiments/internal/metric"
	"github.com/driftsim/driftsim/experiments/internal/scenario"
	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/internal/keys"
	"github.com/driftsim/driftsim/results"
)

// ownKeys are the keys that a sweep adds to a scenario, [vary] apart.
type ownKeys struct {
	Runs        int    `key:"runs" default:"10" range:"1..1000000"`
	CodeVersion string `key:"code_version"`
	Until       struct {
		Metric  []string `key:"metric"`
		Paired  bool     `key:"paired"`
		Width   float64  `key:"width" default:"0.1" range:"1e-6..10"`
		MaxRuns int      `key:"max_runs" default:"100" range:"2..1000000"`
	} `key:"until"`
	Design struct {
		Kind          string `key:"kind" default:"grid" choices:"grid,random,latin"`
		Points        int    `key:"points" range:"2..100000"`
		Seed          int64  `key:"seed" default:"1"`
		EarlierPoints []int  `key:"earlier_points" range:"2..100000"`
	} `key:"design"`
	Report struct {
		Metrics  []string `key:"metrics"`
		X        string   `key:"x"`
		Series   string   `key:"series"`
		Panels   []string `key:"panels"`
		Baseline string   `key:"baseline"`
		Log      []string `key:"log"`
		Linear   []string `key:"linear"`
		Higher   []string `key:"higher_is_better"`
		Lower    []string `key:"lower_is_better"`
		Costs    bool     `key:"costs"`
	} `key:"report"`
}

// file is a sweep's settings, sorted out.
type file struct {
	ownKeys
	own, base scenario.Settings
	axes      []axis
	// perSeed has a list for each key of [per_seed]. Its length is mostSeeds, which is 0 without any.
	perSeed   scenario.Settings
	mostSeeds int
	// logRanges lists the keys whose ranges are logarithmic.
	logRanges []string
	// design is nil for a grid.
	design   *results.Design
	warnings []string
	// pinned is set if --set has fixed a key of [vary], which [report] may then name in vain.
	pinned bool
}

const varyPrefix = "vary."

func readFile(source results.Source) (*file, error) {
	written, err := scenario.Parse(source.Path, []byte(source.Text))
	if err != nil {
		return nil, err
	}
	settings, err := written.With(source.Set...)
	if err != nil {
		return nil, err
	}
	f := &file{}
	if len(written) == 0 {
		f.warnings = append(f.warnings, "the sweep file sets no key, so the defaults hold")
	}
	bound, err := keys.Bind("", &f.ownKeys)
	if err != nil {
		return nil, err
	}
	for i, setting := range settings {
		if err := f.take(setting, bound, i >= len(written)); err != nil {
			return nil, err
		}
	}
	return f, f.checkOwn()
}

func (f *file) take(setting scenario.Setting, bound []keys.Key, overrides bool) error {
	var names []string
	for _, key := range bound {
		if names = append(names, key.Name); key.Name == setting.Key {
			f.own = append(f.own, setting)
			return setOwn(key, setting)
		}
	}
	switch table, _, _ := strings.Cut(setting.Key, "."); {
	case strings.HasPrefix(setting.Key, varyPrefix):
		if isField, err := f.addRangeField(setting, overrides); isField {
			return err
		}
		return f.addAxis(setting, overrides)
	case strings.HasPrefix(setting.Key, perSeedPrefix):
		return f.addPerSeed(setting)
	case slices.ContainsFunc(reportTables, func(prefix string) bool { return strings.HasPrefix(setting.Key, prefix) }):
		f.own = append(f.own, setting)
		return nil
	case table == "vary":
		return setting.Errorf(`write a table: [vary], and below it lines such as "network.nodes" = [100, 320]`)
	case table == "per_seed":
		return setting.Errorf(`write a table: [per_seed], and below it a line such as "mobility.file" = "traces/*.txt"`)
	case table == "until" || table == "report" || table == "design":
		names = slices.DeleteFunc(append(names, reportTables...), func(name string) bool { return !strings.HasPrefix(name, table+".") })
		listed := strings.ReplaceAll(strings.Join(names, ", ")+",", ".,", ".NAME,")
		return setting.Errorf("unknown key; [%s] has %s", table, strings.TrimSuffix(listed, ","))
	case slices.Contains([]string{"engine.workers", "cores", "threads"}, setting.Key):
		return setting.Errorf("unknown key; did you mean workers?")
	case isStrayRange(setting.Key):
		return setting.Errorf("a range belongs under [vary], as %s = { from = ..., to = ..., steps = ... }",
			input.Quote(strings.TrimSuffix(setting.Key, path.Ext(setting.Key))))
	case slices.Contains([]string{"run", "seeds", "repeat", "repeats", "repetitions", "replications"}, setting.Key):
		return setting.Errorf("unknown key; did you mean runs?")
	}
	if overrides && f.pin(setting.Key) {
		f.warnings = append(f.warnings, "--set fixes "+setting.Key+", so it does not vary")
		f.pinned = true
	}
	if overrides {
		f.dropPerSeed(setting.Key)
	}
	f.base = append(f.base, setting)
	return nil
}

// isStrayRange holds for a field of a range outside [vary]. Keys such as messages.from have only one dot.
func isStrayRange(key string) bool {
	hasEnd := strings.HasSuffix(key, ".from") && strings.Count(key, ".") == 2
	return (hasEnd || strings.HasSuffix(key, ".steps")) && !strings.HasPrefix(key, "protocol.") && !strings.HasPrefix(key, "expect.")
}

// setOwn gives no advice to put a list under [vary], as a scenario's keys do: these cannot vary.
func setOwn(key keys.Key, setting scenario.Setting) error {
	err := key.Set(setting.Value, "")
	if err == nil {
		return nil
	}
	if _, isList := setting.Value.([]keys.Value); isList && strings.Contains(err.Error(), "[vary]") {
		return setting.Errorf("takes one value for the whole sweep; keep one, without the brackets")
	}
	return setting.Errorf("%v", err)
}

// firstSeed reads the scenario's key seed, which the inputs of each seed need before anything is resolved.
func (f *file) firstSeed(resolver *scenario.Resolver) (int64, error) {
	setting, given := f.base.Last("seed")
	if !given {
		setting.Value = int64(1)
	}
	if _, isList := setting.Value.([]keys.Value); isList || rangeAdvice(written(setting.Value)) != "" {
		return 0, setting.Errorf("takes only the first seed; set runs to the number of seeds")
	}
	s, err := resolver.Unresolved(scenario.Settings{setting})
	if err != nil {
		return 0, err
	}
	if s.Seed > math.MaxInt64-results.MaxRuns {
		return 0, setting.Errorf("is too large for others to follow it; choose a smaller one")
	}
	return s.Seed, nil
}

func (f *file) errorf(key, format string, args ...any) error {
	setting, _ := f.own.Last(key)
	return setting.Errorf(format, args...)
}

func (f *file) checkOwn() error {
	for _, setting := range f.own {
		if strings.HasPrefix(setting.Key, "until.") && len(f.Until.Metric) == 0 {
			return setting.Errorf(`name the metric to watch too, such as until.metric = "delay.mean"`)
		}
	}
	if err := f.fitToPerSeed(); err != nil {
		return err
	}
	// An empty name, as in --set until.metric=, turns [until] off.
	f.Until.Metric = slices.DeleteFunc(f.Until.Metric, func(name string) bool { return name == "" })
	if len(f.Until.Metric) > 0 {
		if f.Until.Paired && f.Report.Baseline == "" {
			return f.errorf("until.paired", "judges the differences from a baseline; name one with report.baseline")
		}
		if f.Runs < 2 {
			return f.errorf("runs", "must be at least 2 with [until], since one run has no interval")
		}
		if _, given := f.own.Last("until.max_runs"); given && f.Until.MaxRuns < f.Runs {
			return f.errorf("until.max_runs", "must be at least runs, %d", f.Runs)
		}
		f.Until.MaxRuns = min(max(f.Until.MaxRuns, f.Runs), cmp.Or(f.mostSeeds, results.MaxRuns))
	}
	for _, named := range []struct {
		key     string
		metrics []string
	}{
		{"until.metric", f.Until.Metric}, {"report.metrics", f.Report.Metrics},
		{"report.higher_is_better", f.Report.Higher}, {"report.lower_is_better", f.Report.Lower},
	} {
		for _, name := range named.metrics {
			if err := f.checkMetric(named.key, name); err != nil {
				return err
			}
		}
	}
	f.Report.X = strings.ToLower(f.Report.X)
	return nil
}

func (f *file) checkMetric(key, name string) error {
	if metric.Possible(name) {
		return nil
	}
	hint := keys.Suggestion(name, metric.Builtin())
	if metric.Possible(name + ".mean") {
		hint = "; did you mean " + name + ".mean?"
	}
	return f.errorf(key, "%s is not a column of runs.csv, such as replicas, cellular_share or delay.p95%s",
		input.Quote(name), hint)
}
