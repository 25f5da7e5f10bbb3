package report

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/driftsim/driftsim/experiments/internal/metric"
	"github.com/driftsim/driftsim/experiments/internal/table"
	"github.com/driftsim/driftsim/internal/metricdef"
	"github.com/driftsim/driftsim/results"
)

// Outcome is what the command line says after a report.
type Outcome struct {
	results.Tally
	Warnings []string
	// Verdicts counts those of the claims, if the folder tests any.
	Verdicts string
}

// Shortfall says how many runs are missing.
func Shortfall(t results.Tally) string {
	text := fmt.Sprintf("%d of %d runs are missing", t.Missing, t.Total())
	if t.Failed > 0 {
		text += fmt.Sprintf(" (%d failed)", t.Failed)
	}
	return text
}

// headlines are shown unless the sweep names its own metrics.
var headlines = sync.OnceValue(func() []string { return metric.Shown(metricdef.InSweepReport) })

// tells reports whether a value is worth showing unasked. Flows have no replicas, and a protocol that serves
// nothing has no workload. But a share of 0 % is a result.
func tells(name string, value float64) bool {
	return !math.IsNaN(value) && (value != 0 || strings.HasPrefix(metric.Describe(name).Unit, "%"))
}

// mostOwnMetrics bounds how many of the metrics of a user's protocol are shown unasked.
const mostOwnMetrics = 6

func isHeadline(name string) bool {
	return slices.Contains(headlines(), name) || strings.HasPrefix(name, "counters.") ||
		strings.HasPrefix(name, "decisions.") ||
		strings.HasPrefix(name, "samples.") && strings.HasSuffix(name, ".mean")
}

// Sweep writes the tables, figures and report of a folder that holds one sweep.
func Sweep(ctx context.Context, st *results.Store, plan *results.Plan) (Outcome, error) {
	sweep := plan.Sweeps[0]
	summary, err := table.Sweep(ctx, st, sweep, st.Dir, func(name string) bool {
		return metric.AirKind(name) != "" || len(sweep.Metrics) == 0 && isHeadline(name) ||
			slices.Contains(sweep.Metrics, name) || sweep.Until != nil && name == sweep.Until.Metric
	})
	if err != nil {
		return Outcome{}, err
	}
	r := sweepReport{sweep, summary, shownMetrics(sweep, summary), map[string]metric.Label{}}
	comparison, err := table.Paired(ctx, st, sweep, summary, r.metrics)
	if err != nil {
		return Outcome{}, err
	}
	summary.Warnings = append(summary.Warnings, r.doubts()...)

	page := &Page{Title: sweepTitle(sweep), Subtitle: fmt.Sprintf("Runs: %d. Points: %d. %s", summary.Finished,
		len(sweep.Points), Provenance(plan.Model, summary.Builds...))}
	page.Notices(summary)
	files := []string{table.SummaryFile, table.RunsFile}
	if comparison != nil {
		files = append(files, table.PairedFile)
	}
	if summary.HasByItem {
		files = append(files, table.ByItemFile)
	}
	page.Links(files...)
	if summary.Finished > 0 {
		page.Heading("Figures")
		r.addFigures(page)
		if err := r.addCurves(ctx, page, st); err != nil {
			return Outcome{}, err
		}
	}
	if comparison != nil && summary.Finished > 0 {
		r.addComparison(page, comparison)
	}
	page.Heading("Points")
	page.Table(r.points())
	r.addAir(page)
	page.Heading("Settings")
	page.Source(sweep)
	for _, result := range st.Results(sweep.Points[0], results.WithMetrics) {
		page.Listing("Every key at point 1", readSettings(result).String())
		break
	}
	return Outcome{Tally: summary.Tally, Warnings: summary.Warnings}, page.Write(ctx, st.Dir)
}

func sweepTitle(sweep *results.Sweep) string {
	var names []string
	for _, a := range sweep.Axes() {
		names = append(names, axisLabel(sweep, &a).Name)
	}
	if len(names) == 0 {
		return "Sweep over seeds"
	}
	return "Sweep over " + strings.Join(names, " × ")
}

// Provenance is a sentence that names what made some results.
func Provenance(model int, builds ...string) string {
	if len(builds) == 0 {
		return fmt.Sprintf("Model %d.", model)
	}
	return fmt.Sprintf("Made by driftsim %s, model %d.", strings.Join(builds, " and "), model)
}

// Notices adds what a reader must know before trusting a sweep's figures: missing runs, their causes, and warnings.
func (p *Page) Notices(summary *table.Summary) {
	if summary.Missing > 0 {
		p.Notice(Bad,
			Shortfall(summary.Tally)+". Means and intervals cover the others. Run the sweep again to complete it.")
	}
	for _, problem := range summary.Problems {
		cause, _, _ := strings.Cut(problem.Problem, "\n")
		p.Listing(problem.Point.RunName(problem.Seed)+": "+cause, problem.Problem)
	}
	for _, warning := range summary.Warnings {
		p.Notice(Caution, "Warning: "+warning)
	}
}

// Source adds the sweep file, and the assignments that followed it.
func (p *Page) Source(sweep *results.Sweep) {
	text := sweep.Source.Text
	for _, assignment := range sweep.Source.Set {
		text += "\n# --set " + assignment
	}
	p.Listing("The sweep file, "+sweep.Source.Path, text)
}

type sweepReport struct {
	sweep   *results.Sweep
	summary *table.Summary
	metrics []string
	labels  map[string]metric.Label // remembers the results of label
}

func shownMetrics(sweep *results.Sweep, summary *table.Summary) []string {
	var names []string
	if sweep.Until != nil {
		names = append(names, sweep.Until.Metric)
	}
	wanted := sweep.Metrics
	if len(wanted) == 0 {
		// With neither content nor messages, what a protocol counts and decides is all there is to show.
		nothingElse := !slices.Contains(summary.Metrics, "replicas") &&
			!slices.Contains(summary.Metrics, "messages.created")
		own := slices.DeleteFunc(slices.Clone(summary.Metrics), func(name string) bool {
			ofUsers := sweep.Program != "" && !strings.HasPrefix(name, "decisions.")
			return !metric.OfProtocol(name) || !isHeadline(name) || !ofUsers && !nothingElse
		})
		// A user's own go first, or the built-in schemes beside it would crowd them out.
		slices.SortStableFunc(own, func(a, b string) int {
			return metric.Order(a) - metric.Order(b)
		})
		wanted = slices.DeleteFunc(slices.Concat(headlines(), own[:min(len(own), mostOwnMetrics)]),
			func(name string) bool {
				return !slices.ContainsFunc(summary.Points, func(p table.PointSummary) bool {
					return p.Estimates[name].N > 0 && tells(name, p.Estimates[name].Mean)
				})
			})
	}
	for _, name := range wanted {
		if !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	return names
}

func (r sweepReport) has(name string) bool {
	return slices.ContainsFunc(r.summary.Points, func(p table.PointSummary) bool { return p.Estimates[name].N > 0 })
}

func (r sweepReport) definedInOnlySomeRuns(name string) bool {
	return slices.ContainsFunc(r.summary.Points, func(p table.PointSummary) bool {
		return p.Estimates[name].N > 0 && p.Estimates[name].N < p.Finished
	})
}

func (r sweepReport) doubts() (doubts []string) {
	for _, name := range r.metrics {
		if r.summary.Finished > 0 && !r.has(name) {
			doubts = append(doubts, "no run has the metric "+name+"; runs.csv shows those there are")
		}
		if strings.HasPrefix(name, "energy.lifetime.") && r.definedInOnlySomeRuns(name) {
			doubts = append(doubts, "some runs ended before "+name+" and others of their point did not; the means "+
				"leave those out, so they come out low; raise duration")
		}
	}
	wide := 0
	for _, point := range r.summary.Points {
		if !point.Precise && point.Missing == 0 {
			wide++
		}
	}
	if until := r.sweep.Until; until != nil && wide > 0 && r.has(until.Metric) {
		doubts = append(doubts, fmt.Sprintf("at %d of %d points the interval of %s is still wider than %g of its "+
			"mean; raise until.max_runs or until.width",
			wide, len(r.sweep.Points), until.Metric, until.Width))
	}
	return doubts
}

const longestTable = 500

func (r sweepReport) points() Table {
	t := Table{Caption: "Means over runs ± half the 95 % interval (Student's t)."}
	if len(r.sweep.Points) > longestTable {
		t.Caption += fmt.Sprintf(" These are the first %d points; summary.csv has all.", longestTable)
	}
	if r.summary.Missing > 0 {
		t.Caption += " " + Shortfall(r.summary.Tally) + "."
	}
	var start func(point int) []Cell
	t.Header, start = r.pointColumns()
	t.Header = append(t.Header, "Runs")
	for _, name := range r.metrics {
		t.Header = append(t.Header, r.label(name).String())
	}
	for i, point := range r.summary.Points[:min(len(r.summary.Points), longestTable)] {
		row, runs := start(i), Cell{Text: strconv.Itoa(point.Finished), Number: true}
		if point.Missing > 0 {
			runs.Text, runs.Tone = fmt.Sprintf("%d, %d missing", point.Finished, point.Missing), Bad
		}
		row = append(row, runs)
		for _, name := range r.metrics {
			row = append(row, Estimate(r.estimate(i, name)))
		}
		t.Rows = append(t.Rows, row)
	}
	return t
}
