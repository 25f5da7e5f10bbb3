package viewer

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/driftsim/driftsim/protocol"
)

// This file lays out the tables that a protocol shows of its nodes.

// A table on the page has the last maxColumns columns and the first maxRows rows.
const maxColumns, maxRows = 20, 12

// tabled lists the nodes whose tables stand beside the map: all of a few, or else those in the diagram.
func (p *pane) tabled() (nodes []int32) {
	if len(p.nodes) > maxLanes {
		return p.sim.lanes
	}
	for node := range int32(len(p.nodes)) {
		nodes = append(nodes, node)
	}
	return nodes
}

// table joins the tables of those nodes that have the same title as the first. It is nil if none has one.
func (p *pane) table(nodes []int32) *table {
	var t *table
	var members []int32
	for _, node := range nodes {
		own := p.nodes[node].table
		if own == nil || own.Title == "" && own.Rows == nil {
			continue
		}
		if t = cmp.Or(t, &table{Title: own.Title}); own.Title == t.Title {
			members = append(members, node)
			t.addColumns(own.Columns)
		}
	}
	if t == nil {
		return nil
	}
	t.orderColumns()
	isAligned := len(members) > 1
	for _, node := range members {
		own := p.nodes[node].table
		isAligned = isAligned && len(own.Rows) == 1
		for _, cells := range own.Rows {
			if len(t.Rows) == maxRows {
				t.More++
				continue
			}
			t.Rows = append(t.Rows, tableRow{node, t.align(own.Columns, cells)})
		}
	}
	if isAligned {
		t.markDifferences()
	}
	return t
}

func (t *table) addColumns(names []string) {
	for _, name := range names[max(0, len(names)-maxColumns):] {
		if !slices.Contains(t.Columns, name) {
			t.Columns = append(t.Columns, name)
		}
	}
}

// orderColumns sorts columns that are all named by numbers, since each node may show another stretch of a log.
func (t *table) orderColumns() {
	numbers := map[string]int{}
	for _, name := range t.Columns {
		if number, err := strconv.Atoi(name); err == nil {
			numbers[name] = number
		}
	}
	if len(numbers) == len(t.Columns) {
		slices.SortFunc(t.Columns, func(a, b string) int { return cmp.Compare(numbers[a], numbers[b]) })
	}
	t.Columns = t.Columns[max(0, len(t.Columns)-maxColumns):]
}

// align puts a row's cells under their columns. A table without columns keeps them as they come.
func (t *table) align(columns []string, cells []protocol.Cell) []cell {
	aligned := make([]cell, len(t.Columns))
	for i, c := range cells {
		c.Text = shorten(c.Text)
		if len(t.Columns) == 0 && i < maxColumns {
			aligned = append(aligned, cell(c))
		} else if i < len(columns) && slices.Contains(t.Columns, columns[i]) {
			aligned[slices.Index(t.Columns, columns[i])] = cell(c)
		}
	}
	return aligned
}

// markDifferences lists the columns in which two rows have different texts. An empty cell differs from none.
func (t *table) markDifferences() {
	for column := range t.Columns {
		first := ""
		for _, row := range t.Rows {
			text := row.Cells[column].Text
			if first = cmp.Or(first, text); text != "" && text != first {
				t.Differing = append(t.Differing, column)
				break
			}
		}
	}
}

func shorten(text string) string {
	letters := []rune(text)
	return string(letters[:min(len(letters), maxLabel)])
}
