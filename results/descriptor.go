package results

import (
	"reflect"
	"slices"
	"strings"
	"sync"

	"github.com/driftsim/driftsim/internal/metricdef"
	"github.com/driftsim/driftsim/internal/sealed"
	"github.com/driftsim/driftsim/internal/stats"
)

// metric is a descriptor, and the way to its values in a run's Metrics.
type metric struct {
	metricdef.Descriptor
	// path leads to its field, by the names of the JSON. It is not used if emit is set by hand.
	path string
	emit func(*Metrics, emitter)
}

// Units of metrics. Times are stored in seconds, sizes in bytes, and shares from 0 to 1.
var (
	number, seconds, joules, hops = unit(""), unit("s"), unit("J"), unit("hops")
	percent                       = percentOf("")
	kilobytes                     = metricdef.Unit{Name: "kB", Scale: 1e-3}
	megabytes                     = metricdef.Unit{Name: "MB", Scale: 1e-6}
)

func unit(name string) metricdef.Unit { return metricdef.Unit{Name: name, Scale: 1} }

func percentOf(whole string) metricdef.Unit {
	return metricdef.Unit{Name: strings.TrimSuffix("% of "+whole, " of "), Scale: 100}
}

const (
	inRunReport = metricdef.InRunReport
	inReports   = metricdef.InRunReport | metricdef.InSweepReport
	everywhere  = inReports | metricdef.InSummary
)

// row describes the field of Metrics whose path in the JSON is name. The field is a number, a
// Distribution, or a list by item. A run has the metric unless a pointer on that path is nil.
func row(name, label string, unit metricdef.Unit, meaning string) metric {
	return metric{Descriptor: metricdef.Descriptor{Name: name, Label: label, Unit: unit, Meaning: meaning}, path: name}
}

// shown makes the metric appear unasked. A distribution appears by the given statistics.
func (m metric) shown(places metricdef.Places, statistics ...string) metric {
	m.Shown, m.Statistics = places, statistics
	return m
}

const higher, lower = metricdef.Higher, metricdef.Lower

// better lets tables give gains, and mark the best value.
func (m metric) better(direction metricdef.Direction) metric {
	m.Better = direction
	return m
}

// under names a metric that this one cannot exceed.
func (m metric) under(ceiling string) metric {
	m.Ceiling = ceiling
	return m
}

// at is for a field whose path is not the metric's name.
func (m metric) at(path string) metric {
	m.path = path
	return m
}

// computed is for a metric that is not a field.
func (m metric) computed(shape metricdef.Shape, emit func(*Metrics, emitter)) metric {
	m.Shape, m.emit = shape, emit
	return m
}

// entries labels the entries of a list, which count from first.
func (m metric) entries(first int, format string) metric {
	m.First, m.Entry = first, format
	return m
}

// allMetrics has every metric, in the order of the tables' columns.
var allMetrics = sync.OnceValue(func() []metric {
	return slices.Concat(
		group("Requests", requestMetrics()), group("Messages on the air", airMetrics()),
		group("Copies", copyMetrics()), group("The network", networkMetrics()), group("Queries and storage", queryMetrics()),
		group("The optimum", optimumMetrics()),
		group("Changes of demand", settlingMetrics()), group("Messages between pairs", messageMetrics()),
		group("Clients", clientMetrics()), group("Faults", faultMetrics()), group("Energy", energyMetrics()),
		group("Outcomes of queries", outcomeMetrics()), group("The channel", channelMetrics()),
		group("Metrics that protocols name", protocolMetrics()),
	)
})

// Descriptors describes every metric, in the order of the tables' columns. Only this module can call it.
func Descriptors(sealed.Key) []metricdef.Descriptor {
	var all []metricdef.Descriptor
	for _, m := range allMetrics() {
		all = append(all, m.Descriptor)
	}
	return all
}

func group(heading string, metrics []metric) []metric {
	for i := range metrics {
		metrics[i].Group = heading
		if metrics[i].emit == nil {
			metrics[i].bindToField()
		}
	}
	return metrics
}

func (m *metric) bindToField() {
	index, fieldType := findField(m.path)
	switch {
	case fieldType == reflect.TypeFor[Distribution]():
		m.Shape = metricdef.Distribution
	case fieldType.Kind() == reflect.Slice:
		m.Shape, m.First, m.Entry = metricdef.List, 1, strings.TrimSuffix(m.Label, " per item")+", item %d"
	}
	m.emit = func(all *Metrics, emit emitter) {
		field, err := reflect.ValueOf(all).Elem().FieldByIndexErr(index)
		if field = reflect.Indirect(field); err != nil || !field.IsValid() {
			return
		}
		switch value := field.Addr().Interface().(type) {
		case *Distribution:
			emit.distribution(m.Name, *value)
		case *[]float64:
			emit.byItem(m.Name, *value)
		case *[]Number:
			emit.byItem(m.Name, stats.Floats(*value))
		case *int64:
			emit.count(m.Name, *value)
		default:
			emit(m.Name, field.Float())
		}
	}
}

// findField follows a path of JSON names into Metrics. It panics if a row names no field, which any test shows.
func findField(path string) (index []int, fieldType reflect.Type) {
	fieldType = reflect.TypeFor[Metrics]()
	for name := range strings.SplitSeq(path, ".") {
		fields := slices.Collect(fieldType.Fields())
		i := slices.IndexFunc(fields, func(field reflect.StructField) bool {
			return strings.Split(field.Tag.Get("json"), ",")[0] == name
		})
		if i < 0 {
			panic("results.Metrics has no field " + path)
		}
		if index, fieldType = append(index, i), fields[i].Type; fieldType.Kind() == reflect.Pointer {
			fieldType = fieldType.Elem()
		}
	}
	return index, fieldType
}
