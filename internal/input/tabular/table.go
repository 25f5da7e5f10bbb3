// Package tabular reads tables as spreadsheets save them and people type them: it finds the header
// and the columns, and reads their numbers and times.
package tabular

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/driftsim/driftsim/internal/input"
)

// maxCellLines bounds a quoted cell, so that a stray quote is named rather than swallowing the file.
const maxCellLines = 100

// Table reads the rows below a header.
type Table struct {
	// Numbers reads the table's numbers; set its Mark and Remedy before Use.
	Numbers input.Numbers

	text   *input.Text
	header *Header
	names  Names
	needed int      // cells that a row must have
	cells  []string // of the current row
	line   int      // on which it starts
	err    error
	spare  []Spare
}

// NewTable starts reading below a header that was found in text.Head().
func NewTable(text *input.Text, header *Header, names Names) *Table {
	for range header.skip {
		text.Next()
	}
	return &Table{text: text, header: header, names: names}
}

// Use declares the columns that will be read. It looks ahead for their decimal mark, and for a row
// of units below the header, which it enters in the fields.
func (t *Table) Use(fields ...*Field) error {
	fields = slices.DeleteFunc(slices.Clone(fields), func(f *Field) bool { return !f.Found() })
	for _, field := range fields {
		if slices.Contains(t.header.folded[field.Index+1:], t.header.folded[field.Index]) {
			return t.text.Errorf("two columns are named %s; rename or remove one", input.Quote(field.Heading))
		}
		t.needed = max(t.needed, field.Index+1)
	}
	t.spare = slices.DeleteFunc(t.Unused(fields...), func(s Spare) bool { return s.Looks == "" })
	fields = slices.DeleteFunc(fields, func(f *Field) bool { return f.units == nil })
	first, columns := true, make([][]string, len(fields))
	for line := range strings.Lines(t.text.Head()) {
		t.cells, _ = split(t.cells[:0], strings.TrimSuffix(line, "\n"), t.header.separator)
		if first && t.takeUnits(fields) {
			t.text.Next()
		}
		first = false
		for i, field := range fields {
			t.Numbers.Observe(t.Cell(*field))
			columns[i] = append(columns[i], t.Cell(*field))
		}
	}
	if t.header.separator == ';' {
		t.Numbers.ObserveBetweenSemicolons(columns)
	}
	return nil
}

// takeUnits reads the current row as units, if that is all it holds.
func (t *Table) takeUnits(numeric []*Field) bool {
	found := false
	for _, field := range numeric {
		unit := input.Fold(t.Cell(*field))
		if unit != "" && field.units[unit] == 0 {
			return false
		}
		found = found || unit != ""
	}
	for _, field := range numeric {
		if unit := field.units[input.Fold(t.Cell(*field))]; unit != 0 {
			field.Unit = unit
		}
	}
	return found
}

var spreadsheetError = input.Pattern(`^#(N/A|[A-Z/0]+[!?])`)

// IsSpreadsheetError holds for what a spreadsheet writes for a failed formula, such as #REF!.
func IsSpreadsheetError(cell string) bool { return spreadsheetError().MatchString(cell) }

// Next moves to the next row that holds data. When it returns false, see Err.
func (t *Table) Next() bool {
	for t.err == nil && t.text.Next() {
		row := t.text.Line()
		if strings.HasPrefix(row, "#") && !spreadsheetError().MatchString(row) || strings.HasPrefix(row, "```") {
			continue
		}
		t.line = t.text.LineNumber()
		before := len(t.cells)
		if !t.splitRow(row) {
			return false
		}
		filled := len(t.cells)
		for filled > 0 && t.cells[filled-1] == "" {
			filled--
		}
		switch width := len(t.header.headings); {
		case filled == 0, slices.Equal(t.cells, t.header.headings): // joined files repeat the header
			continue
		case filled > width:
			t.err = t.Errorf("the row has %d cells but the header has %d; "+
				"put quotes around values that hold the separator, decimal commas included", filled, width)
		case len(t.cells) < t.needed, t.text.Unended() && len(t.cells) < min(before, t.header.Named()):
			t.err = t.text.Errorf("the row has only %d of the header's %d cells; complete or remove it",
				len(t.cells), width)
		default:
			t.watchSpare()
			return true
		}
	}
	return false
}

func (t *Table) splitRow(row string) bool {
	for lines := 1; ; lines++ {
		var closed bool
		if t.cells, closed = split(t.cells[:0], row, t.header.separator); closed {
			return true
		}
		if lines == maxCellLines || len(row) > input.HeadBytes || !t.text.Next() {
			t.err = t.Errorf("a quote opens in this row and never closes; " +
				"close it, or check whether the file is truncated")
			return false
		}
		row += "\n" + t.text.Line()
	}
}

// Err is the failure that stopped Next, if any.
func (t *Table) Err() error {
	if err := t.text.Err(); err != nil {
		return err
	}
	return t.err
}

// LineNumber is the line on which the current row starts.
func (t *Table) LineNumber() int { return t.line }

// Errorf reports bad input in the current row.
func (t *Table) Errorf(format string, args ...any) error {
	return t.text.ErrorAt(t.line, format, args...)
}

// CellError reports what is wrong with one cell of the current row.
func (t *Table) CellError(field Field, problem error) error {
	return t.Errorf("column %s: %v", input.Quote(field.Heading), problem)
}

// Cell is the trimmed text of the current row in a column; empty if there is no such column.
func (t *Table) Cell(field Field) string {
	if !field.Found() || field.Index >= len(t.cells) {
		return ""
	}
	return t.cells[field.Index]
}

var unitInCell = input.Pattern(`^(.*\d)\s*([\pL°][\pL/]*)$`)

// Number reads a cell in the reader's own unit. A unit in the cell overrides the column's.
func (t *Table) Number(field Field) (float64, error) {
	cell, unit := t.Cell(field), field.Unit
	value, err := t.Numbers.Parse(cell)
	if err != nil {
		if part := unitInCell().FindStringSubmatch(cell); part != nil {
			if unit = field.units[input.Fold(strings.ReplaceAll(part[2], "°", "deg"))]; unit != 0 {
				value, err = t.Numbers.Parse(part[1])
			}
		}
	}
	if err != nil {
		return 0, t.CellError(field, err)
	}
	if unit != 0 {
		value *= unit
	}
	if value > 1e300 || value < -1e300 {
		return 0, t.CellError(field, fmt.Errorf("%s is too large; correct it", input.Quote(cell)))
	}
	return value, nil
}

// Preview returns the first rows of values without moving to them.
func (t *Table) Preview() (rows [][]string) {
	for line := range strings.Lines(t.text.Head()) {
		row := filledCells(strings.TrimRight(line, "\n\x1a"), t.header.separator)
		if countValues(row) > 0 && !isComment(line) {
			rows = append(rows, row)
		}
		if len(rows) == sampleRows {
			break
		}
	}
	return rows
}

// Duration reads a cell of seconds, or of a duration such as 1h30m.
func (t *Table) Duration(field Field) (time.Duration, error) {
	seconds, err := t.Number(field)
	if err != nil {
		if spelled, notSpelled := input.ParseDuration(t.Cell(field)); notSpelled == nil && !IsNumber(t.Cell(field)) {
			return spelled, nil
		}
		return 0, err
	}
	if seconds < 0 || seconds > input.MaxTime.Seconds() {
		return 0, t.CellError(field, fmt.Errorf("%s is out of range; write a time from 0 to ten years",
			input.Quote(t.Cell(field))))
	}
	return input.Seconds(seconds), nil
}

var thousandsOrDecimals = input.Pattern(`^[1-9]\d{0,2}\.\d{3}$`)

// Bytes reads a cell of bytes, or of a size such as 1.5kB.
func (t *Table) Bytes(field Field) (float64, error) {
	if cell := t.Cell(field); field.Unit <= 1 && strings.Contains(cell, ".") && thousandsOrDecimals().MatchString(cell) {
		return 0, t.CellError(field, fmt.Errorf("%s is ambiguous; write whole bytes without separators", input.Quote(cell)))
	}
	size, err := t.Number(field)
	if err != nil {
		if whole, notSize := input.ParseBytes(t.Cell(field)); notSize == nil {
			return float64(whole), nil
		}
	}
	return size, err
}
