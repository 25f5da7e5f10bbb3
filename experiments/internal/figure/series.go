package figure

import (
	"image/color"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// painter draws a panel's data. It is a plot.Plotter.
type painter struct {
	*Panel
	legend  *legend
	colours *colourScale

	canvas     draw.Canvas
	toX, toY   func(float64) vg.Length
	yMin, yMax float64
}

// Plot implements plot.Plotter.
func (p *painter) Plot(c draw.Canvas, axes *plot.Plot) {
	p.canvas, p.yMin, p.yMax = c, axes.Y.Min, axes.Y.Max
	p.toX, p.toY = axes.Transforms(&c)
	for _, tick := range axes.Y.Tick.Marker.Ticks(p.yMin, p.yMax) {
		if y := p.toY(tick.Value); !tick.IsMinor() && !p.Map && tick.Value > p.yMin {
			c.StrokeLine2(draw.LineStyle{Color: color.Gray{228}, Width: 0.4}, c.Min.X, y, c.Max.X, y)
		}
	}
	p.spots()
	for _, s := range p.Series {
		if s.Kind == Line || s.Kind == Steps {
			p.band(&s)
		}
	}
	for i := range p.Series {
		p.series(i)
	}
	for _, rule := range p.Rules {
		from, ok := p.point(axes.X.Min, rule.At)
		to := vg.Point{X: c.Max.X, Y: from.Y}
		if rule.Vertical {
			from, ok = p.point(rule.At, p.yMin)
			to = vg.Point{X: from.X, Y: c.Max.Y}
		}
		if ok {
			c.StrokeLines(p.legend.ruleLook(rule).line(), c.ClipLinesXY([]vg.Point{from, to})...)
		}
	}
}

func (p *painter) point(x, y float64) (vg.Point, bool) {
	if !finite(x) || !finite(y) || p.X.Log && x <= 0 || p.Y.Log && y <= 0 {
		return vg.Point{}, false
	}
	return vg.Point{X: p.toX(x), Y: p.toY(y)}, true
}

func (p *painter) clampedY(y float64) vg.Length { return p.toY(min(max(y, p.yMin), p.yMax)) }

// pieces cuts a series into the unbroken paths of the points that at can place.
func pieces(s *Series, at func(i int) (vg.Point, bool)) [][]vg.Point {
	var all [][]vg.Point
	broken := true
	for i := range s.Y {
		point, ok := at(i)
		switch {
		case ok && broken:
			all = append(all, []vg.Point{point})
		case ok:
			path := &all[len(all)-1]
			if s.Kind == Steps {
				*path = append(*path, vg.Point{X: point.X, Y: (*path)[len(*path)-1].Y})
			}
			*path = append(*path, point)
		}
		broken = !ok
	}
	return all
}

func (p *painter) band(s *Series) {
	edge := func(bounds []float64) [][]vg.Point {
		return pieces(s, func(i int) (vg.Point, bool) {
			if _, _, ok := s.interval(i); !ok {
				return vg.Point{}, false
			}
			return p.point(s.x(i), min(max(bounds[i], p.yMin), p.yMax))
		})
	}
	tint := p.legend.seriesLook(s).colour
	tint.A = 48
	upper := edge(s.High)
	for i, lower := range edge(s.Low) {
		slices.Reverse(lower)
		p.canvas.FillPolygon(tint, p.canvas.ClipPolygonX(append(lower, upper[i]...)))
	}
}

func (p *painter) placeAmongItsKind(index int) (before, all int) {
	for i, other := range p.Series {
		if other.Kind == p.Series[index].Kind {
			if all++; i < index {
				before++
			}
		}
	}
	return before, all
}

// dodge is how far a series is shifted to the right. All together take a small part of the axis.
func (p *painter) dodge(index int) vg.Length {
	if kind := p.Series[index].Kind; !p.Dodge || kind != Marked && (kind != Markers || len(p.X.Categories) > 0) {
		return 0
	}
	before, all := p.placeAmongItsKind(index)
	step := min(3.5, 0.07*p.canvas.Size().X/vg.Length(all))
	return step * (vg.Length(before) - vg.Length(all-1)/2)
}

// levelled widens each point of a path to the room that the shifted series take.
func (p *painter) levelled(path []vg.Point) (wider []vg.Point) {
	var half vg.Length
	for i := range p.Series {
		half = max(half, p.dodge(i))
	}
	for _, point := range path {
		wider = append(wider, point.Sub(vg.Point{X: half}), point.Add(vg.Point{X: half}))
	}
	return wider
}

// slot is the offset and the width, in units of X, of a series that stands beside others.
func (p *painter) slot(index int) (offset, width float64) {
	kind := p.Series[index].Kind
	if kind != Bars && kind != Caps && (kind != Markers || len(p.X.Categories) == 0) {
		return 0, 0
	}
	before, all := p.placeAmongItsKind(index)
	width = min(0.8/float64(all), 0.55)
	if kind == Markers {
		width = min(width, 0.18)
	}
	return (float64(before) - float64(all-1)/2) * width, width
}

func (p *painter) series(index int) {
	s, c := &p.Series[index], &p.canvas
	l := p.legend.seriesLook(s)
	offset, width := p.slot(index)
	shift := vg.Point{X: p.dodge(index)}
	at := func(i int) (vg.Point, bool) {
		point, ok := p.point(s.x(i)+offset, s.Y[i])
		return point.Add(shift), ok
	}
	if s.Kind == Marked || s.Kind == Line || s.Kind == Steps {
		// A line along the edge of the panel must not be lost to rounding.
		wider := draw.Crop(*c, -0.01, 0.01, -0.01, 0.01)
		for _, path := range pieces(s, at) {
			if s.Bounds && len(path) > 1 {
				path = p.levelled(path)
			}
			if c.StrokeLines(l.line(), wider.ClipLinesXY(path)...); len(path) == 1 && s.Kind != Marked && wider.Contains(path[0]) {
				look{kind: Dots, colour: l.colour}.drawMarker(c, path[0])
			}
		}
		if s.Kind != Marked {
			return
		}
	}
	for i := range s.Y {
		point, ok := at(i)
		if !ok || !c.ContainsX(point.X-shift.X) {
			continue
		}
		if s.Kind == Caps {
			half := p.toX(s.x(i)+offset+width/2) - point.X
			c.StrokeLines(l.line(), c.ClipLinesY([]vg.Point{point.Sub(vg.Point{X: half}), point.Add(vg.Point{X: half})})...)
			continue
		}
		whisker, half := l.thinLine(), vg.Length(2)
		if s.Kind == Bars {
			half = (p.toX(s.x(i)+offset+width/2) - point.X) * 0.92
			base, top := p.clampedY(0), p.clampedY(s.Y[i])
			l.drawBar(c, vg.Rectangle{Min: vg.Point{X: point.X - half, Y: min(base, top)}, Max: vg.Point{X: point.X + half, Y: max(base, top)}})
			whisker.Color, half = color.Black, min(half/2, 2.5)
		}
		if low, high, ok := s.interval(i); ok && high > low {
			c.StrokeLine2(whisker, point.X, p.clampedY(low), point.X, p.clampedY(high))
			for _, end := range []float64{low, high} {
				if end >= p.yMin && end <= p.yMax {
					c.StrokeLine2(whisker, point.X-half, p.toY(end), point.X+half, p.toY(end))
				}
			}
		}
		if s.Kind != Bars && s.Y[i] >= p.yMin && s.Y[i] <= p.yMax {
			l.drawMarker(c, point)
		}
	}
}
