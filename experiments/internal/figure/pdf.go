package figure

import (
	"bytes"
	"image"
	"image/color"
	"math"
	"strings"
	"time"

	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"codeberg.org/go-pdf/fpdf"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
)

// pdfCanvas is the part of vg.Canvas that figures use. gonum's own PDF canvas knows only
// Windows-1252, which has neither χ nor a minus sign, and embeds the whole font in every file.
type pdfCanvas struct {
	doc    *fpdf.Fpdf
	height float64
	// The stack holds the transformations; paths are mapped through the last before they are written.
	stack []frame
}

type frame struct {
	origin vg.Point
	angle  float64
}

const pdfFont = "LiberationSans"

func newPDF(width, height vg.Length) *pdfCanvas {
	doc := fpdf.NewCustom(&fpdf.InitType{UnitStr: "pt", Size: fpdf.SizeType{Wd: width.Points(), Ht: height.Points()}})
	// The same figure gives the same bytes.
	doc.SetCatalogSort(true)
	doc.SetCreationDate(time.Unix(0, 0).UTC())
	doc.SetModificationDate(time.Unix(0, 0).UTC())
	doc.AddUTF8FontFromBytes(pdfFont, "", bytes.Clone(liberationsansregular.TTF))
	doc.AddPage()
	doc.SetLineJoinStyle("round")
	return &pdfCanvas{doc: doc, height: height.Points(), stack: []frame{{}}}
}

func (c *pdfCanvas) bytes() ([]byte, error) {
	var out bytes.Buffer
	err := c.doc.Output(&out)
	return out.Bytes(), err
}

func (c *pdfCanvas) top() *frame { return &c.stack[len(c.stack)-1] }

func (f *frame) apply(p vg.Point) vg.Point {
	sin, cos := math.Sincos(f.angle)
	return f.origin.Add(vg.Point{X: p.X*vg.Length(cos) - p.Y*vg.Length(sin), Y: p.X*vg.Length(sin) + p.Y*vg.Length(cos)})
}

// place maps a point to fpdf's coordinates, which start at the top.
func (c *pdfCanvas) place(p vg.Point) (x, y float64) {
	p = c.top().apply(p)
	return p.X.Points(), c.height - p.Y.Points()
}

func (c *pdfCanvas) Push()                        { c.stack = append(c.stack, *c.top()) }
func (c *pdfCanvas) Pop()                         { c.stack = c.stack[:len(c.stack)-1] }
func (c *pdfCanvas) Rotate(angle float64)         { c.top().angle += angle }
func (c *pdfCanvas) Translate(by vg.Point)        { c.top().origin = c.top().apply(by) }
func (c *pdfCanvas) SetLineWidth(width vg.Length) { c.doc.SetLineWidth(width.Points()) }
func (c *pdfCanvas) Stroke(path vg.Path)          { c.path(path, "D") }
func (c *pdfCanvas) Fill(path vg.Path)            { c.path(path, "F") }

func (c *pdfCanvas) Scale(_, _ float64) { c.doc.SetErrorf("figures are not scaled") }

func (c *pdfCanvas) DrawImage(vg.Rectangle, image.Image) { c.doc.SetErrorf("figures have no images") }

func (c *pdfCanvas) SetLineDash(pattern []vg.Length, offset vg.Length) {
	lengths := make([]float64, len(pattern))
	for i, length := range pattern {
		lengths[i] = length.Points()
	}
	c.doc.SetDashPattern(lengths, offset.Points())
}

func (c *pdfCanvas) SetColor(colour color.Color) {
	plain := color.NRGBAModel.Convert(colour).(color.NRGBA)
	r, g, b := int(plain.R), int(plain.G), int(plain.B)
	c.doc.SetDrawColor(r, g, b)
	c.doc.SetFillColor(r, g, b)
	c.doc.SetTextColor(r, g, b)
	if current, _ := c.doc.GetAlpha(); current != float64(plain.A)/255 {
		c.doc.SetAlpha(float64(plain.A)/255, "Normal")
	}
}

func (c *pdfCanvas) path(path vg.Path, style string) {
	for _, part := range path {
		switch part.Type {
		case vg.MoveComp:
			c.doc.MoveTo(c.place(part.Pos))
		case vg.LineComp:
			c.doc.LineTo(c.place(part.Pos))
		case vg.CloseComp:
			c.doc.ClosePath()
		default:
			c.doc.SetErrorf("figures have no curves")
		}
	}
	c.doc.DrawPath(style)
}

func (c *pdfCanvas) FillString(face font.Face, at vg.Point, text string) {
	x, y := c.place(at)
	c.doc.SetFont(pdfFont, "", face.Font.Size.Points())
	c.doc.TransformBegin()
	c.doc.TransformRotate(c.top().angle*180/math.Pi, x, y)
	c.doc.Text(x, y, strings.Map(func(r rune) rune {
		// fpdf takes only the basic plane, and a letter that the font lacks should leave a mark.
		if glyph, err := face.Face.GlyphIndex(nil, r); r > math.MaxUint16 || err != nil || glyph == 0 {
			return '?'
		}
		return r
	}, text))
	c.doc.TransformEnd()
}
