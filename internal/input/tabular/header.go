package tabular

import (
	"slices"
	"strings"

	"github.com/driftsim/driftsim/internal/input"
)

const (
	// maxTitleLines is how far down a file its header may stand.
	maxTitleLines = 200
	maxColumns    = 1000
)

// Column describes a column that a reader looks for.
type Column struct {
	// Names are the accepted headings in lower-case letters and digits, the most telling first.
	Names []string
	// Units may follow a name, as in "time (ms)". Each maps to its size in the reader's own unit.
	Units map[string]float64
}

// NewColumn takes the names with spaces between them.
func NewColumn(names string, units map[string]float64) Column {
	return Column{Names: strings.Fields(names), Units: units}
}

// Field is a column as found in one file.
type Field struct {
	Index   int // -1 if the file has no such column
	Heading string
	Unit    float64 // 0 if the file states none

	units map[string]float64
}

// NotFound is the field of a column that a file lacks.
var NotFound = Field{Index: -1}

// Found tells whether the file has the column.
func (f Field) Found() bool { return f.Index >= 0 }

// Header is the row that names a table's columns, and how the rows are split.
type Header struct {
	headings  []string // as the file has them
	folded    []string // the names that Find knows the columns by
	fromLeft  bool     // a key or a format has named all columns
	headless  bool     // the file has no header, and the headings are names that it was given
	separator byte     // ' ' stands for any run of white space
	skip      int      // lines up to and including the header
}

var separatorHint = input.Pattern(`(?i)^"?sep=([[:punct:]\t])"?[,;\s]*$`)

// FindHeader looks in head for a row that accept takes for a header, trying each separator. Of
// several in a row it takes the last, since a title may list the columns too.
func FindHeader(head string, accept func(*Header) bool) (header *Header, found bool) {
	separators := []byte{'\t', ';', ',', '|', ' '}
	number := 0
	for line := range strings.Lines(head) {
		if number++; number > maxTitleLines {
			break
		}
		if hint := separatorHint().FindStringSubmatch(line); hint != nil {
			separators = slices.Insert(separators, 0, hint[1][0])
			continue
		}
		row, comment := strings.CutPrefix(strings.TrimSuffix(line, "\n"), "#")
		before := header
		for _, separator := range separators {
			candidate := newHeader(row, separator, number)
			if len(candidate.headings) >= 2 && accept(candidate) && (separator != ' ' || fitsNextRow(head, candidate)) {
				header = candidate
				break
			}
		}
		if header != nil && header == before && !comment && input.Fold(row) != "" {
			break
		}
	}
	return header, header != nil
}

func newHeader(row string, separator byte, line int) *Header {
	if separator == ' ' {
		row = strings.TrimPrefix(row, "%") // MATLAB's comment
	}
	header := &Header{separator: separator, skip: line}
	if cells, closed := split(nil, row, separator); closed && len(cells) <= maxColumns {
		header.headings = cells
	}
	for _, cell := range header.headings {
		header.folded = append(header.folded, input.Fold(cell))
	}
	return header
}

// fitsNextRow tells a header with spaces between its names from a title that has the same words.
func fitsNextRow(head string, header *Header) bool {
	number := 0
	for line := range strings.Lines(head) {
		if number++; number > header.skip && strings.TrimSpace(line) != "" {
			cells, _ := split(nil, line, ' ')
			return len(cells) == len(header.headings)
		}
	}
	return true
}

// Find locates a column by the most telling of its names.
func (h *Header) Find(column Column) Field {
	for _, name := range column.Names {
		for i, heading := range h.folded {
			if unit, ok := strings.CutPrefix(heading, name); ok && (unit == "" || column.Units[unit] != 0) {
				return Field{Index: i, Heading: h.headings[i], Unit: column.Units[unit], units: column.Units}
			}
		}
	}
	return NotFound
}

// LineNumber is the header's line within the text that it was found in.
func (h *Header) LineNumber() int { return h.skip }

// Named counts the columns that have a heading.
func (h *Header) Named() int {
	count := 0
	for _, heading := range h.folded {
		if heading != "" {
			count++
		}
	}
	return count
}

// split appends a row's trimmed cells to cells. closed is false if the row ends within quotes.
// Unlike encoding/csv it takes spaces around quoted cells, quotes within bare ones, and runs of
// white space as the separator.
func split(cells []string, row string, separator byte) (_ []string, closed bool) {
	padding, ends := " \t", string(rune(separator))
	switch separator {
	case '\t':
		padding = " "
	case ' ':
		row, ends = strings.TrimSpace(row), " \t"
	}
	for {
		row = strings.TrimLeft(row, padding)
		quoted := ""
		if strings.HasPrefix(row, `"`) {
			end := closingQuote(row)
			if end < 0 {
				return cells, false
			}
			quoted, row = strings.ReplaceAll(row[1:end], `""`, `"`), row[end+1:]
		}
		end := strings.IndexAny(row, ends)
		if end < 0 {
			return append(cells, strings.TrimSpace(quoted+row)), true
		}
		cells, row = append(cells, strings.TrimSpace(quoted+row[:end])), row[end+1:]
	}
}

func closingQuote(row string) int {
	for i := 1; i < len(row); i++ {
		if row[i] == '"' {
			if !strings.HasPrefix(row[i+1:], `"`) {
				return i
			}
			i++
		}
	}
	return -1
}

// Headings are the columns' names as the file has them.
func (h *Header) Headings() []string { return slices.Clone(h.headings) }

// HasValues tells whether some headings start as numbers do, as in a row of data.
func (h *Header) HasValues() bool { return countValues(h.headings) > 0 }

// Index finds a column by its heading, whatever the case and punctuation; it is -1 if there is none.
func (h *Header) Index(heading string) int {
	return slices.IndexFunc(h.headings, func(own string) bool { return input.Fold(own) == input.Fold(heading) })
}

// Rename makes Find know a column by another name, which any other column loses. The name "_"
// hides the column.
func (h *Header) Rename(index int, name string) {
	for i := range h.folded {
		if h.folded[i] == input.Fold(name) {
			h.folded[i] = ""
		}
	}
	h.folded[index] = input.Fold(name)
}

// Match tells whether a heading is one that Find would take for the column.
func (c Column) Match(heading string) bool {
	h := Header{headings: []string{heading}, folded: []string{input.Fold(heading)}}
	return h.Find(c).Found()
}

// Headless tells that the file has no headings of its own.
func (h *Header) Headless() bool { return h.headless }
