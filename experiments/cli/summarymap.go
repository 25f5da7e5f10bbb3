package cli

import (
	"fmt"
	"math"
	"strings"

	"github.com/driftsim/driftsim/experiments/internal/report"
)

// The most characters that a map takes. A character is about twice as high as it is wide.
const (
	mapColumns = 36
	mapRows    = 14
	// mostNamed nodes are drawn with their names and links.
	mostNamed = 40
)

// textMap is a picture of the network in characters. Lines are Braille, which has 2 × 4 dots in a character.
type textMap struct {
	report.Overview
	cells [][]rune
	// A dot is scale metres wide, and the first is at the corner (left, top).
	left, top, scale float64
}

func newTextMap(o report.Overview) *textMap {
	left, right, bottom, top := math.Inf(1), math.Inf(-1), math.Inf(1), math.Inf(-1)
	cover := func(x, y float64) {
		left, right, bottom, top = min(left, x), max(right, x), min(bottom, y), max(top, y)
	}
	for _, node := range o.Present() {
		cover(o.Nodes.X[node], o.Nodes.Y[node])
	}
	for _, street := range o.Streets {
		for i := range street.X {
			cover(street.X[i], street.Y[i])
		}
	}
	rows := mapRows
	if len(o.Nodes.Label) <= mostNamed/4 && len(o.Streets) == 0 {
		rows = mapRows * 2 / 3
	}
	m := &textMap{Overview: o, left: left, top: top}
	m.scale = max((right-left)/(2*mapColumns-1), (top-bottom)/float64(4*rows-1), 1e-9)
	lastX, lastY := m.dot(right, bottom)
	for range lastY/4 + 1 {
		// One more column takes the second character of a name.
		m.cells = append(m.cells, []rune(strings.Repeat(" ", lastX/2+2)))
	}
	return m
}

func (m *textMap) dot(x, y float64) (column, row int) {
	return int(math.Round((x - m.left) / m.scale)), int(math.Round((m.top - y) / m.scale))
}

func (m *textMap) line(x0, y0, x1, y1 float64) {
	const noDots = '\u2800'
	bits := [4][2]rune{{0x01, 0x08}, {0x02, 0x10}, {0x04, 0x20}, {0x40, 0x80}}
	steps := int(max(math.Abs(x1-x0), math.Abs(y1-y0))/m.scale) + 1
	for step := range steps + 1 {
		along := float64(step) / float64(steps)
		x, y := m.dot(x0+along*(x1-x0), y0+along*(y1-y0))
		cell := &m.cells[min(y/4, len(m.cells)-1)][x/2]
		*cell = max(*cell, noDots) | bits[y%4][x%2]
	}
}

func (m *textMap) mark(node int32, text string) {
	x, y := m.dot(m.Nodes.X[node], m.Nodes.Y[node])
	copy(m.cells[y/4][x/2:], []rune(text))
}

// drawMap gives the lines of a framed map, on which some nodes have a mark of their own.
func drawMap(o report.Overview, marked []int32, mark string) []string {
	m, n := newTextMap(o), o.Nodes
	for _, street := range o.Streets {
		for i := 1; i < len(street.X); i++ {
			m.line(street.X[i-1], street.Y[i-1], street.X[i], street.Y[i])
		}
	}
	few := len(n.Label) <= mostNamed
	if few && len(o.Streets) == 0 {
		for _, link := range o.Notes.Links {
			m.line(n.X[link[0]], n.Y[link[0]], n.X[link[1]], n.Y[link[1]])
		}
	}
	for _, node := range o.Present() {
		switch name := n.Label[node]; {
		case few && len(name) <= 2 && name != "" && !strings.ContainsFunc(name, func(r rune) bool { return r <= ' ' || r > '~' }):
			m.mark(node, name)
		case few || len(o.Streets) > 0:
			m.mark(node, "o")
		default:
			m.mark(node, "·")
		}
	}
	for _, node := range marked {
		m.mark(node, mark)
	}
	edge := strings.Repeat("─", len(m.cells[0])+1)
	lines := []string{"┌" + edge + "┐"}
	for _, row := range m.cells {
		lines = append(lines, "│ "+string(row)+"│")
	}
	return append(lines, "└"+edge+"┘")
}

// picture shows the network at the end of the run, and beside it the optimum's placement if there is one.
func picture(o report.Overview) []string {
	if len(o.Present()) < 2 {
		return nil
	}
	holders, optimal := o.Holders(), o.OptimalHolders()
	if len(holders)+len(optimal) == 0 {
		return append(drawMap(o, nil, ""), "The network at the end")
	}
	lines := append(drawMap(o, holders, "●"), fmt.Sprintf("● has item 1 at the end (%d)", len(holders)))
	if len(optimal) > 0 {
		width := max(len([]rune(lines[0])), len([]rune(lines[len(lines)-1])))
		for i, line := range append(drawMap(o, optimal, "◆"), fmt.Sprintf("◆ has it in the optimum (%d)", len(optimal))) {
			lines[i] = fmt.Sprintf("%-*s %s", width, lines[i], line)
		}
	}
	return lines
}
