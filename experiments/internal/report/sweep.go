package report

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/driftsim/driftsim/experiments/internal/metric"
	"github.com/driftsim/driftsim/experiments/internal/table"
	"github.com/driftsim/driftsim/internal/dispatch"
	"github.com/driftsim/driftsim/internal/folder"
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

// Sweep writes the tables, figures and report of a folder that holds one sweep.
func Sweep(ctx context.Context, st *results.Store, plan *results.Plan) (Outcome, error) {
	sweep := plan.Sweeps[0]
	summary, err := table.Sweep(ctx, st, sweep, st.Dir, func(name string) bool {
		return metric.AirKind(name) != "" || metric.IsCeiling(name) || len(sweep.Metrics) == 0 && isHeadline(name) ||
			slices.Contains(sweep.Metrics, name) || slices.Contains(watched(sweep), name)
	})
	if err != nil {
		return Outcome{}, err
	}
	r := newSweepReport(sweep, summary)
	comparison, err := table.Paired(ctx, st, sweep, summary, r.metrics)
	if err != nil {
		return Outcome{}, err
	}
	summary.Warnings = append(summary.Warnings, r.doubts()...)

	page := &Page{Title: sweepTitle(sweep), Subtitle: fmt.Sprintf("Runs: %d. Points: %d. %s", summary.Finished,
		len(sweep.Points), Provenance(plan.Model, summary.Builds...))}
	page.Notices(summary)
	page.Links(r.files(comparison != nil)...)
	tables, err := r.addResults(ctx, page, st, comparison)
	if err != nil {
		return Outcome{}, err
	}
	page.Heading("Points")
	page.Table(r.points())
	if err := addPrinted(page, st.Dir, tables); err != nil {
		return Outcome{}, err
	}
	r.addAir(page)
	r.addCosts(ctx, page, st)
	if err := r.addSettings(page, st, plan); err != nil {
		return Outcome{}, err
	}
	return Outcome{Tally: summary.Tally, Warnings: summary.Warnings}, page.Write(ctx, st.Dir)
}

// watched lists the metrics of [until].
func watched(sweep *results.Sweep) []string {
	if sweep.Until == nil {
		return nil
	}
	return append([]string{sweep.Until.Metric}, sweep.UntilAlso...)
}

func (r sweepReport) files(paired bool) []string {
	files := []string{table.SummaryFile, table.RunsFile, table.EstimatesFile, table.ItemsFile, table.CostsFile}
	if paired {
		files = append(files, table.PairedFile)
	}
	if r.summary.HasByItem {
		files = append(files, table.ByItemFile)
	}
	if r.sweep.Design != nil {
		files = append(files, SensitivityFile)
	}
	return append(files, RepeatFile)
}

// addResults adds the figures, and returns the tables for a paper.
func (r sweepReport) addResults(ctx context.Context, page *Page, st *results.Store, comparison *table.Comparison) (
	tables []printedTable, err error) {
	if r.sweep.Design != nil {
		findings := r.findings()
		if r.addSensitivity(page, findings); len(findings) > 0 {
			tables = append(tables, r.sensitivityTable(findings))
		}
		err = r.writeSensitivity(st.Dir, findings)
	} else {
		err = table.RemoveStale(filepath.Join(st.Dir, SensitivityFile), "metric,group,key,alone")
	}
	if err != nil || r.summary.Finished == 0 {
		return tables, err
	}
	page.Heading("Figures")
	maps := r.addFigures(page)
	if err := r.addCurves(ctx, page, st); err != nil {
		return nil, err
	}
	if len(maps) > 0 {
		page.Heading("Heat maps")
	}
	for _, f := range maps {
		page.Figure(f)
	}
	if comparison != nil {
		r.addComparison(page, comparison)
	}
	if r.sweep.Design == nil && len(r.sweep.Points) <= longestTable {
		tables = r.printedTables(st)
	}
	return tables, nil
}

// addPrinted writes each table as LaTeX and as Markdown, and links to them.
func addPrinted(page *Page, dir string, tables []printedTable) error {
	const tableFolder = "tables"
	var names, links []string
	for _, t := range tables {
		t.name = unusedName(names, t.name)
		names, links = append(names, t.name), append(links, tableFolder+"/"+t.name+".tex", tableFolder+"/"+t.name+".md")
		stem := filepath.Join(dir, tableFolder, t.name)
		if err := cmp.Or(folder.WriteBytes(stem+".tex", []byte(t.latex())), folder.WriteBytes(stem+".md", []byte(t.markdown()))); err != nil {
			return err
		}
	}
	if len(links) > 0 {
		page.Subheading("Tables for a paper")
		page.Links(links...)
	}
	return replaceList(filepath.Join(dir, tableFolder), names, ".tex", ".md")
}

func (r sweepReport) addSettings(page *Page, st *results.Store, plan *results.Plan) error {
	method := Method(st, plan, r.sweep, r.summary)
	page.Heading("Settings")
	page.Text(method)
	page.Source(r.sweep)
	for _, result := range st.Results(r.sweep.Points[0], results.WithMetrics) {
		page.Listing("Every key at point 1", readSettings(result).String())
		break
	}
	return WriteRepeat(st.Dir, plan, []string{method})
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

// remedies says what to do about missing runs. A run that violated a property would only do so again.
func remedies(summary *table.Summary) (text string) {
	violations := 0
	for _, problem := range summary.Problems {
		if dispatch.TellsOfViolation(problem.Problem) {
			violations++
		}
	}
	if summary.Missing > summary.Failed || violations < len(summary.Problems) {
		text = " Run the sweep again to complete it."
	}
	if violations > 0 {
		text += " A violation is a fault of the protocol, and its seed will always show it. The command check makes it small."
	}
	return text
}

// Notices adds what a reader must know before trusting a sweep's figures: missing runs, their causes, and warnings.
func (p *Page) Notices(summary *table.Summary) {
	if summary.Missing > 0 {
		p.Notice(Bad, Shortfall(summary.Tally)+". Means and intervals cover the others."+remedies(summary))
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
