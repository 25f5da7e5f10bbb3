// Package metric gives every number of a run's metrics a flat name, such as "delay.p95" or
// "replicas.2". Tables, stopping rules and figures all use these names; docs/results.md lists them.
package metric

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/driftsim/driftsim/internal/results"
	"github.com/driftsim/driftsim/internal/results/stats"
)

// Values is one run's metrics by name.
type Values map[string]float64

// Of flattens a run's metrics. A list by item gives "name.1", "name.2", ... and their mean as "name".
func Of(m *results.Metrics) Values {
	values := make(Values, 128)
	flatten(m, func(name string, value float64) { values[name] = value })
	return values
}

// Get is a metric's value: NaN if it is undefined, but 0 for a count of what never happened.
func (v Values) Get(name string) float64 {
	if value, ok := v[name]; ok {
		return value
	}
	switch family, _, _ := strings.Cut(name, "."); {
	case family == "counters", family == "decisions", family == "items_stored", family == "samples" && strings.HasSuffix(name, ".count"):
		return 0
	}
	return math.NaN()
}

type emitter func(name string, value float64)

func (emit emitter) count(name string, count int64) { emit(name, float64(count)) }

func (emit emitter) numbered(name string, first int, values []float64) {
	for i, value := range values {
		emit(name+"."+strconv.Itoa(first+i), value)
	}
}

func (emit emitter) byItem(name string, values []float64) {
	if len(values) > 0 {
		emit(name, stats.Of(values...).Mean)
		emit.numbered(name, 1, values)
	}
}

func (emit emitter) distribution(name string, d results.Distribution) {
	emit.count(name+".count", d.Count)
	for i, value := range []results.Number{d.Mean, d.Min, d.P5, d.P25, d.P50, d.P75, d.P95, d.Max} {
		emit(name+[]string{".mean", ".min", ".p5", ".p25", ".p50", ".p75", ".p95", ".max"}[i], float64(value))
	}
}

func flatten(m *results.Metrics, emit emitter) {
	emit.byItem("replicas", m.Replicas)
	emit.byItem("optimal_replicas", m.OptimalReplicas)
	if len(m.GoodputMbps) > 0 {
		emit("goodput_mbps", floats.Sum(m.GoodputMbps))
		emit.numbered("goodput_mbps", 0, m.GoodputMbps)
	}
	emit("mean_degree", m.MeanDegree)
	emit.count("queries", m.Queries)
	emit("cellular_share", m.CellularShare)
	emit.distribution("delay", m.Delay)
	emit.distribution("peer_delay", m.PeerDelay)
	emit.distribution("hops", m.Hops)
	emit.distribution("workload", m.Workload)
	emit("fairness", float64(m.Fairness))
	emit.byItem("replicas_time_sd", m.ReplicasSD)
	emit.numbered("replica_share", 1, m.ReplicaShares.Actual)
	emit.numbered("items_stored", 0, m.ItemsStored)
	if o := m.Optimum; o != nil {
		emit.byItem("optimum.cost_ratio", stats.Floats(o.CostRatio))
		emit.byItem("optimum.gap", stats.Floats(o.Gap))
		emit.byItem("optimum.chi_square", stats.Floats(o.ChiSquare))
		emit.byItem("optimum.chi_square_counts", stats.Floats(o.ChiSquareCounts))
		emit.byItem("optimum.chi_square_random", stats.Floats(o.ChiSquareRandom))
		emit.byItem("optimum.rejected", stats.Floats(o.Rejected))
	}
	for i, s := range m.Settling {
		emit("settling.seconds."+strconv.Itoa(i+1), float64(s.Seconds))
		emit("settling.level."+strconv.Itoa(i+1), float64(s.Level))
	}
	flattenCounts(m, emit)
	for name, count := range m.Decisions {
		emit.count("decisions."+name, count)
	}
	for name, total := range m.Counters {
		emit("counters."+name, total)
	}
	for name, d := range m.Samples {
		emit.distribution("samples."+name, d)
	}
}

func flattenCounts(m *results.Metrics, emit emitter) {
	emit.count("local_hits", m.LocalHits)
	emit.count("outcomes.peer", m.Outcomes.Peer)
	emit.count("outcomes.cellular", m.Outcomes.Cellular)
	emit.count("outcomes.abandoned", m.Outcomes.Abandoned)
	emit.count("outcomes.open", m.Outcomes.Open)
	emit.count("cellular.downloads", m.Cellular.Downloads)
	emit.count("cellular.refreshes", m.Cellular.Refreshes)
	emit.count("cellular.download_bytes", m.Cellular.DownloadBytes)
	emit.count("cellular.refresh_bytes", m.Cellular.RefreshBytes)
	emit.count("cellular.bytes", m.Cellular.Bytes)
	emit.count("channel.frames", m.Channel.Frames)
	emit.count("channel.collisions", m.Channel.Collisions)
	emit.count("channel.broadcasts", m.Channel.Broadcasts)
	emit.count("channel.receptions", m.Channel.Receptions)
	emit.count("channel.missed", m.Channel.Missed)
	emit.count("channel.drops.queue_full", m.Channel.Drops.QueueFull)
	emit.count("channel.drops.retry_limit", m.Channel.Drops.RetryLimit)
	emit.count("channel.drops.expired", m.Channel.Drops.Expired)
	emit.count("channel.drops.out_of_range", m.Channel.Drops.OutOfRange)
}

// Builtin lists, in the order of the tables, the names that do not depend on the protocol, with
// the first entry of each list.
var Builtin = sync.OnceValue(func() []string {
	one, number := []float64{0}, []results.Number{0}
	var names []string
	flatten(&results.Metrics{
		Replicas: one, ReplicasSD: one, OptimalReplicas: one, GoodputMbps: one, ItemsStored: one,
		ReplicaShares: results.Shares{Actual: one}, Settling: []results.Settling{{}},
		Optimum: &results.Optimum{CostRatio: number, Gap: number, ChiSquare: number, ChiSquareCounts: number, ChiSquareRandom: number, Rejected: number},
	}, func(name string, _ float64) { names = append(names, name) })
	return names
})

// split separates the number of a list's entry from its name; it is -1 if there is none.
func split(name string) (list string, entry int) {
	dot := strings.LastIndex(name, ".")
	if entry, err := strconv.Atoi(name[dot+1:]); err == nil && dot > 0 && entry >= 0 && !OfProtocol(name) {
		return name[:dot], entry
	}
	return name, -1
}

// OfProtocol tells whether a protocol named the metric.
func OfProtocol(name string) bool {
	return strings.HasPrefix(name, "decisions.") || strings.HasPrefix(name, "counters.") || strings.HasPrefix(name, "samples.")
}

// rank is the place of a name's list among the built-in ones, or their number if it is none of them.
func rank(list string) int {
	if i := slices.IndexFunc(Builtin(), func(name string) bool { known, _ := split(name); return known == list }); i >= 0 {
		return i
	}
	return len(Builtin())
}

// Possible tells whether some run could have the metric.
func Possible(name string) bool {
	list, entry := split(name)
	if entry < 0 {
		return OfProtocol(name) || slices.Contains(Builtin(), name)
	}
	return slices.Contains(Builtin(), list+".0") || entry > 0 && slices.Contains(Builtin(), list+".1")
}

// Sort puts names in the order of the tables.
func Sort(names []string) {
	ranks := map[string]int{}
	for _, name := range names {
		if list, _ := split(name); ranks[list] == 0 {
			ranks[list] = 1 + rank(list)
		}
	}
	slices.SortFunc(names, func(a, b string) int {
		listA, entryA := split(a)
		listB, entryB := split(b)
		return cmp.Or(cmp.Compare(ranks[listA], ranks[listB]), cmp.Compare(listA, listB), cmp.Compare(entryA, entryB))
	})
}
