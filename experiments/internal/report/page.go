// Package report builds report.html: one page that needs no other file and runs no script.
package report

import (
	"context"
	_ "embed"
	"fmt"
	"html/template"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/driftsim/driftsim/experiments/internal/figure"
	"github.com/driftsim/driftsim/internal/folder"
	"github.com/driftsim/driftsim/internal/stats"
)

// File is the name of the page in its folder.
const File = "report.html"

const (
	figureFolder = "figures"
	// listFile names the figures or tables of the last report, so that the next removes no file but those.
	listFile = ".list"
)

//go:embed page.html
var pageTemplate string

// Page is a report being put together, from top to bottom. Every string that it is given is shown
// as text, so none needs escaping.
type Page struct {
	Title, Subtitle string
	blocks          []block
}

// block has one of its fields set.
type block struct {
	Heading, Subheading, Text string
	Notice                    *Cell
	Table                     *Table
	Listing                   *listing
	Links                     []string
	// Figures that follow each other share rows.
	Figures []*drawing
}

type listing struct{ Title, Text string }

type drawing struct {
	figure.Figure
	Markup template.HTML
}

// Tone colours a cell or a notice. The words must carry the meaning too.
type Tone string

// The tones.
const (
	Plain   Tone = ""
	Good    Tone = "good"
	Bad     Tone = "bad"
	Caution Tone = "caution"
)

// Table is a table with an optional header and caption.
type Table struct {
	Caption string
	Header  []string
	Rows    [][]Cell
	// Folded hides the table until its caption is clicked.
	Folded bool
}

// Cell is an entry of a table.
type Cell struct {
	Text string
	Tone Tone
	// Number keeps the text on one line.
	Number bool
	// Section, if set, links to the Heading with that text.
	Section string
}

// Cells makes plain cells.
func Cells(texts ...string) []Cell {
	cells := make([]Cell, len(texts))
	for i, text := range texts {
		cells[i].Text = text
	}
	return cells
}

// Estimate is the cell "mean ± half the interval", to as many digits as the interval warrants.
func Estimate(e stats.Estimate) Cell {
	half := (e.High - e.Low) / 2
	if !(half > 1e-9*math.Abs(e.Mean)) {
		return Cell{Text: Number(e.Mean), Number: true}
	}
	decimals := min(max(1-int(math.Floor(math.Log10(half))), 0), 12)
	return Cell{Text: fmt.Sprintf("%.*f ± %.*f", decimals, e.Mean, decimals, half), Number: true}
}

// Number prints three significant digits, large numbers whole, and a dash for an undefined one.
func Number[Float ~float64](value Float) string {
	switch size := math.Abs(float64(value)); {
	case math.IsNaN(size) || math.IsInf(size, 0):
		return "–"
	case size >= 99.95:
		return strconv.FormatFloat(float64(value), 'f', 0, 64)
	}
	return strconv.FormatFloat(float64(value), 'g', 3, 64)
}

// Heading starts a section, which the page's contents list.
func (p *Page) Heading(text string) { p.blocks = append(p.blocks, block{Heading: text}) }

// Subheading starts a part of a section.
func (p *Page) Subheading(text string) { p.blocks = append(p.blocks, block{Subheading: text}) }

// Text adds a paragraph.
func (p *Page) Text(text string) { p.blocks = append(p.blocks, block{Text: text}) }

// Notice adds a paragraph that stands out.
func (p *Page) Notice(tone Tone, text string) {
	p.blocks = append(p.blocks, block{Notice: &Cell{Text: text, Tone: tone}})
}

// Table adds a table.
func (p *Page) Table(t Table) { p.blocks = append(p.blocks, block{Table: &t}) }

// Listing adds preformatted text that is folded away under a title.
func (p *Page) Listing(title, text string) {
	p.blocks = append(p.blocks, block{Listing: &listing{title, text}})
}

// Links adds a row of links to files, whose paths are relative to the page and use slashes.
func (p *Page) Links(paths ...string) { p.blocks = append(p.blocks, block{Links: paths}) }

// Figure adds a figure, which Write also saves as figures/NAME.svg and figures/NAME.pdf.
func (p *Page) Figure(f figure.Figure) {
	if len(p.blocks) == 0 || p.blocks[len(p.blocks)-1].Figures == nil {
		p.blocks = append(p.blocks, block{})
	}
	last := &p.blocks[len(p.blocks)-1]
	last.Figures = append(last.Figures, &drawing{Figure: f})
}

// slug makes any text fit for a file's name or an anchor.
func slug(text string) string {
	words := strings.FieldsFunc(strings.ToLower(text), func(r rune) bool {
		return (r < 'a' || r > 'z') && (r < '0' || r > '9')
	})
	if joined := strings.Join(words, "-"); joined != "" {
		return joined[:min(len(joined), 80)]
	}
	return "untitled"
}

// Write leaves the page and its figures in a folder.
func (p *Page) Write(ctx context.Context, dir string) error {
	if err := p.writeFigures(ctx, filepath.Join(dir, figureFolder)); err != nil {
		return err
	}
	var sections []string
	for _, b := range p.blocks {
		if b.Heading != "" {
			sections = append(sections, b.Heading)
		}
	}
	page, err := template.New(File).Funcs(template.FuncMap{"slug": slug}).Parse(pageTemplate)
	if err != nil {
		return err
	}
	return folder.WriteFile(filepath.Join(dir, File), func(out io.Writer) error {
		return page.Execute(out, struct {
			*Page
			Sections []string
			Blocks   []block
		}{p, sections, p.blocks})
	})
}

func (p *Page) writeFigures(ctx context.Context, dir string) error {
	var names []string
	for _, b := range p.blocks {
		for _, d := range b.Figures {
			d.Name = unusedName(names, d.Name)
			names = append(names, d.Name)
			if ctx.Err() != nil {
				return ctx.Err()
			}
			if err := d.write(dir); err != nil {
				return err
			}
		}
	}
	return replaceList(dir, names, ".svg", ".pdf")
}

// unusedName makes a file's stem of any text.
func unusedName(used []string, text string) string {
	name := slug(text)
	for n := 2; slices.Contains(used, name); n++ {
		name = slug(text) + "-" + strconv.Itoa(n)
	}
	return name
}

// replaceList records the stems of a folder's files, and removes the files that only the last report had.
func replaceList(dir string, names []string, extensions ...string) error {
	earlier, _ := os.ReadFile(filepath.Join(dir, listFile)) // a first report has none
	for name := range strings.FieldsSeq(string(earlier)) {
		for _, extension := range extensions {
			if !slices.Contains(names, name) {
				os.Remove(filepath.Join(dir, slug(name)+extension))
			}
		}
	}
	return folder.WriteBytes(filepath.Join(dir, listFile), []byte(strings.Join(names, "\n")))
}

func (d *drawing) write(dir string) error {
	svg, err := d.SVG()
	if err != nil {
		return err
	}
	pdf, err := d.PDF()
	if err != nil {
		return err
	}
	// The SVG canvas has escaped all text.
	d.Markup = template.HTML(svg)
	if err := folder.WriteBytes(filepath.Join(dir, d.Name+".svg"), svg); err != nil {
		return err
	}
	return folder.WriteBytes(filepath.Join(dir, d.Name+".pdf"), pdf)
}
