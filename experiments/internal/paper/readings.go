package paper

import (
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"

	"github.com/driftsim/driftsim/experiments/internal/figure"
	"github.com/driftsim/driftsim/experiments/internal/report"
	"github.com/driftsim/driftsim/experiments/internal/table"
	"github.com/driftsim/driftsim/results"
)

// The readings of the paper.
const (
	// Stated takes every value from the text.
	Stated = "stated"
	// Fitted departs from it by fittedSettings.
	Fitted = "fitted"
)

// fittedRate is each node's requests per second for an item.
const fittedRate = 0.05

// fittedSettings is all that the fitted reading changes. docs/guides/paper.md says how they were set.
var fittedSettings = []string{fmt.Sprint("content.rate=", fittedRate), "content.air_size=1500B"}

const fittedCaveat = "Fitted reading, not the paper's text: a node asks for an item five times as often (0.05/s, fitted to the optimal counts " +
	"of Tables I and II), and an item takes one frame on the air (1500 B, inferred from the 2 s timeout). It is a guess at what the authors ran. " +
	"The claims about those two tables were used for the fit, and are not counted."

// usedForFit tells whether a claim compares with the tables that the fitted rate was set from.
func usedForFit(c claim) bool { return strings.HasPrefix(c.id, "table-") }

// crowdSettings is a fourfold demand for item 1 between two instants.
func crowdSettings(quick, fitted bool) []string {
	from, to, rate := 4100, 7700, 0.01
	if quick {
		from, to = 1100, 1700
	}
	if fitted {
		rate = fittedRate
	}
	return []string{fmt.Sprintf(`content.schedule=[{at="%ds",item=1,rate=%g},{at="%ds",item=1,rate=%g}]`, from, 4*rate, to, rate)}
}

// fittedCrowd scales the rates of a crowd that is one case among others, which --set cannot reach.
var fittedCrowd = strings.NewReplacer("rate = 0.04", fmt.Sprint("rate = ", 4*fittedRate), "rate = 0.01", fmt.Sprint("rate = ", fittedRate))

// planFile keeps a reading's plan, so that the report of the other reading can show both.
func planFile(dir, reading string) string { return filepath.Join(dir, "sweep-"+reading+".json") }

// otherReading is the plan of the other reading that was last run in a folder, or nil if there is
// none that differs by the reading alone.
func otherReading(dir string, plan *results.Plan) (*results.Plan, error) {
	wanted := editionOf(plan)
	wanted.fitted = !wanted.fitted
	other, err := results.ReadPlan(planFile(dir, wanted.reading()))
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	if err != nil || other.Model != plan.Model || editionOf(other) != wanted {
		return nil, err
	}
	return other, nil
}

const readingsCSV = "readings.csv"

// bothScores is one of the paper's claims under the two readings.
type bothScores struct{ stated, fitted score }

// The ways in which a claim can fare under two readings.
const (
	underBoth = iota
	statedOnly
	fittedOnly
	underNeither
	open
	standings
)

var standingNames = [standings]string{"holds under both", "stated only", "fitted only", "fails under both", "undecided"}

func (b bothScores) standing() int {
	switch stated, fitted := b.stated.worst.verdict, b.fitted.worst.verdict; {
	case stated == holds && fitted == holds:
		return underBoth
	case stated == holds:
		return statedOnly
	case fitted == holds:
		return fittedOnly
	case stated == doesNotHold && fitted == doesNotHold:
		return underNeither
	}
	return open
}

// readings is the claims that both readings have tested.
type readings []bothScores

func pairReadings(stated, fitted scorecard) (pairs readings) {
	for _, s := range stated.scores {
		if i := slices.IndexFunc(fitted.scores, func(f score) bool { return f.id == s.id }); i >= 0 && s.source != ours {
			pairs = append(pairs, bothScores{s, fitted.scores[i]})
		}
	}
	return pairs
}

// count leaves out the claims used for the fit.
func (r readings) count(included func(bothScores) bool) (counts [standings]int) {
	for _, b := range r {
		if !usedForFit(b.stated.claim) && included(b) {
			counts[b.standing()]++
		}
	}
	return counts
}

func (r readings) summary() string {
	n := r.count(func(bothScores) bool { return true })
	return fmt.Sprintf("Of the paper's claims, %d hold under both readings, %d only as stated and %d only as fitted. "+
		"Of those that hold under neither, %d fail under both, which leaves %d undecided.",
		n[underBoth], n[statedOnly], n[fittedOnly], n[underNeither], n[open])
}

// topics groups the experiments for the figure.
var topics = []struct {
	name        string
	experiments []string
}{
	{"Budget", []string{"budget", "optimum-delay"}},
	{"Default", []string{"baseline"}},
	{"Content", []string{"popularity", "size"}},
	{"Mobility", []string{"mobility", "speed"}},
	{"Scale", []string{"items", "degree", "nodes"}},
	{"Shares", []string{"shares"}},
	{"Caching", []string{"caching", "caching-popularity", "caching-validity"}},
	{"Crowd", []string{"flash-crowd"}},
}

func (r readings) figure() figure.Figure {
	panel := figure.Panel{Y: figure.FromZero("Claims"), Series: make([]figure.Series, standings)}
	for standing, name := range standingNames {
		panel.Series[standing] = figure.Series{Label: strings.ToUpper(name[:1]) + name[1:], Kind: figure.Bars}
	}
	panel.Series[open].Colour = figure.Grey
	for _, topic := range topics {
		panel.X.Categories = append(panel.X.Categories, topic.name)
		counts := r.count(func(b bothScores) bool { return slices.Contains(topic.experiments, b.stated.experiment.Name) })
		for standing, count := range counts {
			panel.Series[standing].Y = append(panel.Series[standing].Y, float64(count))
		}
	}
	return figure.Figure{
		Name: "readings", Wide: true, Panels: []figure.Panel{panel},
		Caption: "The paper's claims by topic, under its stated settings and under our fitted ones.",
	}
}

func (r readings) show(page *sheet) {
	page.Heading("The two readings")
	page.Notice(report.Plain, r.summary())
	page.Text(fittedCaveat + " Thresholds are the same for both readings.")
	page.figure(r.figure())
	t := report.Table{Header: []string{"Section", "Claim", "Test", "Stated", "", "Fitted", ""}}
	for _, b := range r {
		row := report.Cells(b.stated.source, b.stated.says, b.stated.test(), b.stated.worst.value())
		row = append(row, b.stated.verdictCell(), report.Cell{Text: b.fitted.worst.value()}, b.fitted.verdictCell())
		t.Rows = append(t.Rows, row)
	}
	page.Table(t)
	page.Links(readingsCSV)
}

func (r readings) write(dir string) error {
	header := []string{"id", "standing", "used_for_fit", "claim", "stated_verdict", "stated_mean", "fitted_verdict", "fitted_mean"}
	return table.Write(filepath.Join(dir, readingsCSV), header, func(add func(...string)) error {
		for _, b := range r {
			stated, fitted := b.stated.worst, b.fitted.worst
			add(b.stated.id, standingNames[b.standing()], fmt.Sprint(usedForFit(b.stated.claim)), table.Text(b.stated.says),
				stated.verdict.String(), table.Number(stated.Mean), fitted.verdict.String(), table.Number(fitted.Mean))
		}
		return nil
	})
}
