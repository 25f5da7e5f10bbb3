package figure

import (
	"math"
	"slices"
	"strconv"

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
	for _, spot := range p.Spots {
		x.add(spot.X)
		y.add(spot.Y)
	}
	floor := math.Inf(-1)
	if y.low >= 0 && slices.Contains(p.Y.Include, 0) {
		floor = 0
	}
	ceiling := math.Inf(1)
	if p.Y.Ceiling != 0 && y.high <= p.Y.Ceiling {
		ceiling = p.Y.Ceiling
	}
	for _, s := range p.Series {
		for _, low := range s.Low {
			y.add(max(low, floor))
		}
		for _, high := range s.High {
			y.add(min(high, ceiling))
		}
	}
	return x, y
}

// span is the range to draw: the extent with a margin, which is a share of it, as far as the axis's Limits leave it open.
func (e *extent) span(a *Axis, margin float64) (low, high float64) {
	if a.Limits == nil || len(a.Categories) > 0 {
		return e.freeSpan(a, margin)
	}
	// A limit may lie beyond all data. The other end must then still be on its proper side.
	limits, wider := *a.Limits, *e
	wider.add(limits[0], limits[1])
	low, high = wider.freeSpan(a, margin)
	usable := func(end float64) bool { return math.Abs(end) < 1e100 && (!a.Log || end > 1e-100) }
	if usable(limits[0]) && limits[0] < high {
		low = limits[0]
	}
	if usable(limits[1]) && limits[1] > low {
		high = limits[1]
	}
	return low, high
}

func (e *extent) freeSpan(a *Axis, margin float64) (low, high float64) {
	low, high = e.low, e.high
	switch {
	case len(a.Categories) > 0:
		return -0.5 - margin*2.5, float64(len(a.Categories)) - 0.5 + margin*2.5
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
	case len(ticks) > 0 && !a.vertical:
		ticks = spacedLabels(ticks, (&colourScale{a, low, high}).share, length)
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

// spacedLabels takes the label from each tick that would touch the next one's. The ticks are in order,
// and share gives their places along a horizontal axis.
func spacedLabels(ticks []plot.Tick, share func(value float64) float64, length vg.Length) []plot.Tick {
	const gap = 3
	free := vg.Length(math.Inf(1))
	for i, tick := range slices.Backward(ticks) {
		at, half := length*vg.Length(share(tick.Value)), textStyle(tickSize).Width(tick.Label)/2
		if at+half+gap > free {
			ticks[i].Label = ""
		} else if tick.Label != "" {
			free = at - half
		}
	}
	return ticks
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
	if a.vertical {
		room, every = longest, int(tickSize/slot)+1
	} else if slices.ContainsFunc(a.Categories, func(name string) bool { return textStyle(tickSize).Width(name) > room }) {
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
