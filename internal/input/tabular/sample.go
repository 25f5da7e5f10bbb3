package tabular

import (
	"slices"
	"strings"

	"github.com/driftsim/driftsim/internal/input"
)

// sampleRows is how many rows a table is judged by.
const sampleRows = 400

// Sample is the first rows of values in a table, found without the help of a header.
type Sample struct {
	// Rows have no empty cells at their end.
	Rows [][]string
	// Width is the number of cells that most rows have.
	Width int

	separator byte
	skip      int      // lines before the first row
	above     []string // the first of them that has that width: a header
}

var twoNumbers = input.Pattern(`^[-+]?[\d.,]+(e[-+]?\d+)?\s+[-+]?[\d.,]+(e[-+]?\d+)?(\s|$)`)

func isComment(line string) bool {
	line = strings.TrimLeft(line, " \t")
	marked := slices.ContainsFunc([]string{"#", "%", "//", "```"}, func(mark string) bool {
		return strings.HasPrefix(line, mark)
	})
	return marked && !spreadsheetError().MatchString(line)
}

// countValues counts the cells that start as numbers and dates do, or hold a line in WKT.
func countValues(cells []string) (count int) {
	for _, cell := range cells {
		cell = strings.TrimLeft(cell, "-+−.,")
		if cell != "" && cell[0] >= '0' && cell[0] <= '9' || strings.EqualFold(cell, "nan") || strings.Contains(cell, "LINESTRING") {
			count++
		}
	}
	return count
}

// SampleTable splits the start of a file by the first separator that suits most of its lines.
// The sample has no rows if none does.
func SampleTable(head string) Sample {
	var lines []string
	for line := range strings.Lines(head) {
		if len(lines) == maxTitleLines+sampleRows {
			break
		}
		lines = append(lines, strings.TrimRight(line, "\n\x1a"))
	}
	spaced := sampleBy(lines, ' ')
	for _, separator := range []byte{'\t', ';', '|', ','} {
		if strings.IndexByte(head, separator) < 0 {
			continue
		}
		if s := sampleBy(lines, separator); s.Rows != nil && 2*len(s.Rows) >= len(spaced.Rows) && !s.splitsBadly() {
			return s
		}
	}
	return spaced
}

// splitsBadly holds if most rows have a cell of several numbers, as when the separator is in truth
// a decimal comma.
func (s Sample) splitsBadly() bool {
	bad := 0
	for _, row := range s.Rows {
		if slices.ContainsFunc(row, holdsTwoNumbers) {
			bad++
		}
	}
	return 2*bad > len(s.Rows)
}

func holdsTwoNumbers(cell string) bool {
	return strings.ContainsAny(cell, " \t") && twoNumbers().MatchString(cell) && !input.IsSpacedNumber(cell)
}

func sampleBy(lines []string, separator byte) Sample {
	s := Sample{separator: separator}
	rows := make([][]string, len(lines))
	values := make([]int, len(lines))
	rowsOfWidth := map[int]int{}
	typical := 0 // values in a row of the usual width
	for i, line := range lines {
		if isComment(line) {
			continue
		}
		rows[i] = filledCells(line, separator)
		values[i] = countValues(rows[i])
		if width := len(rows[i]); width >= 2 && values[i] > 0 {
			rowsOfWidth[width]++
			if rowsOfWidth[width] >= rowsOfWidth[s.Width] {
				s.Width, typical = width, values[i]
			}
		}
	}
	for i, row := range rows {
		isData := values[i] > 0 && len(row) >= 2
		if s.Rows == nil {
			// A damaged first row must not pass for a title, which may have a number too.
			likeTheRest := len(row) == s.Width && (separator != ' ' || 2*values[i] >= typical)
			isData = isData && (likeTheRest || values[i] >= typical || input.IsBareNumber(row[0]))
			s.skip = i
		}
		if isData && len(s.Rows) < sampleRows {
			s.Rows = append(s.Rows, row)
		} else if s.Rows == nil && s.above == nil && len(row) == s.Width {
			s.above = row
		}
	}
	return s
}

func filledCells(line string, separator byte) []string {
	cells, _ := split(nil, line, separator)
	for len(cells) > 0 && cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	return cells
}

// LineNumber is the line of the first row.
func (s Sample) LineNumber() int { return s.skip + 1 }

// Headed tells whether a row of names stands above the values.
func (s Sample) Headed() bool { return s.above != nil }

// Header gives the columns names, from the left, in place of any that the file has.
func (s Sample) Header(names []string) *Header {
	width := max(s.Width, len(names))
	for _, row := range s.Rows[1:] {
		width = max(width, len(row))
	}
	h := &Header{headings: make([]string, width), folded: make([]string, width), separator: s.separator, skip: s.skip}
	h.fromLeft, h.headless = true, !s.Headed()
	copy(h.headings, names)
	copy(h.headings, s.above)
	for i, name := range names {
		h.folded[i] = input.Fold(name)
	}
	return h
}
