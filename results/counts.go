package results

import (
	"encoding/json"
	"strings"

	"github.com/driftsim/driftsim/internal/metricdef"
	"github.com/driftsim/driftsim/internal/sealed"
)

// protocolMetrics has the three families, and then the names that built-in protocols use. A sweep's
// report has room for only a few of those, and takes them in this order.
func protocolMetrics() []metric {
	rows := []metric{
		row("decisions.NAME", "Decisions: %s", number,
			"Decisions by name, such as hand-over, replicate and drop at the end of a storage time."),
		row("counters.NAME", "%s", number, "The total of what a protocol counted under a name."),
		row("samples.NAME", "%s", number, "The values that a protocol observed under a name."),
		row("counters.evictions", "Evictions", number, "Copies dropped to make room."),
		row("counters.retries", "Queries repeated", number, "Queries that were sent again after a timeout."),
		row("counters.moved_mb", "Traffic of hand-overs", unit("MB"), "The size of the copies handed to neighbours."),
		row("samples.served_mb_per_storage_time", "load in a storage time", unit("MB"),
			"What a replica served in one storage time."),
		row("counters.stale_redirects", "Stale redirections", number,
			"Requests redirected to a node that no longer had the item."),
		row("counters.no_taker", "Copies without a taker", number, "Copies that no neighbour took over."),
		row("counters.merged_copies", "Merged copies", number,
			"Copies that arrived at a node that had got the item meanwhile."),
	}
	for i := range rows {
		rows[i].emit = emitNothing
		if strings.HasPrefix(rows[i].Name, "samples.") {
			rows[i].Shape = metricdef.Distribution
		}
	}
	rows[0].emit = emitNamed
	return rows
}

func emitNamed(m *Metrics, emit emitter) {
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

// A run lists only those of its protocol's counts that it touched. One that it lacks is 0 if the
// protocol has it, and undefined if not. A sweep tells the two apart by the protocol's other runs.

// namedCount tells whether a metric is a count that a protocol names.
func namedCount(name string) bool {
	family, _, _ := strings.Cut(name, ".")
	return family == "counters" || family == "decisions" || family == "samples" && strings.HasSuffix(name, ".count")
}

// GetOrZero is Get, but 0 for a counter or a decision that the run lacks. It is for a caller who
// knows that the run's protocol has it.
func (v Values) GetOrZero(name string) float64 {
	if _, listed := v[name]; !listed && namedCount(name) {
		return 0
	}
	return v.Get(name)
}

// Protocol identifies the code that ran on a result's nodes. Only this module can call it.
func (r *Result) Protocol(sealed.Key) string {
	var keys struct {
		Protocol struct{ Name string }
		Optimum  struct{ Pin bool }
	}
	_ = json.Unmarshal(r.Scenario, &keys) // results that do not say all count as one protocol
	if keys.Optimum.Pin {
		return ""
	}
	return keys.Protocol.Name
}

// protocolHas tells whether some run of a sweep lists a metric, among those of one protocol.
func (s *Store) protocolHas(sweep *Sweep, protocol, name string) bool {
	for _, point := range sweep.Points {
		for _, result := range s.Results(point, WithMetrics) {
			if result.Protocol(sealed.Key{}) != protocol {
				break
			}
			if _, listed := result.Metrics.Values()[name]; listed {
				return true
			}
		}
	}
	return false
}
