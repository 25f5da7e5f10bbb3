package figure

import (
	"image/color"
	"math"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Spot is a value at a place of a heat map. It is a tile if the axes have categories, and otherwise a disc.
type Spot struct{ X, Y, Value float64 }

// viridis is evenly spaced colours of that map, whose lightness rises steadily, so that it reads in grey too.
var viridis = [][3]float64{{68, 1, 84}, {59, 82, 139}, {33, 145, 140}, {94, 201, 98}, {253, 231, 37}}

func heatColour(share float64) color.NRGBA {
	place := min(max(share, 0), 1) * float64(len(viridis)-1)
	below := min(int(place), len(viridis)-2)
	mix := func(channel int) uint8 {
		from, to := viridis[below][channel], viridis[below+1][channel]
		return uint8(math.Round(from + (place-float64(below))*(to-from)))
	}
	return color.NRGBA{mix(0), mix(1), mix(2), 255}
}

// colourScale maps the values of all a figure's spots to colours.
type colourScale struct {
	*Axis
	low, high float64
}

const colourScaleHeight = 36

// newColourScale returns nil for a figure without one.
func newColourScale(f *Figure) *colourScale {
	if f.Colours == nil {
		return nil
	}
	e := newExtent(f.Colours)
	for _, panel := range f.Panels {
		for _, spot := range panel.Spots {
			e.add(spot.Value)
		}
	}
	low, high := e.span(f.Colours, 0)
	return &colourScale{f.Colours, low, high}
}

func (s *colourScale) share(value float64) float64 {
	if s.Log {
		return math.Log(value/s.low) / math.Log(s.high/s.low)
	}
	return (value - s.low) / (s.high - s.low)
}

func fillRectangle(c *draw.Canvas, colour color.Color, from, to vg.Point) {
	c.FillPolygon(colour, []vg.Point{from, {X: to.X, Y: from.Y}, to, {X: from.X, Y: to.Y}})
}

// draw puts the label, a bar of the colours and its ticks at the top of the canvas.
func (s *colourScale) draw(c draw.Canvas) {
	const width, height, slices = 170, 7, 64
	style := textStyle(labelSize)
	style.XAlign, style.YAlign = text.XCenter, text.YTop
	c.FillText(style, vg.Point{X: c.Center().X, Y: c.Max.Y}, fit(s.Label, labelSize, c.Size().X))
	left, bottom := c.Center().X-width/2, c.Max.Y-12-height
	for i := range slices {
		// Each slice runs to the end, under the later ones, so that no seam shows.
		from := vg.Point{X: left + width*vg.Length(i)/slices, Y: bottom}
		fillRectangle(&c, heatColour((float64(i)+0.5)/slices), from, vg.Point{X: left + width, Y: bottom + height})
	}
	var axis plot.Axis
	(&Axis{Log: s.Log}).configure(&axis, s.low, s.high, false, width*0.7)
	style.Font = textStyle(tickSize).Font
	for _, tick := range spacedLabels(axis.Tick.Marker.Ticks(s.low, s.high), s.share, width) {
		if x := left + width*vg.Length(s.share(tick.Value)); !tick.IsMinor() {
			c.StrokeLine2(draw.LineStyle{Color: color.Black, Width: thinWidth}, x, bottom, x, bottom-2)
			c.FillText(style, vg.Point{X: x, Y: bottom - 2}, tick.Label)
		}
	}
}

func (p *painter) spots() {
	for _, spot := range p.Spots {
		at, ok := p.point(spot.X, spot.Y)
		if !ok || p.colours == nil || !p.canvas.Contains(at) || math.IsNaN(p.colours.share(spot.Value)) {
			continue
		}
		share := p.colours.share(spot.Value)
		if len(p.X.Categories) == 0 {
			look{kind: Markers, colour: heatColour(share), size: 1.6}.drawMarker(&p.canvas, at)
			continue
		}
		half := vg.Point{X: p.toX(spot.X+0.5) - at.X, Y: p.toY(spot.Y+0.5) - at.Y}
		fillRectangle(&p.canvas, heatColour(share), at.Sub(half), at.Add(half))
		style := textStyle(tickSize - 1)
		if style.XAlign, style.YAlign = text.XCenter, text.YCenter; share < 0.55 {
			style.Color = color.White
		}
		rounded, _ := strconv.ParseFloat(strconv.FormatFloat(spot.Value, 'g', 3, 64), 64)
		if label := tickLabel(rounded, false); style.Width(label) < 2*half.X-2 && 2*half.Y > tickSize {
			p.canvas.FillText(style, at.Add(vg.Point{Y: 1}), label)
		}
	}
}
