// Package paper repeats the study of La et al. (arXiv:1102.3013): its experiments, its figures and
// tables, and a computed verdict on each of its claims.
package paper

import (
	"cmp"
	"context"
	"slices"
	"strconv"
	"strings"

	"github.com/driftsim/driftsim/experiments"
	"github.com/driftsim/driftsim/experiments/internal/scenario"
	"github.com/driftsim/driftsim/experiments/internal/sweep"
	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/internal/keys"
	"github.com/driftsim/driftsim/results"
)

// Kind is the kind of the plans that Study makes and Report reads.
const Kind = "paper"

// The keys of a plan's options.
const (
	quickOption   = "quick"
	setOption     = "set"
	readingOption = "reading"
)

// Experiment is a sweep file, and what is made of its results.
type Experiment struct {
	Name, Title string
	// Covers names its figures and tables in the paper.
	Covers string

	claims []claim
	draw   func(*sheet, grid)
	// quick follows quickSettings in a quick study.
	quick []string
}

var quickSettings = []string{"runs=4", "duration=30m"}

// aboutThePaper tells whether an experiment repeats the paper's, tests its claims or extends its range.
func (e Experiment) aboutThePaper() bool {
	return e.Covers != "" || e.Name == "flash-crowd" || e.Name == "corner"
}

// Experiments lists the experiments in the order of the paper.
func Experiments() []Experiment {
	return []Experiment{
		{"budget", "The optimum against the budget", "Fig. 1a", budgetClaims, drawBudget, nil},
		{"optimum-delay", "Delay at the optimum", "Fig. 1b", optimumDelayClaims, drawOptimumDelay, nil},
		{"baseline", "The scheme against the optimum", "Figs. 2 and 3", baselineClaims, drawBaseline, nil},
		{"popularity", "Content popularity", "Table I, Fig. 4", popularityClaims, drawPopularity, nil},
		{"size", "Content size", "Table II, Fig. 5", sizeClaims, drawSize, nil},
		{"mobility", "SLAW against random waypoint", "Fig. 6", mobilityClaims, drawMobility, nil},
		{"speed", "Node speed", "Fig. 7", speedClaims, drawSpeed, nil},
		{"items", "Number of items", "Fig. 8", itemsClaims, drawItems, []string{"duration=5m"}},
		{"degree", "Network density", "Fig. 9", degreeClaims, drawDegree, []string{"duration=10m"}},
		{"nodes", "Network size", "Fig. 10", nodesClaims, drawNodes, nil},
		{"corner", "1000 nodes with 32 items", "", nil, drawCorner, []string{"duration=1m", "runs=2"}},
		{"shares", "Shares of the replicas", "Fig. 11", sharesClaims, drawShares, nil},
		{"caching", "Caching over time", "Fig. 12", cachingClaims, drawCaching, nil},
		{"caching-popularity", "Caching against popularity", "Fig. 13", cachingPopularityClaims, drawCachingPopularity, nil},
		{"caching-validity", "Caching against validity", "Fig. 14", cachingValidityClaims, drawCachingValidity, nil},
		{"flash-crowd", "A flash crowd", "", flashCrowdClaims, drawFlashCrowd, nil},
		{"refinements", "Two refinements of the rule", "", refinementClaims, drawRefinements, nil},
		{"cross-checks", "Cross-checks", "", nil, drawCrossChecks, nil},
		{"broadcast", "The constants of the broadcast", "", broadcastClaims, drawBroadcast, []string{"duration=5m"}},
		{"fading", "A physical radio", "", fadingClaims, drawFading, []string{"warmup=200s", "duration=2m", "runs=2"}},
		{"energy", "Energy", "", energyClaims, drawEnergy, nil},
		{"steered", "The steered rule", "", steeredClaims, drawSteered, []string{"duration=10m"}},
		{"rivals", "The rivals that the paper names", "", rivalClaims, drawRivals, []string{"duration=10m", "runs=3", "network.nodes=80"}},
	}
}

// Find looks an experiment up by its name.
func Find(name string) (Experiment, error) {
	var names []string
	for _, e := range Experiments() {
		if names = append(names, e.Name); e.Name == name {
			return e, nil
		}
	}
	hint := keys.Suggestion(name, names)
	if hint == "" {
		hint = "; choose from " + strings.Join(names, ", ")
	}
	return Experiment{}, input.Errorf("there is no experiment %s%s", input.Quote(name), hint)
}

// File is the experiment's sweep file.
func (e Experiment) File() (results.Source, error) {
	path := e.Name + ".toml"
	text, err := experiments.Files.ReadFile(path)
	return results.Source{Path: path, Text: string(text)}, err
}

// Options choose and change the experiments.
type Options struct {
	// Quick takes fewer seeds and shorter runs.
	Quick bool
	// Only names experiments; empty is all.
	Only []string
	// Set is KEY=VALUE assignments for every experiment.
	Set []string
	// Reading is Stated or Fitted; empty is Stated.
	Reading string
	// Runs changes the number of seeds: N for every experiment, or NAME=N, which overrides that for one.
	Runs []string
}

// seeds is Runs by experiment, with that for all under the empty name.
func (o Options) seeds() (map[string]int, error) {
	seeds := map[string]int{}
	for _, entry := range o.Runs {
		name, number, named := strings.Cut(entry, "=")
		if !named {
			name, number = "", entry
		} else if _, err := Find(name); err != nil {
			return nil, err
		}
		count, err := strconv.Atoi(number)
		if err != nil || count < 1 {
			return nil, input.Errorf("--runs %s: give a number of seeds from 1, such as 5 or corner=1", input.Quote(entry))
		}
		seeds[name] = count
	}
	return seeds, nil
}

func (o Options) check() error {
	if o.Reading != "" && o.Reading != Stated && o.Reading != Fitted {
		return input.Errorf("--reading %s: choose %s or %s", input.Quote(o.Reading), Stated, Fitted)
	}
	for _, name := range o.Only {
		if _, err := Find(name); err != nil {
			return err
		}
	}
	return nil
}

// lengthy lists the experiments of our own that would double the time of a quick study.
var lengthy = []string{"broadcast", "fading", "energy", "steered", "rivals"}

// includes leaves our own experiments out of a fitted study, and the lengthy ones out of a quick
// one, unless they are asked for.
func (o Options) includes(e Experiment) bool {
	if len(o.Only) > 0 {
		return slices.Contains(o.Only, e.Name)
	}
	if o.Quick && slices.Contains(lengthy, e.Name) {
		return false
	}
	return o.Reading != Fitted || e.aboutThePaper()
}

// settings is the assignments that follow an experiment's file.
func (o Options) settings(e Experiment, seeds map[string]int) (settings []string) {
	fitted := o.Reading == Fitted
	if o.Quick {
		settings = slices.Concat(quickSettings, e.quick)
	}
	if fitted {
		settings = append(settings, fittedSettings...)
	}
	if e.Name == "flash-crowd" && (o.Quick || fitted) {
		settings = append(settings, crowdSettings(o.Quick, fitted)...)
	}
	settings = append(settings, o.Set...)
	if runs := cmp.Or(seeds[e.Name], seeds[""]); runs > 0 {
		settings = append(settings, "runs="+strconv.Itoa(runs))
	}
	return settings
}

// Study checks the chosen experiments and joins them, so that the points they share run once.
func Study(ctx context.Context, resolver *scenario.Resolver, options Options) (*sweep.Study, error) {
	if err := options.check(); err != nil {
		return nil, err
	}
	seeds, err := options.seeds()
	if err != nil {
		return nil, err
	}
	var sweeps []*sweep.Sweep
	for _, e := range Experiments() {
		if !options.includes(e) {
			continue
		}
		source, err := e.File()
		if err != nil {
			return nil, err
		}
		if options.Reading == Fitted && e.Name == "steered" {
			source.Text = fittedCrowd.Replace(source.Text)
		}
		source.Set = options.settings(e, seeds)
		s, err := sweep.Parse(ctx, resolver, source)
		if err != nil {
			return nil, err
		}
		if s.Until != nil {
			return nil, input.Errorf("--set until: verdicts need the same seeds at every point; set runs instead")
		}
		sweeps = append(sweeps, s)
	}
	kept := map[string]string{quickOption: strconv.FormatBool(options.Quick), setOption: strings.Join(options.Set, ", ")}
	kept[readingOption] = cmp.Or(options.Reading, Stated)
	return sweep.NewStudy(Kind, kept, sweeps...), nil
}
