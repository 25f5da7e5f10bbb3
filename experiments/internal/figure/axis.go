package figure

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
)

// extent is the range of the values that an axis can show. It is empty while low > high.
type extent struct {
	log       bool
	low, high float64
	// fractional is set once a value is not a whole number.
	fractional bool
}

func newExtent(a *Axis) *extent {
	e := &extent{log: a.Log, low: math.Inf(1), high: math.Inf(-1)}
	e.add(a.Include...)
	e.add(a.Ticks...)
	return e
}

func (e *extent) add(values ...float64) {
	for _, value := range values {
		// Beyond these, ratios and margins would overflow.
		if math.Abs(value) < 1e100 && (!e.log || value > 1e-100) {
			e.low, e.high, e.fractional = min(e.low, value), max(e.high, value), e.fractional || value != math.Trunc(value)
		}
	}
}

// extents measures a panel. An interval does not take the axis below 0 if no value is.
func (p *Panel) extents() (x, y *extent) {
	x, y = newExtent(&p.X), newExtent(&p.Y)
	for _, rule := range p.Rules {
		if rule.Vertical {
			x.add(rule.At)
		} else {
			y.add(rule.At)
		}
	}
	for _, s := range p.Series {
		for i := range s.Y {
			x.add(s.x(i))
		}
		if y.add(s.Y...); s.Kind == Bars {
			y.add(0)
			x.add(x.low-0.6, x.high+0.6)
		}
	}
	floor := math.Inf(-1)
	if y.low >= 0 && slices.Contains(p.Y.Include, 0) {
		floor = 0
	}
	for _, s := range p.Series {
		for _, low := range s.Low {
			y.add(max(low, floor))
		}
		y.add(s.High...)
	}
	return x, y
}

// span is the range to draw: the extent with a margin, which is a share of it.
func (e *extent) span(a *Axis, margin float64) (low, high float64) {
	low, high = e.low, e.high
	switch {
	case len(a.Categories) > 0:
		return -0.6, float64(len(a.Categories)) - 0.4
	case a.Max > a.Min && (!a.Log || a.Min > 0):
		return a.Min, a.Max
	case low > high:
		low, high = 1, 1
	}
	if a.Log {
		room := math.Pow(high/low, margin)
		if high/low < 1.01 {
			room = 2
		}
		return low / room, high * room
	}
	room := (high - low) * margin
	if size := max(-low, high); size == 0 {
		return 0, 1
	} else if high-low < 1e-9*size {
		room = size / 10
	}
	if low == 0 && slices.Contains(a.Include, 0) {
		return 0, high + room
	}
	return low - room, high + room
}

// linearTicks are multiples of 1, 2 or 5 times a power of ten.
func linearTicks(low, high float64, most int, whole bool) []float64 {
	rough := (high - low) / float64(most)
	step := math.Pow(10, math.Floor(math.Log10(rough)))
	for _, factor := range []float64{1, 2, 5, 10} {
		if step*factor >= rough {
			step *= factor
			break
		}
	}
	if whole {
		step = max(step, 1)
	}
	var ticks []float64
	for i, first := 0.0, math.Ceil(low/step-1e-9); i <= float64(most) && (first+i)*step <= high+step*1e-9; i++ {
		ticks = append(ticks, (first+i)*step)
	}
	return ticks
}

func logTicks(low, high float64) []plot.Tick {
	decades := math.Log10(high / low)
	var ticks []plot.Tick
	if decades < 0.8 {
		return labelled(linearTicks(low, high, 5, false))
	}
	for power := int(math.Floor(math.Log10(low))); power <= int(math.Ceil(math.Log10(high))); power++ {
		for digit := 1; digit <= 9; digit++ {
			tick := plot.Tick{Value: float64(digit) * math.Pow10(power)}
			if digit == 1 && power%int(decades/7+1) == 0 || decades < 2.7 && (digit == 2 || digit == 5) {
				tick.Label = tickLabel(tick.Value, high >= longestPlain)
			}
			if tick.Value >= low && tick.Value <= high && (digit == 1 || decades < 7) {
				ticks = append(ticks, tick)
			}
		}
	}
	return ticks
}

// labelled writes all values with a prefix if the largest needs one: 0, 50k, 100k.
func labelled(values []float64) []plot.Tick {
	short := slices.ContainsFunc(values, func(value float64) bool { return math.Abs(value) >= longestPlain })
	var ticks []plot.Tick
	for _, value := range values {
		ticks = append(ticks, plot.Tick{Value: value, Label: tickLabel(value, short)})
	}
	return ticks
}

// Numbers from shortestPlain up to longestPlain are easy to read written out.
const shortestPlain, longestPlain = 1e-4, 1e5

// tickLabel uses an SI prefix for a number with many zeros, and with short for any from 1000 up.
func tickLabel(value float64, short bool) string {
	size := math.Abs(value)
	if size == 0 {
		return "0"
	}
	prefix, format := "", byte('f')
	if size < shortestPlain*0.999 || size >= longestPlain || short && size >= 1000 {
		prefixes := []string{"p", "n", "µ", "m", "", "k", "M", "G", "T", "P"}
		thousands := int(math.Floor(math.Log10(size)/3 + 1e-9))
		if i := thousands + slices.Index(prefixes, ""); i >= 0 && i < len(prefixes) {
			value, prefix = value/math.Pow10(3*thousands), prefixes[i]
		} else {
			format = 'e'
		}
	}
	// Ten digits hide the error of multiplying the step.
	value, _ = strconv.ParseFloat(strconv.FormatFloat(value, 'g', 10, 64), 64)
	return strings.NewReplacer("e+", "e", "-", "−").Replace(strconv.FormatFloat(value, format, -1, 64)) + prefix
}

// configure sets up one of gonum's axes, which will be about so long.
func (a *Axis) configure(axis *plot.Axis, low, high float64, whole bool, length vg.Length) {
	axis.Min, axis.Max, axis.Padding = low, high, 0
	axis.Label.Text, axis.Label.Padding = fit(a.Label, labelSize, length+20), 3
	axis.Label.TextStyle.Font, axis.Tick.Label.Font = textStyle(labelSize).Font, textStyle(tickSize).Font
	axis.Width, axis.Tick.Width, axis.Tick.Length = thinWidth, thinWidth, 3.5

	ticks := labelled(slices.DeleteFunc(slices.Clone(a.Ticks), func(at float64) bool { return at < low || at > high }))
	switch {
	case len(a.Categories) > 0:
		ticks = a.categoryTicks(axis, length)
	case len(ticks) > 0:
	case a.Log:
		ticks = logTicks(low, high)
	default:
		room := max(19, textStyle(tickSize).Width(strconv.FormatFloat(min(high, longestPlain), 'f', 0, 64))+9)
		ticks = labelled(linearTicks(low, high, min(max(int(length/room), 5), 10), whole))
	}
	axis.Tick.Marker = plot.ConstantTicks(ticks)
	if a.Log {
		// The odd end keeps every tick and value off the mean, which logScale moves.
		axis.Scale, axis.Max = logScale{}, high*(1+math.Pi*1e-10)
	}
}

// logScale is plot.LogScale, but puts the arithmetic mean of the axis' ends in the middle. gonum makes room
// for the axis' label at that value, which would leave a gap beyond the upper end.
type logScale struct{}

// Normalize implements plot.Normalizer.
func (logScale) Normalize(low, high, value float64) float64 {
	if value == 0.5*(high+low) {
		return 0.5
	}
	return plot.LogScale{}.Normalize(low, high, value)
}

// categoryTicks slants names that would touch, and names only some if they still would.
func (a *Axis) categoryTicks(axis *plot.Axis, length vg.Length) []plot.Tick {
	const longest, slantedRoom = 85, 11
	slot, every := length/vg.Length(len(a.Categories)), 1
	room := slot - 3
	if slices.ContainsFunc(a.Categories, func(name string) bool { return textStyle(tickSize).Width(name) > room }) {
		room, every = longest, int(slantedRoom/slot)+1
		axis.Tick.Label.Rotation, axis.Tick.Label.XAlign, axis.Tick.Label.YAlign = math.Pi/5, text.XRight, text.YTop
	}
	var ticks []plot.Tick
	for i := 0; i < len(a.Categories); i += every {
		ticks = append(ticks, plot.Tick{Value: float64(i), Label: fit(a.Categories[i], tickSize, room)})
	}
	return ticks
}

// FromZero is an axis that shows 0, whatever the data.
func FromZero(label string) Axis { return Axis{Label: label, Include: []float64{0}} }
