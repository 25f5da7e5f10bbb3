package paper

import (
	"github.com/driftsim/driftsim/experiments/internal/figure"
	"github.com/driftsim/driftsim/experiments/internal/report"
	"github.com/driftsim/driftsim/results"
)

// The values of the axes of energy.toml.
const (
	steering      = "steered"
	fewInterested = "25 % interested"
	allInterested = "All interested"
	withBatteries = "Batteries"
)

var (
	energySchemes = []string{replicating, steering, caching}
	popularities  = []string{fewInterested, allInterested}

	joulesAboveIdle = named("energy.above_idle")
	energyFairness  = named("energy.fairness")
	firstEmpty      = named("energy.lifetime.first")
)

func radioJoules(r *results.Result) float64 {
	return named("energy.sending")(r) + named("energy.receiving")(r)
}

// milliwatts turns joules over all nodes into a node's mean power.
func milliwatts(joules measure) measure {
	return func(r *results.Result) float64 {
		seconds := r.Series.Time[len(r.Series.Time)-1] - r.Series.Warmup
		return 1000 * joules(r) / nodeCount(r) / seconds
	}
}

// schemeOver tests the ratio of a measure under two schemes, in some setups.
func schemeOver(m measure, a, b string, setups ...string) caseList {
	return func(g grid) (cases []testCase) {
		for _, setup := range setups {
			cases = append(cases, testCase{setup, ratio(m, g.at(a, setup), g.at(b, setup))})
		}
		return cases
	}
}

var energyClaims = []claim{
	{
		id: "energy-less", source: ours, says: "Replication takes less energy than caching.",
		quantity: "joules above the idle floor, replication ÷ caching", pass: falls,
		cases: schemeOver(joulesAboveIdle, replicating, caching, popularities...),
	},
	{
		id: "energy-radio-less", source: ours, says: "That holds without the cellular link too.",
		quantity: "joules above idle for sending and receiving, replication ÷ caching", pass: falls,
		cases: schemeOver(radioJoules, replicating, caching, popularities...),
	},
	{
		id: "energy-fairer", source: ours, says: "Replication spreads the energy more evenly than caching.",
		quantity: "Jain's index of joules above idle, replication ÷ caching", pass: grows,
		cases: schemeOver(energyFairness, replicating, caching, popularities...),
	},
	{
		id: "energy-lifetime", source: ours, says: "The first battery lasts longer under replication than under caching.",
		quantity: "time until a battery is empty, replication ÷ caching", pass: grows,
		cases: schemeOver(firstEmpty, replicating, caching, withBatteries),
	},
	{
		id: "energy-steered", source: ours, says: "Steered takes less energy than the paper's rule.",
		quantity: "joules above the idle floor, steered ÷ replication", pass: falls,
		cases: schemeOver(joulesAboveIdle, steering, replicating, popularities...),
	},
}

func drawEnergy(page *sheet, g grid) {
	at := func(setup, scheme string) point { return g.at(scheme, setup) }
	t := report.Table{
		Caption: "A node's mean power above the idle floor. Means over seeds ± half the 95 % interval.",
		Header:  []string{"Setup", "Scheme", "802.11 (mW)", "Cellular (mW)", "% of the idle floor", "Jain's index"},
	}
	radioPower, cellularPower := milliwatts(radioJoules), milliwatts(named("energy.cellular"))
	overFloor := joulesAboveIdle.over(named("energy.idle_floor")).times(100)
	for _, setup := range popularities {
		for _, scheme := range energySchemes {
			row := report.Cells(setup, scheme)
			for _, m := range []measure{radioPower, cellularPower, overFloor, energyFairness} {
				row = append(row, report.Estimate(at(setup, scheme).sample(m).estimate()))
			}
			t.Rows = append(t.Rows, row)
		}
	}
	page.Table(t)

	batteries := report.Table{
		Caption: "With batteries. A lifetime is over the seeds in which it ended, and counts from the start of the run.",
		Header:  []string{"Scheme", "First battery empty (s)", "Empty at the end (%)"},
	}
	emptyPercent := named("energy.lifetime.empty").over(nodeCount).times(100)
	for _, scheme := range energySchemes {
		p := at(withBatteries, scheme)
		batteries.Rows = append(batteries.Rows, append(report.Cells(scheme),
			report.Estimate(p.sample(firstEmpty).estimate()), report.Estimate(p.sample(emptyPercent).estimate())))
	}
	page.Table(batteries)

	page.figure(figure.Figure{
		Name: "energy", Columns: 2,
		Caption: "A node's mean power above the idle floor, how evenly nodes spend it, " +
			"and how many batteries run out." + intervals,
		Panels: []figure.Panel{
			groupedBars("802.11 above idle (mW)", radioPower, popularities, energySchemes, at),
			groupedBars("Cellular link (mW)", cellularPower, popularities, energySchemes, at),
			groupedBars("Jain's index of energy", energyFairness, popularities, energySchemes, at),
			groupedBars("Empty at the end (%)", emptyPercent, []string{withBatteries}, energySchemes, at),
		},
	})
}
