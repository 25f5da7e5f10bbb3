package figure

import (
	"cmp"
	"image/color"
	"math"
	"slices"
	"strings"
	"unicode"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Distinct is how many series of a figure are told apart by colour alone, even by colour-blind readers.
// Twice as many have a colour of their own, and their dashes and markers do the rest.
const Distinct = 8

// palette starts with Okabe and Ito's, with the colours that are weakest on white last. Darker and duller ones follow.
var palette = [2 * Distinct]color.NRGBA{
	{0x00, 0x72, 0xB2, 255}, {0xD5, 0x5E, 0x00, 255}, {0x00, 0x9E, 0x73, 255}, {0xCC, 0x79, 0xA7, 255},
	{0xE6, 0x9F, 0x00, 255}, {0x56, 0xB4, 0xE9, 255}, {0x00, 0x00, 0x00, 255}, {0xF0, 0xE4, 0x42, 255},
	{0x88, 0x22, 0x55, 255}, {0x33, 0x22, 0x88, 255}, {0x99, 0x99, 0x33, 255}, {0x11, 0x55, 0x22, 255},
	{0xAA, 0x44, 0xDD, 255}, {0x7A, 0x4A, 0x1E, 255}, {0xE8, 0x1E, 0x40, 255}, {0x70, 0x80, 0x90, 255},
}

var dashes = [][]vg.Length{nil, {5, 2}, {1.3, 1.5}, {6, 1.7, 1.3, 1.7}, {2.8, 1.6}, {9, 2.5}, {5, 1.5, 1.2, 1.5, 1.2, 1.5}}

// shapes are regular polygons; every second one is hollow.
var shapes = []struct {
	corners    int
	turn, size float64
}{{20, 0, 1}, {4, 45, 1.25}, {3, 90, 1.4}, {4, 0, 1.3}, {3, -90, 1.4}, {20, 0, 1}, {4, 45, 1.25}, {3, 90, 1.4}}

const (
	lineWidth    = 1.1
	thinWidth    = 0.6
	markerRadius = 2.3
	labelSize    = 9
	tickSize     = 8
)

// look is a series' style, with every choice made. Dash and marker count from 0.
type look struct {
	kind         Kind
	colour       color.NRGBA
	dash, marker int
	width        vg.Length
	// size, if not 0, enlarges the marker.
	size float64
}

func lookOf(s *Series, place int) look {
	l := look{kind: s.Kind, width: lineWidth, dash: max(cmp.Or(s.Dash, place+1)-1, 0), marker: max(cmp.Or(s.Marker, place+1)-1, 0)}
	if s.Thin {
		l.width = thinWidth / 2
	}
	switch colour := cmp.Or(s.Colour, place+1); {
	case colour == Grey:
		l.colour = color.NRGBA{165, 165, 165, 255}
	case colour < 0:
		l.colour = color.NRGBA{A: 255}
	default:
		l.colour = palette[(colour-1)%len(palette)]
	}
	return l
}

func ruleLook(place int) look {
	return look{kind: Line, colour: color.NRGBA{70, 70, 70, 255}, dash: []int{4, 2, 3, 0}[place%4], width: thinWidth}
}

func (l look) line() draw.LineStyle {
	return draw.LineStyle{Color: l.colour, Width: l.width, Dashes: dashes[l.dash%len(dashes)]}
}

func (l look) thinLine() draw.LineStyle { return draw.LineStyle{Color: l.colour, Width: thinWidth} }

func (l look) drawMarker(c *draw.Canvas, at vg.Point) {
	shape := shapes[l.marker%len(shapes)]
	shape.size *= cmp.Or(l.size, 1)
	if l.kind == Dots {
		shape.corners, shape.size = 8, 0.5
	}
	var corners []vg.Point
	for i := range shape.corners {
		sin, cos := math.Sincos((shape.turn/360 + float64(i)/float64(shape.corners)) * 2 * math.Pi)
		corners = append(corners, at.Add(vg.Point{X: vg.Length(cos), Y: vg.Length(sin)}.Scale(vg.Length(markerRadius*shape.size))))
	}
	if l.marker%2 == 0 || l.kind == Dots {
		c.FillPolygon(l.colour, corners)
		return
	}
	c.FillPolygon(color.White, corners)
	c.StrokeLines(draw.LineStyle{Color: l.colour, Width: 0.9}, append(corners, corners[0], corners[1]))
}

// drawBar hatches all but the first style, since a bar has neither dashes nor markers.
func (l look) drawBar(c *draw.Canvas, r vg.Rectangle) {
	c.FillPolygon(l.colour, []vg.Point{r.Min, {X: r.Max.X, Y: r.Min.Y}, r.Max, {X: r.Min.X, Y: r.Max.Y}})
	const gap = 4
	inside, width := draw.Canvas{Canvas: c.Canvas, Rectangle: r}, r.Size().X
	for _, slope := range [][]vg.Length{nil, {1}, {-1}, {0}, {1, -1}}[l.dash%5] {
		for y := r.Min.Y - width; y < r.Max.Y+width; y += gap {
			stroke := []vg.Point{{X: r.Min.X, Y: y}, {X: r.Max.X, Y: y + slope*width}}
			c.StrokeLines(draw.LineStyle{Color: color.White, Width: 0.45}, inside.ClipLinesY(stroke)...)
		}
	}
}

func textStyle(size vg.Length) text.Style {
	return text.Style{Color: color.Black, Font: font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}, Handler: plot.DefaultTextHandler}
}

// fit makes users' text one printable line no longer than a width.
func fit(label string, size, width vg.Length) string {
	letters := []rune(strings.Map(func(r rune) rune {
		if !unicode.IsGraphic(r) {
			return ' '
		}
		return r
	}, label))
	const longest = 200
	style := textStyle(size)
	if len(letters) <= longest && style.Width(string(letters)) <= width {
		return string(letters)
	}
	// The middle goes: names that differ often do so at the end.
	for keep := min(len(letters), longest) - 1; keep > 0; keep-- {
		short := string(slices.Concat(letters[:(keep+1)/2], []rune("…"), letters[len(letters)-keep/2:]))
		if style.Width(short) <= width {
			return short
		}
	}
	return "…"
}
