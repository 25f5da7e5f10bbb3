package figure

import (
	"slices"

	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// legend gives every label of a figure its place, and lays them out in centred rows.
type legend struct {
	series, rules []string
	rows          [][]entry
}

type entry struct {
	label string
	look  look
	title bool
}

const (
	keyWidth = 22
	keyGap   = 4
	entryGap = 9
	// widerFont leaves room for the font that a browser takes if it lacks the figure's.
	widerFont = 1.12
	rowHeight = 12
)

func (e entry) keyWidth() vg.Length {
	if e.title {
		return 0
	}
	if e.look.kind == Bars || e.look.kind == Markers || e.look.kind == Dots {
		return 9
	}
	return keyWidth
}

func (e entry) width() vg.Length {
	return e.keyWidth() + keyGap + widerFont*textStyle(tickSize).Width(e.label) + entryGap
}

func (e entry) drawKey(c *draw.Canvas, at vg.Point) {
	width, kind := e.keyWidth(), e.look.kind
	switch kind {
	case Bars:
		e.look.drawBar(c, vg.Rectangle{Min: at.Add(vg.Point{Y: -4}), Max: at.Add(vg.Point{X: width, Y: 4})})
	case Marked, Line, Steps, Caps:
		c.StrokeLine2(e.look.line(), at.X, at.Y, at.X+width, at.Y)
	}
	if kind == Marked || kind == Markers || kind == Dots {
		e.look.drawMarker(c, at.Add(vg.Point{X: width / 2}))
	}
}

func rowWidth(row []entry) (width vg.Length) {
	for _, e := range row {
		width += e.width()
	}
	return width - entryGap
}

func newLegend(f *Figure, width vg.Length) *legend {
	l := &legend{}
	if f.LegendTitle != "" {
		l.rows = [][]entry{{{label: fit(f.LegendTitle+":", tickSize, width-keyGap), title: true}}}
	}
	add := func(labels *[]string, label string, lookAt func(place int) look) {
		if label == "" || slices.Contains(*labels, label) {
			return
		}
		e := entry{label: fit(label, tickSize, width-keyWidth-keyGap), look: lookAt(len(*labels))}
		if *labels = append(*labels, label); len(l.rows) == 0 || rowWidth(l.rows[len(l.rows)-1])+e.width() > width {
			l.rows = append(l.rows, nil)
		}
		l.rows[len(l.rows)-1] = append(l.rows[len(l.rows)-1], e)
	}
	for _, panel := range f.Panels {
		for _, s := range panel.Series {
			add(&l.series, s.Label, func(place int) look { return lookOf(&s, place) })
		}
	}
	for _, panel := range f.Panels {
		for _, rule := range panel.Rules {
			add(&l.rules, rule.Label, ruleLook)
		}
	}
	return l
}

func (l *legend) seriesLook(s *Series) look {
	return lookOf(s, max(slices.Index(l.series, s.Label), 0))
}

func (l *legend) ruleLook(r Rule) look { return ruleLook(max(slices.Index(l.rules, r.Label), 0)) }

func (l *legend) height() vg.Length {
	if len(l.rows) == 0 {
		return 0
	}
	return vg.Length(len(l.rows))*rowHeight + 4
}

// draw fills the top of the canvas.
func (l *legend) draw(c draw.Canvas) {
	style := textStyle(tickSize)
	style.YAlign = text.YCenter
	for i, row := range l.rows {
		at := vg.Point{X: c.Center().X - rowWidth(row)/2, Y: c.Max.Y - (vg.Length(i)+0.5)*rowHeight}
		for _, e := range row {
			if !e.title {
				e.drawKey(&c, at)
			}
			c.FillText(style, at.Add(vg.Point{X: e.keyWidth() + keyGap, Y: 1}), e.label)
			at.X += e.width()
		}
	}
}
