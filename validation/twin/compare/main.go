// Compare holds driftsim against the twin's results in ns-3, on the same movements. Run it from the
// repository's root. It fails if dcf or ideal differs from the twin by more than a tolerance.
package main

import (
	"context"
	"encoding/csv"
	"fmt"
	"log"
	"math"
	"os"
	"runtime"
	"strconv"
	"strings"

	"golang.org/x/sync/errgroup"

	"github.com/driftsim/driftsim/experiments"
	"github.com/driftsim/driftsim/internal/stats"
	"github.com/driftsim/driftsim/results"
)

// criterion is a figure and how far it may be off: in per cent, or in points if it is a share.
// The tolerances are those between airtime and dcf, and 5 % for hops.
type criterion struct {
	title, column, metric string
	tolerance             float64
	isShare               bool
}

var criteria = []criterion{
	{"replicas", "replicas", "replicas", 10, false},
	{"cellular share, %", "cellular_share", "cellular_share", 2, true},
	{"median delay, s", "delay_p50", "delay.p50", 20, false},
	{"hops", "hops", "hops.mean", 5, false},
}

// record is a row of a table, by column.
type record map[string]string

func readTable(path string) (records []record) {
	text, err := os.ReadFile(path)
	if err != nil {
		log.Fatal(err)
	}
	rows, err := csv.NewReader(strings.NewReader(string(text))).ReadAll()
	if err != nil {
		log.Fatalf("%s: %v", path, err)
	}
	for _, row := range rows[1:] {
		r := record{}
		for i, name := range rows[0] {
			r[name] = row[i]
		}
		records = append(records, r)
	}
	return records
}

// simulate runs a case with each of the twin's seeds, which give the movements that the twin had.
func simulate(c record, channel string, twin []record) []results.Values {
	ours := make([]results.Values, len(twin))
	var runs errgroup.Group
	runs.SetLimit(runtime.GOMAXPROCS(0))
	for i, run := range twin {
		set := append(strings.Fields(c["driftsim"]),
			"network.nodes="+c["nodes"], "seed="+run["seed"], "channel.model="+channel, "warmup=500", "duration=2000")
		runs.Go(func() error {
			s, err := experiments.Load("", experiments.Options{Set: set, Workers: 1})
			if err != nil {
				return err
			}
			result, err := s.Run(context.Background())
			if err == nil {
				ours[i] = result.Metrics.Values()
			}
			return err
		})
	}
	if err := runs.Wait(); err != nil {
		log.Fatal(err)
	}
	return ours
}

// judge gives the 95 % interval of the paired differences. They differ if it lies wholly outside the
// tolerance, and are unsettled if part of it does.
func (c criterion) judge(twin []record, ours []results.Values) (cell string, differs bool) {
	var theirs, differences stats.Sample
	for i, run := range twin {
		value, err := strconv.ParseFloat(run[c.column], 64)
		if err != nil {
			log.Fatal(err)
		}
		theirs.Add(value)
		differences.Add(ours[i].Get(c.metric) - value)
	}
	mean, off := theirs.Estimate().Mean, differences.Estimate()
	shown, scale, unit := 1.0, 100/mean, " %"
	if c.isShare {
		shown, scale, unit = 100, 100, ""
	}
	cell = fmt.Sprintf("%.3g → %.3g", shown*mean, shown*(mean+off.Mean))
	off = off.Scaled(scale)
	cell += fmt.Sprintf(" (%+.1f ± %.1f%s)", off.Mean, off.High-off.Mean, unit)
	switch {
	case math.Max(-off.Low, off.High) <= c.tolerance:
		return cell, false
	case off.Low <= c.tolerance && off.High >= -c.tolerance:
		return "*" + cell + "*", false
	}
	return "**" + cell + "**", true
}

func main() {
	log.SetFlags(0)
	byCase := map[string][]record{}
	for _, run := range readTable("validation/twin/reference.csv") {
		byCase[run["case"]] = append(byCase[run["case"]], run)
	}
	header := []string{"case", "seeds", "channel"}
	for _, c := range criteria {
		header = append(header, c.title)
	}
	fmt.Printf("\n| %s |\n|%s\n", strings.Join(header, " | "), strings.Repeat("---|", len(header)))
	var failed []string
	for _, c := range readTable("validation/twin/cases.csv") {
		twin := byCase[c["case"]]
		for _, channel := range strings.Fields(c["channels"]) {
			ours := simulate(c, channel, twin)
			row := []string{c["case"], strconv.Itoa(len(twin)), "`" + channel + "`"}
			for _, criterion := range criteria {
				cell, differs := criterion.judge(twin, ours)
				row = append(row, cell)
				if differs && channel != "airtime" {
					failed = append(failed, c["case"]+": "+criterion.title)
				}
			}
			fmt.Printf("| %s |\n", strings.Join(row, " | "))
		}
	}
	if len(failed) > 0 {
		log.Fatal("\ndriftsim differs from the twin in ", strings.Join(failed, "; "))
	}
}
