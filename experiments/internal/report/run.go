package report

import (
	"context"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/driftsim/driftsim/experiments/internal/metric"
	"github.com/driftsim/driftsim/experiments/internal/table"
	"github.com/driftsim/driftsim/internal/metricdef"
	"github.com/driftsim/driftsim/results"
)

// ScenarioFile is the resolved scenario in the folder of a single run.
const ScenarioFile = "scenario.toml"

type runReport struct {
	Overview
	page *Page
}

// Run writes the tables, figures and report of a single run.
func Run(ctx context.Context, dir string, result *results.Result) error {
	files, err := table.Run(dir, result)
	if err != nil {
		return err
	}
	overview := NewOverview(result, readNotes(dir, result))
	s := overview.settings
	r := runReport{overview, &Page{
		Title: fmt.Sprintf("Run of %s on %s nodes", s.text("protocol.name"), s.text("network.nodes")),
		Subtitle: fmt.Sprintf("Channel %s, seed %s. %s", s.text("channel.model"), s.text("seed"),
			Provenance(result.Model, result.Build)),
	}}
	for _, warning := range result.Warnings {
		r.page.Notice(Caution, "Warning: "+warning)
	}
	r.addOpening()
	r.page.Heading("Summary")
	r.addSummary()
	r.addEveryMetric()
	r.addFlows()
	r.addReplicas()
	r.addQueries()
	r.addMessages()
	r.addEnergy()
	r.addAir()
	r.addProtocolMetrics()

	r.page.Heading("Data and settings")
	files = append(files, results.ResultFile)
	if _, err := os.Stat(filepath.Join(dir, ScenarioFile)); err == nil {
		files = append(files, ScenarioFile)
	}
	r.page.Links(files...)
	r.page.Listing("Every key", s.String())
	r.page.Text("Digest of the events: " + result.Digest)
	return r.page.Write(ctx, dir)
}

func (r runReport) cell(name string) Cell {
	return Cell{Text: Number(r.values.Get(name) * metric.Describe(name).Scale), Number: true}
}

// addSummary has a table for each group of metrics that has something to tell.
func (r runReport) addSummary() {
	r.page.Text("These are one run's values. A sweep over several seeds gives them intervals.")
	var tables []Table
	for _, name := range metric.Shown(metricdef.InRunReport) {
		if !tells(name, r.values.Get(name)) {
			continue
		}
		if len(tables) == 0 || tables[len(tables)-1].Caption != metric.Group(name) {
			tables = append(tables, Table{Caption: metric.Group(name), Rows: [][]Cell{nil}})
		}
		t := &tables[len(tables)-1]
		t.Header, t.Rows[0] = append(t.Header, metric.Describe(name).String()), append(t.Rows[0], r.cell(name))
	}
	for _, t := range tables {
		r.page.Table(t)
	}
}

func (r runReport) addEveryMetric() {
	t := Table{Header: []string{"Metric", "Label", "Value", "Meaning"}, Folded: true, Caption: "Every metric, and what it means"}
	for _, e := range r.Explained() {
		t.Rows = append(t.Rows, append(Cells(e.Name, metric.Describe(e.Name).String()), r.cell(e.Name), Cell{Text: e.Meaning}))
	}
	r.page.Table(t)
}

func (r runReport) addItemTable() {
	t := Table{Header: []string{"Item", "Replicas (time mean)", "Standard deviation in time"}}
	var names []string
	if r.Metrics.Optimum != nil {
		t.Header = append(t.Header, "Optimal replicas", "Cost over optimal cost", "χ² index",
			"χ² of a random placement")
		names = append(names, "optimal_replicas", "optimum.cost_ratio", "optimum.chi_square",
			"optimum.chi_square_random")
	}
	const longest = 40
	if len(r.Metrics.Replicas) > longest {
		t.Caption = fmt.Sprintf("The first %d items; metrics.csv has all.", longest)
	}
	if r.Series.MeanReplicas != nil {
		t.Caption = fmt.Sprintf("The first %d items; %s has all.", longest, table.ByItemFile)
	}
	for item := 1; item <= min(len(r.Metrics.Replicas), len(r.Metrics.ReplicasSD), longest); item++ {
		row := Cells(strconv.Itoa(item), Number(r.Metrics.Replicas[item-1]), Number(r.Metrics.ReplicasSD[item-1]))
		for _, name := range names {
			row = append(row, r.cell(name+"."+strconv.Itoa(item)))
		}
		t.Rows = append(t.Rows, row)
	}
	r.page.Table(t)

	settling := Table{Caption: "How the count followed each change of demand; a dash if it had not settled.",
		Header: []string{"Item", "Change at (s)", "New level", "Settled after (s)"}}
	for _, s := range r.Metrics.Settling[:min(len(r.Metrics.Settling), longest)] {
		settling.Rows = append(settling.Rows,
			Cells(strconv.Itoa(s.Item), Number(s.At), Number(s.Level), Number(s.Seconds)))
	}
	if len(settling.Rows) > 0 {
		r.page.Table(settling)
	}
}

func (r runReport) addProtocolMetrics() {
	m := &r.Metrics
	totals := Table{Header: []string{"Total", "Value"}}
	for _, name := range slices.Sorted(maps.Keys(m.Decisions)) {
		totals.Rows = append(totals.Rows, Cells("decisions."+name, strconv.FormatInt(m.Decisions[name], 10)))
	}
	for _, name := range slices.Sorted(maps.Keys(m.Counters)) {
		totals.Rows = append(totals.Rows, Cells("counters."+name, Number(m.Counters[name])))
	}
	samples := Table{Header: []string{"Distribution", "Count", "Mean", "Least", "5 %", "Median", "95 %", "Greatest"}}
	for _, name := range slices.Sorted(maps.Keys(m.Samples)) {
		d := m.Samples[name]
		samples.Rows = append(samples.Rows, Cells("samples."+name, strconv.FormatInt(d.Count, 10), Number(d.Mean),
			Number(d.Min), Number(d.P5), Number(d.P50), Number(d.P95), Number(d.Max)))
	}
	if len(totals.Rows)+len(samples.Rows) > 0 {
		r.page.Heading("The protocol's own metrics")
	}
	for _, t := range []Table{totals, samples} {
		if len(t.Rows) > 0 {
			r.page.Table(t)
		}
	}
}
