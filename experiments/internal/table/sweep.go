package table

import (
	"context"
	"errors"
	"maps"
	"math"
	"slices"
	"strconv"

	"github.com/driftsim/driftsim/experiments/internal/metric"
	"github.com/driftsim/driftsim/internal/sealed"
	"github.com/driftsim/driftsim/internal/stats"
	"github.com/driftsim/driftsim/results"
)

// The tables of a sweep.
const (
	RunsFile    = "runs.csv"
	SummaryFile = "summary.csv"
)

// Summary is what writing a sweep's tables found out.
type Summary struct {
	results.Tally
	// Metrics lists the tables' metrics in order.
	Metrics []string
	// Points has an entry for each of the sweep's.
	Points []PointSummary
	// HasByItem tells whether there is a ByItemFile.
	HasByItem bool
	// Builds lists the versions of the program that made the runs.
	Builds []string
	// Warnings holds the first few different warnings, and Problems the first few runs that failed or are damaged.
	Warnings []string
	Problems []Problem
}

// PointSummary is one row of summary.csv.
type PointSummary struct {
	results.Tally
	// Precise tells whether the sweep's Until is met.
	Precise bool
	// Estimates holds the metrics that were asked for.
	Estimates map[string]stats.Estimate
}

// Problem is a run that is missing for a known reason.
type Problem struct {
	Point *results.Point
	results.Run
}

const mostMessages = 10

// errNewMetrics abandons tables that were begun before all metrics were known.
var errNewMetrics = errors.New("new metrics")

// Sweep writes the tables of a sweep into dir, and returns the estimates of the metrics that keep
// accepts; keep may be nil. Its memory does not grow with the number of runs.
func Sweep(ctx context.Context, st *results.Store, sweep *results.Sweep, dir string,
	keep func(name string) bool) (*Summary, error) {
	w := &writer{store: st, sweep: sweep, keep: keep, seen: map[string]bool{}, protocols: map[string]*protocolMetrics{}}
	// Only the runs know which metrics there are. The first is usually right; if not, one more pass is.
	for _, result := range st.Results(sweep.Points[0], results.WithMetrics) {
		w.note(w.protocolOf(result), result.Metrics.Values())
		break
	}
	for {
		w.Summary = &Summary{Metrics: slices.Collect(maps.Keys(w.seen))}
		metric.Sort(w.Metrics)
		w.misjudged, w.warnings = false, nil
		for _, warning := range sweep.Warnings {
			remember(&w.Warnings, warning)
		}
		err := w.writeAll(ctx, dir)
		if !errors.Is(err, errNewMetrics) {
			slices.Sort(w.Builds)
			for _, warning := range w.warnings {
				w.Warnings = append(w.Warnings, warning.describe(w.Finished))
			}
			if err == nil {
				err = w.writeByItem(ctx, dir)
			}
			if err == nil {
				err = w.writeCosts(ctx, dir)
			}
			return w.Summary, err
		}
	}
}

type writer struct {
	*Summary
	store *results.Store
	sweep *results.Sweep
	keep  func(name string) bool
	seen  map[string]bool

	warnings  runWarnings
	protocols map[string]*protocolMetrics
	// misjudged is set if a cell was left empty for a count that its protocol turned out to have.
	misjudged bool
	// large is set while the point at hand has a catalogue that is too large for columns.
	large bool
}

// protocolMetrics holds the names that some run of one protocol has, and those whose cells were left empty.
// A count that a run lacks is 0 if its protocol has it, and otherwise undefined.
type protocolMetrics struct{ has, leftEmpty map[string]bool }

func (w *writer) protocolOf(result *results.Result) *protocolMetrics {
	name := result.Protocol(sealed.Key{})
	if w.protocols[name] == nil {
		w.protocols[name] = &protocolMetrics{has: map[string]bool{}, leftEmpty: map[string]bool{}}
	}
	return w.protocols[name]
}

func (p *protocolMetrics) value(values results.Values, name string) float64 {
	if !metric.OfProtocol(name) {
		return values.Get(name)
	}
	if !p.has[name] {
		p.leftEmpty[name] = true
		return math.NaN()
	}
	return values.GetOrZero(name)
}

func (w *writer) note(p *protocolMetrics, values results.Values) {
	for name := range values {
		if !p.has[name] {
			w.seen[name], p.has[name] = true, true
			w.misjudged = w.misjudged || p.leftEmpty[name]
		}
	}
}

func (w *writer) stale() bool { return w.misjudged || len(w.seen) > len(w.Metrics) }

func remember(list *[]string, message string) {
	if len(*list) < mostMessages && !slices.Contains(*list, message) {
		*list = append(*list, message)
	}
}

func (w *writer) pointHeader() []string {
	header := []string{"point"}
	for _, column := range w.sweep.Columns {
		if header = append(header, column.Name); column.Unit != "" {
			header = append(header, column.Name+"_"+column.Unit)
		}
	}
	return header
}

func (w *writer) pointCells(index int) []string {
	cells := []string{strconv.Itoa(index + 1)}
	for i, value := range w.sweep.Points[index].Values {
		if cells = append(cells, Text(value.Text)); w.sweep.Columns[i].Unit != "" {
			cells = append(cells, Number(value.Number))
		}
	}
	return cells
}

func (w *writer) runsHeader() []string {
	return slices.Concat(w.pointHeader(), []string{"seed", "status", "model", "digest"}, w.Metrics)
}

func (w *writer) summaryHeader() []string {
	header := append(w.pointHeader(), "runs", "missing")
	if w.sweep.Until != nil {
		header = append(header, "precise")
	}
	for _, name := range w.Metrics {
		header = append(header, name+"_mean", name+"_sd", name+"_ci_low", name+"_ci_high", name+"_n")
	}
	return header
}

func (w *writer) fill(ctx context.Context, add rows) error {
	for index, point := range w.sweep.Points {
		var tally results.Tally
		cells, samples := w.pointCells(index), make([]stats.Sample, len(w.Metrics))
		var protocol *protocolMetrics
		w.large = false
		for run := range w.store.Runs(point, results.WithMetrics) {
			if ctx.Err() != nil {
				return ctx.Err()
			}
			tally.Count(run.Status)
			if run.Problem != "" && len(w.Problems) < mostMessages {
				w.Problems = append(w.Problems, Problem{point, run})
			}
			if protocol == nil && run.Result != nil {
				protocol = w.protocolOf(run.Result)
			}
			if row := w.runCells(run, protocol, samples); !w.stale() {
				add.run(slices.Concat(cells, row)...)
			}
		}
		if !w.stale() {
			add.point(append(cells, w.summaryCells(point, tally, samples)...)...)
			w.addLongRows(ctx, add, index, samples)
		}
	}
	if w.stale() {
		return errNewMetrics
	}
	return nil
}

// runCells also adds the run to its point's samples.
func (w *writer) runCells(run results.Run, protocol *protocolMetrics, samples []stats.Sample) []string {
	cells := []string{strconv.FormatInt(run.Seed, 10), string(run.Status)}
	if run.Result == nil {
		return append(cells, make([]string, 2+len(w.Metrics))...)
	}
	values := run.Result.Metrics.Values()
	if w.note(protocol, values); w.stale() {
		return nil
	}
	w.large = hasLargeCatalogue(run.Result)
	w.HasByItem = w.HasByItem || w.large
	remember(&w.Builds, run.Result.Build)
	for _, warning := range run.Result.Warnings {
		if !slices.Contains(w.sweep.Warnings, warning) {
			w.warnings.add(warning, len(w.Points)+1)
		}
	}
	cells = append(slices.Grow(cells, 2+len(w.Metrics)), strconv.Itoa(run.Result.Model), Text(run.Result.Digest))
	for i, name := range w.Metrics {
		value := protocol.value(values, name)
		samples[i].Add(value)
		cells = append(cells, Number(value))
	}
	return cells
}

// summaryCells also adds the point to the Summary.
func (w *writer) summaryCells(planned *results.Point, tally results.Tally, samples []stats.Sample) []string {
	point := PointSummary{Tally: tally, Estimates: map[string]stats.Estimate{}}
	cells := []string{strconv.Itoa(tally.Finished), strconv.Itoa(tally.Missing)}
	if w.sweep.Until != nil {
		point.Precise = w.store.Stopping(sealed.Key{}, planned).Precise
		cells = append(cells, strconv.FormatBool(point.Precise))
	}
	for i, name := range w.Metrics {
		e := samples[i].Estimate()
		cells = append(cells, estimateCells(e)...)
		if w.keep != nil && w.keep(name) {
			point.Estimates[name] = e
		}
	}
	w.Add(tally)
	w.Points = append(w.Points, point)
	return cells
}
