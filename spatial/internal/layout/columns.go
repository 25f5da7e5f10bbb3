package layout

import (
	"slices"

	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/internal/input/tabular"
)

// This file finds the two columns of a file of edges that hold the nodes.

var (
	fromColumn = tabular.NewColumn("from source src sender node1 nodea", nil)
	toColumn   = tabular.NewColumn("to target dst destination receiver node2 nodeb", nil)

	vocabulary = tabular.Vocabulary{
		Key: "network.columns", Roles: "from, to", Unused: "- ignore skip id weight",
		Columns: []tabular.Column{fromColumn, toColumn}, FromLeft: "_,from,to", ByHeading: "from=parent,to=child",
	}
)

// mostTitleRows may stand above a heading.
const mostTitleRows = 5

// findColumns takes a heading off the rows if they have one, and any title above it.
func (f *edgeFile) findColumns() error {
	found := f.findHeading()
	switch {
	case f.names.InFull():
		if f.from, f.to = f.names.Locate(fromColumn, nil), f.names.Locate(toColumn, nil); min(f.from, f.to) < 0 {
			return input.Errorf("network.columns must name both from and to, as in %q", vocabulary.FromLeft)
		}
	case f.names.Given() && !found:
		return input.ErrorAt(f.path, 0, "found no heading with the columns for from and to; correct network.columns, "+
			"or name the columns from the left, as in %q", vocabulary.FromLeft)
	case !found && f.isMatrix():
		return input.ErrorAt(f.path, 0, `this is an adjacency matrix; write the two nodes of each edge on a line, as in "0 1"`)
	}
	if !found {
		f.guessHeading()
	}
	return nil
}

// findHeading looks for a row with the headings that are known, or that the user has given.
func (f *edgeFile) findHeading() bool {
	for i, r := range f.rows[:min(len(f.rows), mostTitleRows+1)] {
		locate := func(c tabular.Column) int {
			if f.names.Has(c) && !f.names.InFull() {
				return f.names.Locate(c, r.cells)
			}
			return slices.IndexFunc(r.cells, c.Match)
		}
		if from, to := locate(fromColumn), locate(toColumn); from >= 0 && to >= 0 {
			if i > 0 {
				f.note("line %d is taken as the heading, and what is above it is left out", r.line)
			}
			f.from, f.to, f.heading, f.rows = from, to, r.cells, f.rows[i+1:]
			return true
		}
	}
	return false
}

// guessHeading takes the first row for one if it has names above numbers, or a u and a v that never come again.
func (f *edgeFile) guessHeading() {
	if len(f.rows) < 2 || slices.ContainsFunc(f.rows[0].cells, isNumber) {
		return
	}
	first, rest := f.rows[0], f.rows[1:]
	anyNode := func(holds func(label string) bool) bool {
		return slices.ContainsFunc(rest, func(r row) bool { return holds(f.cell(r, f.from)) || holds(f.cell(r, f.to)) })
	}
	u, v := slices.Index(first.cells, "u"), slices.Index(first.cells, "v")
	switch {
	case min(u, v) >= 0 && !anyNode(func(label string) bool { return label == "u" || label == "v" }):
		f.note("line %d is taken as a heading, with the nodes under u and v", first.line)
		if !f.names.InFull() {
			f.from, f.to = u, v
		}
	case !anyNode(func(label string) bool { return label != "" && !isNumber(label) }):
		f.note("line %d is taken as a heading, since all other nodes are numbers", first.line)
	default:
		return
	}
	f.heading, f.rows = first.cells, rest
}

func (f *edgeFile) isMatrix() bool {
	return len(f.rows) > 2 && !slices.ContainsFunc(f.rows, func(r row) bool {
		return len(r.cells) != len(f.rows) ||
			slices.ContainsFunc(r.cells, func(cell string) bool { return tabular.Value(cell) != 0 && tabular.Value(cell) != 1 })
	})
}

// noteOtherColumns tells of those that are not read, unless the user has said where the nodes are.
func (f *edgeFile) noteOtherColumns() {
	for column, heading := range f.heading {
		if column == f.from || column == f.to {
			continue
		}
		var cells []string
		for _, r := range f.rows {
			cells = append(cells, f.cell(r, column))
		}
		if warning := f.names.Overlooked(heading, cells); warning != "" {
			f.note("%s", warning)
		}
	}
	hasMore := func(r row) bool {
		for column, cell := range r.cells {
			if cell != "" && column != f.from && column != f.to {
				return true
			}
		}
		return false
	}
	if !f.names.Given() && slices.ContainsFunc(f.rows, hasMore) {
		f.note("columns %d and %d are read as the two nodes, and no weight or delay is; "+
			"if the nodes stand elsewhere, name the columns, as in network.columns = %q", f.from+1, f.to+1, vocabulary.FromLeft)
	}
}
