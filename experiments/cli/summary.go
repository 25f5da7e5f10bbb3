package cli

import (
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"

	"gonum.org/v1/gonum/floats"

	"github.com/driftsim/driftsim/experiments/internal/metric"
	"github.com/driftsim/driftsim/experiments/internal/scenario"
	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/internal/metricdef"
	"github.com/driftsim/driftsim/internal/radio"
	"github.com/driftsim/driftsim/internal/stats"
	"github.com/driftsim/driftsim/results"
)

// Of a table with more than longestTable rows, the summary has the firstRows and refers to the JSON.
const (
	longestTable = 40
	firstRows    = 10
)

type summary struct {
	out      *tabwriter.Writer
	scenario *scenario.Scenario
	*results.Metrics
}

// details has the figures that --detail asks for.
func (w summary) details(result *results.Result) {
	s := w.scenario
	w.line("Scenario\t%s on %s, seed %d, %s measured after a warm-up of %s",
		s.Protocol.Name, s.Channel.Model, s.Seed, input.DescribeDuration(s.Duration), input.DescribeDuration(s.Warmup))
	switch {
	case s.HasLayout():
		w.line("Network\t%d nodes with the links of the layout %s, mean degree %s",
			s.Network.Nodes, filepath.Base(string(s.Network.Layout)), fixed("%.2f", w.MeanDegree))
	case s.OnContacts():
		w.line("Network\t%d nodes with the links of a contact trace, mean degree %s",
			s.Network.Nodes, fixed("%.2f", w.MeanDegree))
	default:
		ranges := fmt.Sprintf("range %g m", s.Network.Range)
		if s.HasMixedRanges() {
			ranges = "ranges by radio"
		}
		w.line("Network\t%d nodes (%s) on %.0f × %.0f m, %s, mean degree %s", s.Network.Nodes, s.Mobility.Model,
			s.Network.Width, s.Network.Height, ranges, fixed("%.1f", w.MeanDegree))
	}
	w.line("")
	if table := s.FlowTable(); table != nil {
		w.flows(table.Flows, result.Nodes.Label)
	} else if s.Content.Items > 0 {
		w.items()
		w.requests()
		w.queries()
	}
	w.messages()
	w.faults()
	w.energy()
	w.describedMetrics()
	w.protocolMetrics()
	w.air()
	w.frames()
}

// frames is only for the channels that have any. The others carry whole messages.
func (w summary) frames() {
	c := w.Channel
	if !w.scenario.ChannelModel().Frameless {
		w.line("Frames\t%d unicast%s; %d broadcast%s", c.Frames, lostShare(c.Collisions, c.Frames, "them"),
			c.Broadcasts, lostShare(c.Missed, c.Missed+c.Receptions, "their receptions"))
	}
	if c.Drops != (results.Drops{}) {
		w.line("Drops\t%d queue full, %d retry limit, %d expired, %d out of range",
			c.Drops.QueueFull, c.Drops.RetryLimit, c.Drops.Expired, c.Drops.OutOfRange)
	}
}

// lostShare is a clause on the losses among some frames, or nothing if there were no frames.
func lostShare(lost, all int64, of string) string {
	if all == 0 {
		return ""
	}
	return ", " + percent(lost, all) + " of " + of + " lost"
}

// line leaves errors to Flush.
func (w summary) line(format string, args ...any) { fmt.Fprintf(w.out, format+"\n", args...) }

func (w summary) rows(count int, row func(i int)) {
	shown := count
	if count > longestTable {
		shown = firstRows
	}
	for i := range shown {
		row(i)
	}
	if shown < count {
		w.line("... and %d more; --json has them all", count-shown)
	}
	w.line("")
}

func (w summary) flows(flows []radio.Flow, labels []string) {
	w.line("Flow\tFrom\tTo\tGoodput (Mb/s)")
	w.rows(len(flows), func(i int) {
		flow, to := flows[i], "everyone"
		if flow.To >= 0 {
			to = labels[flow.To]
		}
		w.line("%d\t%s\t%s\t%s", i, labels[flow.From], to, fixed("%.3f", w.GoodputMbps[i]))
	})
	w.line("Goodput\t%s in all", fixed("%.3f Mb/s", stats.Total(w.GoodputMbps)))
}

func (w summary) items() {
	header := "Item\tSize\tInterested\tReplicas (mean ± sd)"
	if w.Optimum != nil {
		header += "\tOptimum\tCost over optimum\tχ² (of a random placement)"
	}
	w.line("%s", header)
	items := w.scenario.Items()
	w.rows(len(items), func(i int) {
		row := fmt.Sprintf("%d\t%s\t%.4g %%\t%.1f ± %.1f", i+1, input.FormatBytes(int64(items[i].Size)),
			100*items[i].Popularity, w.Replicas[i], w.ReplicasSD[i])
		if o := w.Optimum; o != nil {
			row += fmt.Sprintf("\t%.1f\t%s\t%s (%s)", w.OptimalReplicas[i], figure(o.CostRatio[i]),
				figure(o.ChiSquare[i]), figure(o.ChiSquareRandom[i]))
		}
		w.line("%s", row)
	})
	for _, s := range w.Settling[:min(len(w.Settling), longestTable)] {
		if s.Seconds.Defined() {
			w.line("Settling\titem %d reached %s replicas %.0f s after the change at %g s",
				s.Item, figure(s.Level), s.Seconds, s.At)
		} else {
			w.line("Settling\titem %d had not settled after the change at %g s", s.Item, s.At)
		}
	}
}

func (w summary) queries() {
	o := w.Outcomes
	w.line("Queries\t%d: %d served by peers, %d over cellular (%s), %d abandoned, %d open at the end",
		w.Queries, o.Peer, o.Cellular, fixed("%.2f %%", 100*w.CellularShare), o.Abandoned, o.Open)
	if w.Delay.Count > 0 {
		w.line("Delay of queries (s)\t%s", spread(w.Delay, 1))
	}
	if o.Peer > 0 {
		w.line("Hops\t%s", spread(w.Hops, 1))
		w.line("Workload (%% per node)\t%s; Jain's index %s", spread(w.Workload, 100), figure(w.Fairness))
	}
	w.line("Cellular\t%.1f MB: %d downloads after failed queries, %d refreshes",
		float64(w.Cellular.Bytes)/1e6, w.Cellular.Downloads, w.Cellular.Refreshes)
	if !results.Number(w.ItemsStored[0]).Defined() {
		return
	}
	w.line("Items stored\tnone %.1f %%, one %.1f %%, more %.1f %% of node time",
		100*w.ItemsStored[0], 100*w.ItemsStored[1], 100*floats.Sum(w.ItemsStored[2:]))
}

// describedMetrics has a line for each metric whose descriptor asks for one.
func (w summary) describedMetrics() {
	values := w.Values()
	for _, name := range metric.Shown(metricdef.InSummary) {
		label := metric.Describe(name)
		if value := results.Number(values.Get(name) * label.Scale); value.Defined() {
			w.line("%s\t%s %s", label.Name, figure(value), label.Unit)
		}
	}
}

func (w summary) protocolMetrics() {
	var decisions, counters []string
	for _, name := range slices.Sorted(maps.Keys(w.Decisions)) {
		decisions = append(decisions, fmt.Sprintf("%s %d", name, w.Decisions[name]))
	}
	for _, name := range slices.Sorted(maps.Keys(w.Counters)) {
		counters = append(counters, fmt.Sprintf("%s %s", name, figure(results.Number(w.Counters[name]))))
	}
	if len(decisions) > 0 {
		w.line("Decisions\t%s", strings.Join(decisions, ", "))
	}
	if len(counters) > 0 {
		w.line("Counters\t%s", strings.Join(counters, ", "))
	}
	for _, name := range slices.Sorted(maps.Keys(w.Samples)) {
		w.line("%s\t%s", name, spread(w.Samples[name], 1))
	}
}

func spread(d results.Distribution, scale results.Number) string {
	return fmt.Sprintf("mean %s, median %s, 5 to 95 %%: %s to %s",
		figure(scale*d.Mean), figure(scale*d.P50), figure(scale*d.P5), figure(scale*d.P95))
}

// figure prints three significant digits, and large numbers whole.
func figure(n results.Number) string {
	switch {
	case !n.Defined():
		return "-"
	case n >= 100 || n <= -100:
		return strconv.FormatFloat(float64(n), 'f', 0, 64)
	}
	return strconv.FormatFloat(float64(n), 'g', 3, 64)
}

// fixed formats a value, or prints a dash if it is undefined.
func fixed(format string, value float64) string {
	if !results.Number(value).Defined() {
		return "-"
	}
	return fmt.Sprintf(format, value)
}

func percent(part, whole int64) string { return fixed("%.1f %%", 100*float64(part)/float64(whole)) }
