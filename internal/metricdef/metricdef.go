// Package metricdef is the description of a metric. Package results holds one for each metric, beside
// its field. The tables, the summary, the reports and docs/reference/metrics.md are made from those.
package metricdef

// Descriptor describes one metric.
type Descriptor struct {
	// Name is its name in the tables. A part in capitals, as in "air.KIND.bytes", stands for any word.
	Name string
	// Label is a short phrase for an axis. That of a distribution follows a word such as "Median".
	Label string
	Unit  Unit
	// Meaning is one sentence.
	Meaning string
	// Group is the heading that it stands under.
	Group string
	Shape Shape
	// Entry is the format of the label of a list's entry, and First is the number of the first one.
	Entry string
	First int
	// Shown says where it appears unasked. For a distribution, Statistics says by which figures.
	Shown      Places
	Statistics []string
	Better     Direction
	// Ceiling names a metric that this one cannot exceed. A sweep draws it in this one's figure.
	Ceiling string
}

// Direction says which values of a metric are better.
type Direction int

// The directions, as signs.
const (
	Lower Direction = iota - 1
	Neither
	Higher
)

// Unit is how a value is shown: multiplied by Scale, and followed by Name.
type Unit struct {
	Name  string
	Scale float64
}

// Shape says which columns a metric has.
type Shape int

// The shapes.
const (
	Scalar       Shape = iota // "name"
	Distribution              // "name.count", "name.mean", "name.p95" and so on
	Entries                   // "name.1", "name.2" and so on
	List                      // the entries, and their mean or sum as "name"
)

// Statistics lists the columns of a distribution.
var Statistics = []string{"count", "mean", "min", "p5", "p25", "p50", "p75", "p95", "max"}

// Places is a set of places that show a metric. The tables, and the end of a run's report, have them all.
type Places int

// The places.
const (
	InRunReport   Places = 1 << iota // in the tables at its top
	InSweepReport                    // as a figure, unless the sweep names its own metrics
	InSummary                        // as a line of what the command run prints
)
