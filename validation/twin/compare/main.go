// Compare holds driftsim against the twin's results in ns-3. Run it from the repository's root.
// It fails unless dcf and ideal are shown to be within a tolerance of the twin, or within the wider
// bound of a figure that is listed as unsettled.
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

// unsettled lists, by case and metric, the figures for which the twin has too few seeds to show
// agreement. Each has a bound in place of its tolerance, about a quarter above the far end of its
// interval in docs/concepts/validation.md. The bounds claim no agreement; they keep a figure from getting worse.
var unsettled = map[string]map[string]float64{
	"A":       {"replicas": 26, "cellular_share": 2.7},
	"C":       {"replicas": 47, "cellular_share": 3.9, "delay.p50": 23, "hops.mean": 10.5},
	"D":       {"replicas": 20, "cellular_share": 4.3, "delay.p50": 55, "hops.mean": 11.5},
	"C-ideal": {"replicas": 18, "hops.mean": 6.5},
	"D-ideal": {"replicas": 14.5, "hops.mean": 7},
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

// ourSeeds is many, since ours are cheap. They include the seeds of the twin's movements.
const ourSeeds = 100

func simulate(c record, channel string) []results.Values {
	ours := make([]results.Values, ourSeeds)
	var runs errgroup.Group
	runs.SetLimit(runtime.GOMAXPROCS(0))
	for i := range ours {
		set := append(strings.Fields(c["driftsim"]),
			"network.nodes="+c["nodes"], "seed="+strconv.Itoa(i+1), "channel.model="+channel, "warmup=500", "duration=2000")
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

// judge gives the 95 % interval of the difference of the means. All of it must lie within the tolerance,
// or within the bound if that is wider, so noise can only make a figure fail. Runs are not paired: the
// twin draws its own demand, so runs on one movement are no more alike than any others.
func (c criterion) judge(twin []record, ours []results.Values, bound float64) (cell string, fails bool) {
	var twinSample, ourSample stats.Sample
	for _, run := range twin {
		value, err := strconv.ParseFloat(run[c.column], 64)
		if err != nil {
			log.Fatal(err)
		}
		twinSample.Add(value)
	}
	for _, run := range ours {
		ourSample.Add(run.Get(c.metric))
	}
	from, to := twinSample.Estimate(), ourSample.Estimate()
	shown, scale, unit := 1.0, 100/from.Mean, " %"
	if c.isShare {
		shown, scale, unit = 100, 100, ""
	}
	off := scale * (to.Mean - from.Mean)
	// Banerjee's interval, which holds for unequal variances and numbers of runs.
	half := scale * math.Hypot(from.High-from.Mean, to.High-to.Mean)
	cell = fmt.Sprintf("%.3g → %.3g (%+.1f ± %.1f%s)", shown*from.Mean, shown*to.Mean, off, half, unit)
	switch farthest := math.Abs(off) + half; {
	case farthest <= c.tolerance:
		return cell, false
	case farthest <= bound:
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
	header := []string{"case", "channel", "the twin's seeds"}
	for _, c := range criteria {
		header = append(header, c.title)
	}
	fmt.Printf("\n| %s |\n|%s\n", strings.Join(header, " | "), strings.Repeat("---|", len(header)))
	var failed []string
	for _, c := range readTable("validation/twin/cases.csv") {
		twin := byCase[c["case"]]
		for _, channel := range strings.Fields(c["channels"]) {
			ours := simulate(c, channel)
			row := []string{c["case"], "`" + channel + "`", strconv.Itoa(len(twin))}
			for _, criterion := range criteria {
				cell, fails := criterion.judge(twin, ours, unsettled[c["case"]][criterion.metric])
				row = append(row, cell)
				if fails && channel != "airtime" {
					failed = append(failed, c["case"]+": "+criterion.title)
				}
			}
			fmt.Printf("| %s |\n", strings.Join(row, " | "))
		}
	}
	if len(failed) > 0 {
		log.Fatal("\ndriftsim is not shown to agree with the twin in ", strings.Join(failed, "; "))
	}
}
