package metric

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/driftsim/driftsim/internal/metricdef"
)

// Label is how a metric is shown to a reader.
type Label struct {
	// Name is a phrase, and Unit is empty for a pure number.
	Name, Unit string
	// Scale converts the metric's value to that unit.
	Scale float64
}

// String is the text for an axis or a column.
func (l Label) String() string {
	if l.Unit == "" {
		return l.Name
	}
	return l.Name + " (" + l.Unit + ")"
}

// Describe labels a metric. One that has no descriptor keeps its name.
func Describe(name string) Label {
	d, column, known := find(name)
	label := Label{d.Label, d.Unit.Name, d.Unit.Scale}
	if strings.Contains(d.Label, "%s") {
		label.Name = fmt.Sprintf(d.Label, column.word)
	}
	switch {
	case !known || column.statistic == "count":
		return Label{name, "", 1}
	case column.entry >= 0:
		label.Name = fmt.Sprintf(d.Entry, column.entry)
	case column.statistic != "" && column.word != "":
		label.Name += ", " + column.statistic
	case column.statistic != "":
		percentile := strings.TrimPrefix(column.statistic, "p") + "th percentile of"
		label.Name = cmp.Or(statisticWords[column.statistic], percentile) + " " + label.Name
	}
	return label
}

var statisticWords = map[string]string{"mean": "Mean", "min": "Least", "max": "Greatest", "p50": "Median"}

// Meaning is the sentence that says what a metric is. It is empty for one that a protocol names,
// since a user's protocol may mean something else by a built-in one's name.
func Meaning(name string) string {
	if d, _, known := find(name); known && !OfProtocol(name) {
		return d.Meaning
	}
	return ""
}

// Better says which values of a metric are better. How many values a distribution has is neither good nor bad.
func Better(name string) metricdef.Direction {
	if d, column, known := find(name); known && column.statistic != "count" {
		return d.Better
	}
	return metricdef.Neither
}

// Ceiling names a metric that this one cannot exceed, or is empty.
func Ceiling(name string) string {
	d, _, _ := find(name)
	return d.Ceiling
}

// IsCeiling tells whether a metric is another's Ceiling.
func IsCeiling(name string) bool {
	return slices.ContainsFunc(descriptors(), func(d metricdef.Descriptor) bool { return d.Ceiling == name })
}
