package paper

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/driftsim/driftsim/experiments/internal/figure"
	"github.com/driftsim/driftsim/experiments/internal/report"
	"github.com/driftsim/driftsim/experiments/internal/table"
	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/internal/sealed"
	"github.com/driftsim/driftsim/results"
)

// section is one experiment with its results.
type section struct {
	Experiment
	sweep   *results.Sweep
	grid    grid
	summary *table.Summary
	scores  []score
	// tables is the folder of its CSV files, relative to the report.
	tables string
}

// edition tells the paper's study from a quick, a fitted or a changed one.
type edition struct {
	quick, fitted bool
	set           string
}

func editionOf(plan *results.Plan) edition {
	return edition{plan.Options[quickOption] == "true", plan.Options[readingOption] == Fitted, plan.Options[setOption]}
}

func (e edition) reading() string {
	if e.fitted {
		return Fitted
	}
	return Stated
}

func (e edition) String() string {
	var words []string
	if e.quick {
		words = append(words, "quick")
	}
	if e.fitted {
		words = append(words, Fitted)
	}
	if e.set != "" {
		words = append(words, "changed")
	}
	return cmp.Or(strings.Join(words, ", "), "full")
}

// titled tells a fitted study's section from the stated one's, which may be on the same page.
func (e edition) titled(title string) string {
	if e.fitted {
		return title + " (fitted)"
	}
	return title
}

func (e edition) caveats() (caveats []string) {
	if e.quick {
		caveats = append(caveats, "Quick study: fewer seeds and shorter runs than the paper's. Intervals are wider, and workloads have less time to even out. Do not cite these verdicts.")
	}
	if e.fitted {
		caveats = append(caveats, fittedCaveat)
	}
	if e.set != "" {
		caveats = append(caveats, "Changed study: every experiment was run with "+e.set+". Labels and claims still name the paper's settings.")
	}
	return caveats
}

// study is the results of one reading.
type study struct {
	card     scorecard
	sections []*section
	outcome  report.Outcome
}

func readStudy(ctx context.Context, st *results.Store, plan *results.Plan) (*study, error) {
	s := &study{card: scorecard{edition: editionOf(plan)}, outcome: report.Outcome{Tally: tally(st, plan)}}
	var builds []string
	for _, sweep := range plan.Sweeps {
		part, err := readSection(ctx, st, sweep, s.card.edition)
		if err != nil {
			return nil, err
		}
		s.sections = append(s.sections, part)
		s.card.scores = append(s.card.scores, part.scores...)
		builds = append(builds, part.summary.Builds...)
		if warnings := part.summary.Warnings; len(warnings) > 0 {
			s.outcome.Warnings = append(s.outcome.Warnings, part.Name+": "+warnings[0]+moreInReport(len(warnings)-1))
		}
	}
	slices.Sort(builds)
	made := report.Provenance(plan.Model, slices.Compact(builds)...)
	s.card.provenance = fmt.Sprintf("Runs: %d. Seeds per point: %s. %s", s.outcome.Finished, seeds(plan), made)
	s.outcome.Verdicts = s.card.totals()
	if s.outcome.Missing > 0 {
		s.card.shortfall = report.Shortfall(s.outcome.Tally) + ". Claims that need them are undecided."
	}
	return s, nil
}

// seeds names the experiments that have another number of seeds than the first.
func seeds(plan *results.Plan) string {
	text := strconv.Itoa(plan.Sweeps[0].Runs)
	for _, sweep := range plan.Sweeps {
		if sweep.Runs != plan.Sweeps[0].Runs {
			text += fmt.Sprintf(", %d in %s", sweep.Runs, sweep.Name)
		}
	}
	return text
}

// Report writes the scorecard, tables, figures and page of a folder that Study planned. If the
// folder has the same study under the other reading too, the page shows both.
func Report(ctx context.Context, st *results.Store, plan *results.Plan) (report.Outcome, error) {
	own, err := readStudy(ctx, st, plan)
	if err != nil {
		return report.Outcome{}, err
	}
	edition := own.card.edition
	if err := errors.Join(own.card.write(st.Dir), plan.Write(sealed.Key{}, planFile(st.Dir, edition.reading()))); err != nil {
		return own.outcome, err
	}
	var methods []string
	for _, part := range own.sections {
		methods = append(methods, report.Method(st, plan, part.sweep, part.summary))
	}
	if err := report.WriteRepeat(st.Dir, plan, methods); err != nil {
		return own.outcome, err
	}
	studies, err := withOtherReading(ctx, st, plan, own)
	if err != nil {
		return own.outcome, err
	}
	page := &report.Page{
		Title:    "The study of La et al., repeated",
		Subtitle: "A test of “Content replication and placement in mobile networks” (arXiv:1102.3013).",
	}
	first := studies[0].card.edition
	if len(first.caveats()) > 0 {
		page.Title += " (" + first.String() + ")"
	}
	os.Remove(filepath.Join(st.Dir, readingsCSV)) // an earlier report may have left one
	if len(studies) == 2 {
		both := pairReadings(studies[0].card, studies[1].card)
		both.show(&sheet{page, first})
		if err := both.write(st.Dir); err != nil {
			return own.outcome, err
		}
	}
	for _, s := range studies {
		s.card.show(page)
		if s == own {
			page.Links(scorecardCSV, casesCSV, scorecardMarkdown)
		}
		for _, part := range s.sections {
			part.show(&sheet{page, s.card.edition})
		}
	}
	return own.outcome, page.Write(ctx, st.Dir)
}

// withOtherReading lists a study and its other reading, if the folder has that, the stated first.
func withOtherReading(ctx context.Context, st *results.Store, plan *results.Plan, own *study) ([]*study, error) {
	otherPlan, err := otherReading(st.Dir, plan)
	if otherPlan == nil {
		return []*study{own}, err
	}
	other, err := readStudy(ctx, st, otherPlan)
	if own.card.edition.fitted {
		return []*study{other, own}, err
	}
	return []*study{own, other}, err
}

func moreInReport(count int) string {
	if count == 0 {
		return ""
	}
	return " (the report has more)"
}

// tally counts a run once, however many experiments share it.
func tally(st *results.Store, plan *results.Plan) (t results.Tally) {
	seen := map[string]bool{}
	for _, sweep := range plan.Sweeps {
		for _, p := range sweep.Points {
			if seen[p.Hash] {
				continue
			}
			seen[p.Hash] = true
			for run := range st.Runs(p, results.WithMetrics) {
				t.Count(run.Status)
			}
		}
	}
	return t
}

func readSection(ctx context.Context, st *results.Store, sweep *results.Sweep, edition edition) (*section, error) {
	experiment, err := Find(sweep.Name)
	if err != nil {
		return nil, input.ErrorAt(filepath.Join(st.Dir, results.PlanFile), 0, "this program has no experiment %s; use the driftsim that made the folder", input.Quote(sweep.Name))
	}
	s := &section{Experiment: experiment, sweep: sweep, grid: load(st, sweep), tables: "tables"}
	if edition.quick {
		s.tables += "-quick"
	}
	if edition.fitted {
		s.tables += "-fitted"
	}
	s.tables = path.Join(s.tables, sweep.Name)
	if s.summary, err = table.Sweep(ctx, st, sweep, filepath.Join(st.Dir, s.tables), nil); err != nil {
		return nil, err
	}
	for _, c := range s.claims {
		score := c.decide(s.Experiment, s.grid)
		score.fittedTo = edition.fitted && usedForFit(c)
		s.scores = append(s.scores, score)
	}
	return s, nil
}

func (s *section) show(page *sheet) {
	page.Heading(page.edition.titled(s.Title))
	covers := "Not in the paper."
	if s.Covers != "" {
		covers = "In the paper: " + s.Covers + "."
	}
	page.Text(fmt.Sprintf("%s Run it alone with --only %s.", covers, s.Name))
	if lengths := s.lengths(); lengths != "" {
		page.Text("Congested points cost far more to simulate, so they are measured for a shorter time: " + lengths + ".")
	}
	page.Notices(s.summary)
	if s.summary.Finished > 0 {
		s.draw(page, s.grid)
	}
	if len(s.scores) > 0 {
		page.Listing("Every case of its claims", caseListing(s.scores))
	}
	page.Source(s.sweep)
	page.Links(path.Join(s.tables, table.SummaryFile), path.Join(s.tables, table.RunsFile))
}

// lengths lists the points that have a duration of their own, as in the studies of model 1.
func (s *section) lengths() string {
	var parts []string
	for _, p := range s.sweep.Points {
		if d := p.Value("duration"); float64(d.Number) < paperDuration.Seconds() {
			parts = append(parts, fmt.Sprintf("%s at %s = %s", d.Text, s.sweep.Columns[0].Name, p.Values[0].Text))
		}
	}
	return strings.Join(parts, ", ")
}

const paperDuration = 3 * time.Hour

// sheet is the page, as an experiment draws on it.
type sheet struct {
	*report.Page
	edition edition
}

// figure marks a quick or changed study in the picture itself, which travels without the page.
func (s *sheet) figure(f figure.Figure) {
	if len(s.edition.caveats()) > 0 {
		name := s.edition.String()
		f.LegendTitle = strings.ToUpper(name[:1]) + name[1:] + " study"
	}
	if s.edition.fitted {
		f.Name = "fitted-" + f.Name
	}
	s.Figure(f)
}
