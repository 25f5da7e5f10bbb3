package report

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/driftsim/driftsim/experiments/internal/figure"
	"github.com/driftsim/driftsim/experiments/internal/metric"
	"github.com/driftsim/driftsim/experiments/internal/table"
	"github.com/driftsim/driftsim/internal/sealed"
	"github.com/driftsim/driftsim/internal/stats"
	"github.com/driftsim/driftsim/results"
)

// grid is the full product of some axes, each written "name=a,b,c".
func grid(axes ...string) *results.Sweep {
	s := &results.Sweep{Seed: 1, Runs: 1, Points: []*results.Point{{}}}
	for i, axis := range axes {
		name, texts, _ := strings.Cut(axis, "=")
		s.Columns = append(s.Columns, results.Column{Name: name, Axis: i})
		var points []*results.Point
		for _, point := range s.Points {
			for text := range strings.SplitSeq(texts, ",") {
				value := results.Value{Text: text, Number: results.Undefined}
				if number, err := strconv.ParseFloat(text, 64); err == nil {
					value.Number = results.Number(number)
				}
				points = append(points, &results.Point{
					Sweep: s, Hash: fmt.Sprintf("%032x", len(points)), Values: append(slices.Clone(point.Values), value),
				})
			}
		}
		s.Points = points
	}
	s.Link(sealed.Key{})
	return s
}

// reportOf gives point i the runs i and i + 2 of each metric.
func reportOf(s *results.Sweep, metrics ...string) sweepReport {
	summary := &table.Summary{Metrics: metrics}
	for i := range s.Points {
		point := table.PointSummary{Estimates: map[string]stats.Estimate{}}
		for _, name := range metrics {
			point.Estimates[name] = stats.Of(float64(i), float64(i+2))
		}
		summary.Points = append(summary.Points, point)
	}
	return sweepReport{sweep: s, summary: summary, metrics: metrics, axes: namedAxes(s), labels: map[string]metric.Label{}}
}

func TestTheLongestListOfNumbersGoesAlongTheBottom(t *testing.T) {
	s := grid("scheme=a,b,c,d", "network.range=50,100", "network.nodes=10,20,30")
	a, _ := arrange(s)
	if a.x.Name != "network.nodes" || a.series.Name != "scheme" || a.panels[0].Name != "network.range" {
		t.Errorf("x is %s, the legend %s", a.x.Name, a.series.Name)
	}
	s.X, s.Presentation.Series = "scheme", "network.range"
	if a, _ = arrange(s); a.x.Name != "scheme" || a.series.Name != "network.range" {
		t.Errorf("against the user's choice, x is %s and the legend %s", a.x.Name, a.series.Name)
	}
}

func TestAFigureHasEachPointsMeanAndIntervalInItsUnit(t *testing.T) {
	r := reportOf(grid("scheme=a,b", "network.nodes=10,100,1000"), "cellular_share")
	a, _ := arrange(r.sweep)
	f := r.metricFigure(a, "cellular_share")
	panel := f.Panels[0]
	b := panel.Series[1]
	// Student's t for two runs is 12.706, and their standard error is 1.
	if b.Label != "b" || !slices.Equal(b.X, []float64{10, 100, 1000}) || !slices.Equal(b.Y, []float64{400, 500, 600}) ||
		math.Abs(b.High[0]-400-1270.6) > 0.1 || b.Kind != figure.Marked {
		t.Errorf("got %+v", b)
	}
	if !panel.X.Log || panel.Y.Label != "Cellular share of queries (%)" ||
		!strings.HasSuffix(f.Caption, "that the cellular link answered.") {
		t.Errorf("axes %+v and %+v, caption %q", panel.X, panel.Y, f.Caption)
	}
}

func TestAUsersCountersComeBeforeTheBuiltInOnes(t *testing.T) {
	r := reportOf(grid("n=1,2"), "replicas", "queries", "counters.retries", "counters.evictions", "counters.mine")
	if got := shownMetrics(r.sweep, r.summary); !slices.Equal(got, []string{"replicas"}) {
		t.Errorf("built-in protocols show %v", got)
	}
	r.sweep.Program = "a user's"
	want := []string{"replicas", "counters.mine", "counters.evictions", "counters.retries"}
	if got := shownMetrics(r.sweep, r.summary); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestARunsReportShowsAndExplainsItsMetrics(t *testing.T) {
	dir, result := t.TempDir(), sampleRun(t)
	result.Metrics.CellularShare, result.Metrics.Channel.Missed = 0.125, 4321
	must(t, Run(t.Context(), dir, result))
	summary, rest, _ := strings.Cut(read(t, dir, File), "Every metric")
	if !strings.Contains(summary, "Cellular share of queries (%)") || !strings.Contains(summary, ">12.5<") ||
		strings.Contains(summary, ">4321<") || !strings.Contains(rest, ">4321<") ||
		!strings.Contains(rest, metric.Meaning("channel.missed")) {
		t.Error("a metric is lacking, unexplained, or in the wrong place")
	}
}
