// Package figure draws figures for publication, as SVG and PDF, from plain data.
//
// Series differ in colour (Okabe and Ito's palette), dashes and markers at once, so they can be
// told apart in grey and by colour-blind readers. The one legend stands above the panels, where it
// covers nothing. A NaN leaves a gap. All text is drawn as it is: no markup is read.
package figure

import (
	"math"

	"github.com/driftsim/driftsim/internal/stats"
)

// Figure is a grid of panels. One panel is as wide as a journal's column; more span the page.
type Figure struct {
	// Name is the stem of its files, of letters, digits and hyphens. Caption is for the page.
	Name, Caption string
	Panels        []Panel
	// LegendTitle, if set, starts the legend, and says what the labels are values of.
	LegendTitle string
	// Columns is the number of panels in a row; 0 chooses up to three.
	Columns int
	// Wide gives a single column of panels the page's width, as suits a time series.
	Wide bool
	// Tall gives the panels more height, as many series need.
	Tall bool
	// SharedY gives all panels one vertical range.
	SharedY bool
	// Colours, if set, is the scale of the panels' Spots.
	Colours *Axis
}

// Panel is one pair of axes.
type Panel struct {
	Title  string
	X, Y   Axis
	Series []Series
	Rules  []Rule
	Spots  []Spot
	// Dodge shifts series with markers a little sideways, so that their error bars do not lie on each other.
	Dodge bool
	// Map draws both axes to one scale.
	Map bool
}

// Axis is a scale. It covers the data, the intervals and the rules.
type Axis struct {
	// Label includes the unit: "Delay (s)".
	Label string
	// Log leaves out values that are not positive.
	Log bool
	// Include lists values that the axis must reach, such as 0.
	Include []float64
	// Ceiling, if not 0, is the most that a value can be. An interval does not take the axis beyond it.
	Ceiling float64
	// Min and Max, if Max > Min, fix the range; what lies outside is cut off.
	Min, Max float64
	// Limits, if set, fixes those of the two ends that are not NaN.
	Limits *[2]float64
	// Ticks, if given, are the values to label, as far as there is room.
	Ticks []float64
	// Categories names the positions 0, 1, 2, ...
	Categories []string

	vertical bool
}

// Kind is how a series is drawn.
type Kind int

// The kinds of series. Low and High make a band around a Line or Steps, and error bars on the others.
const (
	// Marked is a line with a marker at every value, for a metric against a key.
	Marked Kind = iota
	// Line is for many values, such as a time series.
	Line
	// Steps holds each value until the next, as a CDF does.
	Steps
	// Bars of one panel stand side by side at each X, which is 0, 1, 2, ...
	Bars
	// Markers has no line. On categories, series stand side by side as bars do.
	Markers
	// Dots are small, for a background such as the nodes of a map.
	Dots
	// Caps are short level lines that stand side by side as bars do, for a bound on each bar.
	Caps
)

// Series is one set of values. Those with the same label look alike in all panels, and share an
// entry of the legend; one with no label has none.
type Series struct {
	Label string
	Kind  Kind
	// X may be nil for 0, 1, 2, ...
	X, Y []float64
	// Low and High are nil, or bound each Y.
	Low, High []float64
	// Colour, Dash and Marker count from 1, and Dash 1 is solid. 0 takes the label's place in the legend.
	Colour, Dash, Marker int
	// Thin is for lines in the background, such as the links of a map.
	Thin bool
	// Bounds keeps a Line level across the shifted markers at each value, so that none seems to pass it.
	Bounds bool
}

// Colours that are not in the rotation, for references and backgrounds.
const (
	Black = -1
	Grey  = -2
)

// Estimates is a series of means with their intervals.
func Estimates(label string, kind Kind, x []float64, estimates []stats.Estimate) Series {
	s := Series{Label: label, Kind: kind, X: x}
	for _, e := range estimates {
		s.Y, s.Low, s.High = append(s.Y, e.Mean), append(s.Low, e.Low), append(s.High, e.High)
	}
	return s
}

// CDF is the distribution of equally likely values, which are in ascending order.
func CDF(label string, sorted []float64) Series {
	s := Series{Label: label, Kind: Steps}
	for i, value := range sorted {
		if i == 0 {
			s.X, s.Y = append(s.X, value), append(s.Y, 0)
		}
		if i+1 == len(sorted) || sorted[i+1] != value {
			s.X, s.Y = append(s.X, value), append(s.Y, float64(i+1)/float64(len(sorted)))
		}
	}
	return s
}

// Quantiles is the distribution whose quantiles are given at even steps from 0 to 1, as in
// results.Series.DelayQuantiles.
func Quantiles(label string, quantiles []float64) Series {
	s := Series{Label: label, Kind: Line, X: quantiles}
	for i := range quantiles {
		s.Y = append(s.Y, float64(i)/float64(len(quantiles)-1))
	}
	return s
}

// Rule is a thin reference line across a panel. Its label, if any, goes to the legend.
type Rule struct {
	Label    string
	At       float64
	Vertical bool
}

func (s *Series) x(i int) float64 {
	switch {
	case s.X == nil:
		return float64(i)
	case i < len(s.X):
		return s.X[i]
	}
	return math.NaN()
}

func (s *Series) interval(i int) (low, high float64, ok bool) {
	if i >= len(s.Low) || i >= len(s.High) {
		return 0, 0, false
	}
	return s.Low[i], s.High[i], finite(s.Low[i]) && finite(s.High[i])
}

func finite(value float64) bool { return !math.IsNaN(value) && !math.IsInf(value, 0) }
