package figure

import (
	"bytes"
	"image/color"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"
)

// Sizes in points, for the two-column layouts of IEEE and ACM.
const (
	columnWidth = 3.5 * vg.Inch
	pageWidth   = 7.16 * vg.Inch
	margin      = 4
	panelGap    = 10
	// axisRoom is about what an axis' ticks and label take.
	axisRoom = 36
)

type layout struct {
	*Figure
	legend                     *legend
	colours                    *colourScale
	columns, rows              int
	width, height, panelHeight vg.Length
}

func (f *Figure) layout() layout {
	count := max(len(f.Panels), 1)
	l := layout{Figure: f, columns: f.Columns, width: pageWidth, panelHeight: 175}
	if l.columns <= 0 {
		if l.columns = min(count, 3); count == 4 {
			l.columns = 2
		}
	}
	if l.rows = (count + l.columns - 1) / l.columns; l.columns == 1 && !f.Wide {
		l.width = columnWidth
	}
	if l.columns > 2 {
		l.panelHeight = 150
	}
	if f.Tall {
		l.panelHeight = 240
	}
	if slices.ContainsFunc(f.Panels, func(p Panel) bool { return p.Map }) {
		l.panelHeight = min(l.width/vg.Length(l.columns), 300) - 2*margin
	}
	l.legend = newLegend(f, l.width-2*margin)
	l.height = 2*margin + l.legend.height() + vg.Length(l.rows)*(l.panelHeight+panelGap) - panelGap
	if l.colours = newColourScale(f); l.colours != nil {
		l.height += colourScaleHeight
	}
	return l
}

func (l layout) draw(canvas vg.Canvas) {
	c := draw.NewCanvas(canvas, l.width, l.height)
	c.SetColor(color.White)
	c.Fill(c.Path())
	c = draw.Crop(c, margin, -margin, margin, -margin)
	l.legend.draw(c)
	c = draw.Crop(c, 0, 0, 0, -l.legend.height())
	if l.colours != nil {
		l.colours.draw(c)
		c = draw.Crop(c, 0, 0, 0, -colourScaleHeight)
	}

	tiles := draw.Tiles{Cols: l.columns, Rows: l.rows, PadX: panelGap, PadY: panelGap}
	grid := make([][]*plot.Plot, l.rows)
	for row := range grid {
		grid[row] = make([]*plot.Plot, l.columns)
	}
	for i := range l.Panels {
		grid[i/l.columns][i%l.columns] = l.plot(&l.Panels[i], tiles.At(c, 0, 0))
	}
	canvases := plot.Align(grid, tiles, c)
	for i := range l.Panels {
		grid[i/l.columns][i%l.columns].Draw(canvases[i/l.columns][i%l.columns])
	}
}

func (l layout) plot(panel *Panel, tile draw.Canvas) *plot.Plot {
	x, y := panel.extents()
	for i := range l.Panels {
		if l.SharedY {
			_, other := l.Panels[i].extents()
			y.add(other.low, other.high)
		}
	}
	xMargin, yMargin := 0.0, 0.05
	switch {
	case len(panel.Spots) > 0 && len(panel.X.Categories) > 0:
		yMargin = 0
	case panel.Dodge && len(panel.X.Categories) == 0:
		xMargin = 0.06
	case len(panel.Spots)+len(panel.X.Categories) > 0 || slices.ContainsFunc(panel.Series, func(s Series) bool { return s.Kind != Line }):
		xMargin = 0.04
	}
	vertical := panel.Y
	vertical.vertical = true
	p, size := plot.New(), tile.Size()
	p.BackgroundColor = nil
	p.Title.Text, p.Title.TextStyle.Font, p.Title.Padding = fit(panel.Title, labelSize, size.X), textStyle(labelSize).Font, 4
	left, right := x.span(&panel.X, xMargin)
	bottom, top := y.span(&panel.Y, yMargin)
	configure := func() {
		panel.X.configure(&p.X, left, right, !x.fractional, size.X-axisRoom)
		vertical.configure(&p.Y, bottom, top, false, size.Y-axisRoom)
	}
	if configure(); panel.Map {
		area := p.DataCanvas(tile).Size()
		perPoint := max((right-left)/float64(area.X), (top-bottom)/float64(area.Y))
		moreX, moreY := (perPoint*float64(area.X)-(right-left))/2, (perPoint*float64(area.Y)-(top-bottom))/2
		left, right, bottom, top = left-moreX, right+moreX, bottom-moreY, top+moreY
		configure()
	}
	p.Add(&painter{Panel: panel, legend: l.legend, colours: l.colours})
	return p
}

// SVG draws the figure as one svg element, which is both a whole file and fit to stand in a page.
func (f *Figure) SVG() ([]byte, error) {
	l := f.layout()
	canvas := vgsvg.New(l.width, l.height)
	l.draw(canvas)
	var out bytes.Buffer
	if _, err := canvas.WriteTo(&out); err != nil {
		return nil, err
	}
	svg := out.Bytes()[max(0, bytes.Index(out.Bytes(), []byte("<svg"))):]
	// Readers may lack the font; these have its widths.
	return bytes.ReplaceAll(svg, []byte(`"font-family:Liberation Sans;`), []byte(`"font-family:Liberation Sans,Arial,Helvetica,sans-serif;`)), nil
}

// PDF draws the figure on a page of its own size, with its font embedded.
func (f *Figure) PDF() ([]byte, error) {
	l := f.layout()
	canvas := newPDF(l.width, l.height)
	l.draw(canvas)
	return canvas.bytes()
}
