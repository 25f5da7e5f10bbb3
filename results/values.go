package results

import (
	"math"
	"strconv"
	"strings"

	"github.com/driftsim/driftsim/internal/metricdef"
	"github.com/driftsim/driftsim/internal/stats"
)

// Values is one run's metrics by name.
type Values map[string]float64

// Values flattens the metrics. A list by item gives "name.1", "name.2", ... and their mean as "name".
// Beyond 1024 items it gives only the mean.
func (m *Metrics) Values() Values {
	values := make(Values, 128)
	flatten(m, func(name string, value float64) { values[name] = value })
	return values
}

// Get is a metric's value, or NaN if it is undefined or the run does not have it.
func (v Values) Get(name string) float64 {
	if value, ok := v[name]; ok {
		return value
	}
	if v.neverSent(name) {
		return 0
	}
	// The list items_stored stops at the most items that a node held. Beyond that its shares are 0.
	if none, listed := v["items_stored.0"]; listed && !math.IsNaN(none) && strings.HasPrefix(name, "items_stored.") {
		return 0
	}
	return math.NaN()
}

// Names lists the keys of Values in the order of the tables, but for those that the protocol chose.
func (m *Metrics) Names() []string {
	var names []string
	flatten(m, func(name string, _ float64) { names = append(names, name) })
	return names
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
		emit.perItem(len(values), name, 1, values)
	}
}

func (emit emitter) distribution(name string, d Distribution) {
	for i, value := range []Number{Number(d.Count), d.Mean, d.Min, d.P5, d.P25, d.P50, d.P75, d.P95, d.Max} {
		emit(name+"."+metricdef.Statistics[i], float64(value))
	}
}

// emitNothing is for a row whose values come with those of another row.
func emitNothing(*Metrics, emitter) {}

func flatten(m *Metrics, emit emitter) {
	for _, metric := range allMetrics() {
		metric.emit(m, emit)
	}
}
