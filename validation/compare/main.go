// Compare prints how far airtime is from dcf. Each argument is a folder with the same sweep on both,
// in the subfolders airtime and dcf. It fails if a figure is out of tolerance, unless it is a known
// miss, within its bound, and all its runs warn.
package main

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/driftsim/driftsim/results"
)

// criterion is a metric and how far it may be off: in per cent, or in points if it is a share.
type criterion struct {
	title, metric string
	tolerance     float64
	isShare       bool
}

var criteria = []criterion{
	{"replicas", "replicas", 10, false},
	{"median delay, s", "delay.p50", 20, false},
	{"95th percentile, s", "delay.p95", 35, false},
	{"cellular share, %", "cellular_share", 2, true},
}

// knownMisses lists, by scenario and metric, the figures in which airtime may miss the tolerance, and
// the most by which each may be off. docs/concepts/validation.md has the measured values.
var knownMisses = map[string]map[string]float64{
	"degree 20":                           {"delay.p50": 35},
	"10 kB items, ten times the requests": {"delay.p95": 500},
	"degree 40":                           {"replicas": 18, "delay.p50": 25, "cellular_share": 9},
	"4 MB items, RTS/CTS":                 {"cellular_share": 7},
}

// verdict is how a figure, or the worst figure of a scenario, came out.
type verdict int

const (
	within verdict = iota
	knownMiss
	outside
)

// judge holds a figure against its tolerance, and else against its bound, which is 0 if it has none.
func (c criterion) judge(dcf, airtime, bound float64) (string, verdict) {
	off, unit := 100*(airtime/dcf-1), " %"
	if c.isShare {
		dcf, airtime = 100*dcf, 100*airtime
		off, unit = airtime-dcf, ""
	}
	cell := fmt.Sprintf("%.3g → %.3g (%+.1f%s)", dcf, airtime, off, unit)
	switch {
	case math.Abs(off) <= c.tolerance:
		return cell, within
	case math.Abs(off) <= bound:
		return "**" + cell + "**", knownMiss
	}
	return "**" + cell + "**", outside
}

type side struct {
	store  *results.Store
	points []*results.Point
}

func open(dir string) (side, error) {
	st, plan, err := results.Open(dir)
	if err != nil {
		return side{}, err
	}
	for _, point := range plan.Sweeps[0].Points {
		if st.Estimate(point, "queries").N != point.Sweep.Runs {
			return side{}, fmt.Errorf("%s lacks runs; finish its sweep", dir)
		}
	}
	return side{st, plan.Sweeps[0].Points}, nil
}

func (s side) warnings(point int) (runs int) {
	for _, result := range s.store.Results(s.points[point], results.WithMetrics) {
		if slices.ContainsFunc(result.Warnings, func(warning string) bool { return strings.HasPrefix(warning, "airtime") }) {
			runs++
		}
	}
	return runs
}

// compare prints one sweep's table, and returns its scenarios that fail.
func compare(dir string) (failed []string, err error) {
	dcf, err := open(filepath.Join(dir, "dcf"))
	if err != nil {
		return nil, err
	}
	airtime, err := open(filepath.Join(dir, "airtime"))
	if err != nil {
		return nil, err
	}
	if !slices.EqualFunc(dcf.points, airtime.points, func(a, b *results.Point) bool { return a.Values[0].Text == b.Values[0].Text }) {
		return nil, fmt.Errorf("%s holds two different sweeps", dir)
	}
	fmt.Print("\n| scenario | ")
	for _, c := range criteria {
		fmt.Print(c.title, " | ")
	}
	fmt.Printf("runs that warn |\n|%s\n", strings.Repeat("---|", len(criteria)+2))
	var missed []string
	for i, point := range dcf.points {
		name := point.Values[0].Text
		row, worst := []string{name}, within
		for _, c := range criteria {
			ours := airtime.store.Estimate(airtime.points[i], c.metric).Mean
			cell, outcome := c.judge(dcf.store.Estimate(point, c.metric).Mean, ours, knownMisses[name][c.metric])
			row, worst = append(row, cell), max(worst, outcome)
		}
		warned := airtime.warnings(i)
		fmt.Printf("| %s | %d of %d |\n", strings.Join(row, " | "), warned, point.Sweep.Runs)
		switch {
		case worst == knownMiss && warned == point.Sweep.Runs:
			missed = append(missed, name)
		case worst != within:
			failed = append(failed, name)
		}
	}
	if len(missed) > 0 {
		fmt.Println("\nOut of tolerance, as is known and warned of:", strings.Join(missed, "; "))
	}
	return failed, nil
}

func main() {
	var failed []string
	for _, dir := range os.Args[1:] {
		more, err := compare(dir)
		if err != nil {
			fmt.Fprintln(os.Stderr, "compare:", err)
			os.Exit(2)
		}
		failed = append(failed, more...)
	}
	if len(failed) > 0 {
		fmt.Fprintln(os.Stderr, "\ncompare: out of tolerance:", strings.Join(failed, "; "))
		os.Exit(1)
	}
}
