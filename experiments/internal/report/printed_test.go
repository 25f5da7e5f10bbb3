package report

import (
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/driftsim/driftsim/experiments/internal/figure"
	"github.com/driftsim/driftsim/internal/sealed"
	"github.com/driftsim/driftsim/internal/stats"
	"github.com/driftsim/driftsim/internal/testenv"
	"github.com/driftsim/driftsim/results"
)

// reported stores some runs of each point, and writes the sweep's report.
func reported(t *testing.T, s *results.Sweep, runs int, fill func(p *results.Point, seed int64, st *results.Store) results.Metrics) string {
	t.Helper()
	st := &results.Store{Dir: t.TempDir()}
	s.Runs = runs
	s.Link(sealed.Key{})
	for _, p := range s.Points {
		for seed := int64(1); seed <= int64(runs); seed++ {
			scenario := `{"network":{"range":100,"nodes":` + strconv.Quote(p.Hash) + `},"mobility":{"file":""}}`
			must(t, st.Put(sealed.Key{}, p.Hash, seed, &results.Result{Scenario: []byte(scenario), Metrics: fill(p, seed, st)}))
		}
	}
	_, err := Sweep(t.Context(), st, &results.Plan{Kind: "sweep", Sweeps: []*results.Sweep{s}})
	must(t, err)
	return st.Dir
}

func contains(t *testing.T, text string, wanted ...string) {
	t.Helper()
	for _, want := range wanted {
		if !strings.Contains(text, want) {
			t.Errorf("%q is not in:\n%.1500s", want, text)
		}
	}
}

// With 10 nodes b halves the delay in every seed. With 20 it is better in two seeds of three.
func TestATableHasGainsAndMarksOnlyAClearBest(t *testing.T) {
	s := grid("network.nodes=10,20", "scheme=a,b")
	s.Metrics, s.Presentation.Baseline = []string{"delay.mean", "queries"}, &results.Baseline{Axis: 1}
	s.Presentation.Names = map[string]map[string]string{"scheme": {"b": "Ours|*"}}
	dir := reported(t, s, 3, func(p *results.Point, seed int64, _ *results.Store) results.Metrics {
		delay := results.Number(19 + seed)
		switch {
		case p.Values[1].Text == "a":
		case p.Values[0].Text == "10":
			delay /= 2
		default:
			delay += []results.Number{-3, -2, 2}[seed-1]
		}
		return results.Metrics{Delay: results.Distribution{Mean: delay}, Queries: int64(delay * 2)}
	})
	contains(t, read(t, dir, "tables", "delay-mean.md"),
		"| Nodes | scheme | Mean delay of queries (s) | Gain (%) |", "| 10 | a | 21.0 ± 2.5 |  |",
		`|  | Ours\|\* | **10.5 ± 1.2** | +50 ± 0 |`, `|  | Ours\|\* | 20.0 ± 9.0 | +5 ± 32 |`, "for 2 comparisons")
	if queries := read(t, dir, "tables", "queries.md"); strings.Contains(queries, "**") || !strings.Contains(queries, "Change (%)") {
		t.Errorf("a metric that is neither good nor bad gives:\n%s", queries)
	}
	contains(t, read(t, dir, "tables", "all.tex"), `{\boldmath$10.5 \pm 1.2$}`)
	contains(t, read(t, dir, "figures", "delay-mean.svg"), "Ours|*")
	contains(t, read(t, dir, RepeatFile), "The radio range was 100 m.", "We varied network.nodes over 10 and 20.", "had 3 runs")
	if strings.Contains(read(t, dir, RepeatFile), "The network had") {
		t.Error("the method states a setting that differs between points")
	}
}

func TestEqualSchemesAreSeldomMarkedBest(t *testing.T) {
	const trials = 400
	r := reportOf(grid("n=1,2,3,4,5,6,7,8", "scheme=a,b"), "delay.mean")
	p := printer{sweepReport: r, groups: r.sweep.Groups(sealed.Key{}, 1)}
	random, marked := rand.New(rand.NewPCG(1, 1)), 0
	for range trials {
		p.values = nil
		for range r.sweep.Points {
			values := []float64{random.NormFloat64(), random.NormFloat64(), random.NormFloat64(), random.NormFloat64()}
			p.values = append(p.values, map[string][]float64{"delay.mean": values})
		}
		best, _ := p.findBest(r.metrics)
		marked += len(best)
	}
	// Without the correction it would be a third of them.
	if share := float64(marked) / trials; share < 0.02 || share > 0.08 {
		t.Errorf("%.1f %% of the tables mark a best value", 100*share)
	}
}

func TestUsersTextStaysTextInLaTeX(t *testing.T) {
	var symbols []rune
	for symbol := range latexSymbols {
		symbols = append(symbols, symbol)
	}
	labels := []string{
		`[1cm] 50% & $5`, `*\input{x} #1`, "a--b <c> d|e\n\nf^^5c", "字 😀", string(symbols), latexLetters,
	}
	table := printedTable{name: "x_y", caption: strings.Join(labels[:4], " "), header: []string{labels[0] + labels[1], "χ² (%)"}, keys: 1}
	for i := range 40 {
		table.groups = append(table.groups, [][]printedCell{{{text: labels[i%len(labels)]}, {"-1.5 ± 0.2", true, i == 0}}})
	}
	dir := t.TempDir()
	document := `\documentclass{article}\usepackage{booktabs,graphicx}\begin{document}` + "\n" + table.latex() + `\end{document}`
	must(t, os.WriteFile(filepath.Join(dir, "paper.tex"), []byte(document), 0o666))
	latex := exec.Command(testenv.Program(t, "pdflatex"), "-halt-on-error", "-interaction=nonstopmode", "paper.tex")
	latex.Dir = dir
	if out, err := latex.CombinedOutput(); err != nil || strings.Contains(string(out), "Overfull") {
		t.Fatalf("%v\n%s", err, out)
	}
	out, err := exec.Command(testenv.Program(t, "pdftotext"), filepath.Join(dir, "paper.pdf"), "-").Output()
	must(t, err)
	contains(t, string(out), "[1cm] 50% &", `*\input{x} #1`, "a--b <c> d|e", "[U+5B57]", "continued")
}

// A run takes nodes^1.5 / 1000 seconds, of which a fifth cannot be divided among the workers.
func TestCostsGiveTheExponentAndTheSpeedUp(t *testing.T) {
	s := grid("network.nodes=100,400,1600", "workers=1,2,4,8")
	s.Metrics = []string{"counters.none"}
	dir := reported(t, s, 2, func(p *results.Point, seed int64, st *results.Store) results.Metrics {
		nodes, workers := float64(p.Values[0].Number), float64(p.Values[1].Number)
		cost := &results.Cost{Workers: int(workers), Cores: 4, WallSeconds: math.Pow(nodes, 1.5) / 1000 * (0.2 + 0.8/workers)}
		must(t, st.PutCost(sealed.Key{}, p, seed, cost))
		return results.Metrics{}
	})
	page := checkPage(t, dir, "cost-wall-time", "speed-up", "efficiency")
	contains(t, page, "Workers = 4: exponent 1.50", "fewer cores than workers: 6 runs", "18 of 18 runs were not timed alone")

	st, drawn := &results.Store{Dir: dir}, &Page{}
	r := reportOf(s)
	for i := range r.summary.Points {
		r.summary.Points[i].Finished = 2
	}
	r.readCosts(t.Context(), st).addSpeedUp(drawn, r.varied(func(name string) bool { return name == "workers" }))
	figures := drawn.blocks[0].Figures
	if gain, share := figures[0].Panels[0].Series[1].Y, figures[1].Panels[0].Series[1].Y; len(gain) != 3 ||
		math.Abs(gain[2]-2.5) > 1e-9 || math.Abs(share[2]-62.5) > 1e-9 {
		t.Errorf("the speed-up is %v, and the efficiency %v", gain, share)
	}
}

func TestTwoNumericKeysGetAHeatMap(t *testing.T) {
	r := reportOf(grid("scheme=a,b", "x=1,2,3", "y=20,10"), "queries")
	a, _ := arrange(r.sweep)
	f, ok := r.heatMap(a, "queries")
	// The last point has x = 3 and y = 10, and its mean is its number.
	if !ok || len(f.Panels) != 2 || f.Panels[1].Title != "b" || f.Panels[1].Spots[5] != (figure.Spot{X: 2, Y: 0, Value: 12}) {
		t.Errorf("got %+v", f.Panels)
	}
	r = reportOf(grid("x=1,2,3", "workers=1,2"), "queries")
	a, _ = arrange(r.sweep)
	if _, ok := r.heatMap(a, "queries"); ok {
		t.Error("the workers, which change no result, have a heat map")
	}
}

func TestABoundIsACeilingAndNoFigureOfItsOwn(t *testing.T) {
	const ratio, bound = "messages.delivery_ratio", "messages.reachable_ratio"
	r := reportOf(grid("scheme=a,b", "x=1,2,4"), ratio, bound)
	r.sweep.Presentation.Limits = map[string][2]results.Number{ratio: {0, 80}}
	for i, point := range r.summary.Points {
		point.Estimates[bound] = stats.Of(float64(i%3) / 4)
	}
	page := &Page{}
	r.addFigures(page)
	figures := page.blocks[0].Figures
	panel := figures[0].Panels[0]
	if len(figures) != 1 || len(panel.Series) != 3 || !panel.Series[2].Bounds || !slices.Equal(panel.Series[2].Y, []float64{0, 25, 50}) ||
		*panel.Y.Limits != [2]float64{0, 80} || !slices.Equal(panel.X.Ticks, []float64{1, 2, 4}) {
		t.Errorf("got %d figures, the first with %+v", len(figures), panel)
	}
}

// The metric is 3 log(a) + b. Over these ranges the first term has 9 times the variance of the second.
func TestADesignSaysWhichKeysMatter(t *testing.T) {
	s := &results.Sweep{Seed: 1, Metrics: []string{"mean_degree"}, Columns: []results.Column{{Name: "a"}, {Name: "b"}}}
	s.Design = &results.Design{Kind: "random", Ranges: []results.Range{{Key: "a", From: 1, To: 10, Log: true}, {Key: "b", To: 1}}}
	random := rand.New(rand.NewPCG(1, 1))
	for _, point := range grid("n=" + strings.Repeat("1,", 15) + "1").Points {
		point.Values = nil
		for _, number := range []float64{math.Pow(10, random.Float64()), random.Float64()} {
			point.Values = append(point.Values, results.Value{Text: Number(number), Number: results.Number(number)})
		}
		s.Points = append(s.Points, point)
	}
	dir := reported(t, s, 1, func(p *results.Point, _ int64, _ *results.Store) results.Metrics {
		return results.Metrics{MeanDegree: 3*math.Log10(float64(p.Values[0].Number)) - float64(p.Values[1].Number)}
	})
	contains(t, read(t, dir, SensitivityFile), "\nmean_degree,,a,0.9,0.9,0.9,", "\nmean_degree,,b,0.1,0.1,0.1,0.1,0.1,0.1,-0.3162,0,16\n")
	checkPage(t, dir, "mean-degree", "mean-degree-map", "mean-degree-sensitivity")
}

func TestWhatRoundsToZeroHasNoSign(t *testing.T) {
	got := formatColumn([]stats.Estimate{{N: 2, Mean: -0.01, Low: -2.01, High: 1.99}, {N: 2, Mean: 5, Low: 3, High: 7}}, "+")
	if !slices.Equal(got, []string{"0.0 ± 2.0", "+5.0 ± 2.0"}) {
		t.Errorf("got %q", got)
	}
}

func TestAVeryWideTableSpansBothColumns(t *testing.T) {
	for columns, want := range map[int]string{3: `\end{table}`, 8: `\end{table*}`} {
		header := slices.Repeat([]string{"Delay (ms)"}, columns)
		contains(t, printedTable{header: header, groups: [][][]printedCell{{make([]printedCell, columns)}}}.latex(), want)
	}
}
