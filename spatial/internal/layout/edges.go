package layout

import (
	"cmp"
	"encoding/csv"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/internal/input/tabular"
	"github.com/driftsim/driftsim/spatial/internal/motion"
	"github.com/driftsim/driftsim/spatial/internal/trace"
)

// row is the cells of a line that is neither blank nor a comment.
type row struct {
	cells []string
	line  int
}

// edgeFile is a file of edges that is being read.
type edgeFile struct {
	path     string
	rows     []row
	names    tabular.Names
	heading  []string // is nil if the file has none
	from, to int      // are the columns of an edge's ends
	notes    []string
}

// Read reads a file with two nodes on each line, or one for a node without links. The notes tell of
// what was guessed or left out.
func Read(path, columns string) (_ *Layout, notes []string, err error) {
	f := &edgeFile{path: path, to: 1}
	if f.names, err = vocabulary.Parse(columns); err != nil {
		return nil, nil, err
	}
	if err := input.Unpacked(path, f.readRows); err != nil {
		return nil, nil, err
	}
	if err := f.findColumns(); err != nil {
		return nil, nil, err
	}
	f.noteOtherColumns()
	if len(f.rows) == 0 {
		return nil, nil, input.Errorf("%s lists no edge; write two nodes on each line, as in \"0 1\"", path)
	}
	l := &Layout{contactList: contactList{}, labels: f.labels()}
	if err := f.connect(l); err != nil {
		return nil, nil, err
	}
	l.places = trace.Arrange(len(l.labels), l.contactList)
	return l, f.notes, nil
}

func (f *edgeFile) note(format string, args ...any) {
	if note := filepath.Base(f.path) + ": " + fmt.Sprintf(format, args...); !slices.Contains(f.notes, note) {
		f.notes = append(f.notes, note)
	}
}

func (f *edgeFile) readRows(local string) error {
	text, err := input.Open(local, "")
	if err != nil {
		return err
	}
	defer text.Close()
	for text.Next() {
		// NetworkX writes an edge's data in braces.
		line := strings.TrimSuffix(strings.TrimSpace(text.Line()), " {}")
		line, _, _ = strings.Cut(line, " #")
		if line == "" || line[0] == '#' || line[0] == '%' || strings.HasPrefix(line, "sep=") || strings.HasPrefix(line, "```") {
			continue
		}
		if strings.HasSuffix(line, "{") || strings.ContainsAny(line[:1], "<[{") {
			return text.Errorf("this is no list of edges; write two nodes on each line, as in \"0 1\"")
		}
		cells, err := f.split(line)
		if err != nil {
			return text.Errorf("a quote is not closed, or text follows it")
		}
		if strings.Join(cells, "") != "" {
			f.rows = append(f.rows, row{cells, text.LineNumber()})
		}
		if len(f.rows) > MostLinks {
			return text.Errorf("a layout has at most %d links", MostLinks)
		}
	}
	if text.Guessed() {
		f.note("it is not UTF-8, so the letters in its names are a guess; save it as UTF-8")
	}
	return text.Err()
}

// split cuts a line at commas, semicolons or tabs if it has any, and else at spaces.
func (f *edgeFile) split(line string) ([]string, error) {
	if ends, _, hasData := strings.Cut(line, " {"); hasData {
		line = ends + " data"
	}
	for _, arrow := range []string{"<->", "--", "->"} {
		if from, to, found := strings.Cut(strings.TrimSuffix(line, ";"), arrow); found && !strings.Contains(line, ",") {
			if arrow == "->" {
				f.note("links go both ways, whichever way an arrow points")
			}
			line = strings.TrimSpace(from) + "," + strings.TrimSpace(to)
			break
		}
	}
	reader := csv.NewReader(strings.NewReader(line))
	reader.Comma = ' '
	if i := strings.IndexAny(line, ",;\t"); i >= 0 {
		reader.Comma = rune(line[i])
	}
	reader.TrimLeadingSpace = reader.Comma != '\t'
	cells, err := reader.Read()
	for i := range cells {
		cells[i] = input.Label(cells[i])
	}
	return cells, err
}

func isNumber(label string) bool {
	_, err := strconv.Atoi(label)
	return err == nil
}

// cell is a row's label in a column, or empty. A data frame may have written 7 as 7.0.
func (*edgeFile) cell(r row, column int) string {
	if column >= len(r.cells) {
		return ""
	}
	if whole := strings.TrimSuffix(r.cells[column], ".0"); isNumber(whole) {
		return whole
	}
	return r.cells[column]
}

// labels lists the nodes: by value if all are numbers, and else as the file first names them.
func (f *edgeFile) labels() (labels []string) {
	seen, numeric := map[string]bool{"": true}, true
	for _, r := range f.rows {
		for _, label := range []string{f.cell(r, f.from), f.cell(r, f.to)} {
			if !seen[label] {
				seen[label], numeric = true, numeric && isNumber(label)
				labels = append(labels, label)
			}
		}
	}
	if !numeric {
		f.noteLookalikes(labels)
	} else {
		slices.SortStableFunc(labels, func(a, b string) int {
			x, _ := strconv.Atoi(a)
			y, _ := strconv.Atoi(b)
			return cmp.Compare(x, y)
		})
	}
	return labels
}

// noteLookalikes tells of the first two names that differ only in case, width or a final point.
func (f *edgeFile) noteLookalikes(labels []string) {
	spellings := map[string]string{}
	for _, label := range labels {
		plain := strings.TrimSuffix(strings.ToLower(norm.NFKC.String(label)), ".")
		if other, seen := spellings[plain]; seen {
			f.note("%s and %s are taken as two nodes", input.Quote(other), input.Quote(label))
			return
		}
		spellings[plain] = label
	}
}

func (f *edgeFile) connect(l *Layout) error {
	numbers := map[string]int32{}
	for node, label := range l.labels {
		numbers[label] = int32(node)
	}
	for _, r := range f.rows {
		from, to := f.cell(r, f.from), f.cell(r, f.to)
		switch {
		case from == "":
			return input.ErrorAt(f.path, r.line, "the first node is missing")
		case from == to:
			f.note("an edge from a node to itself is left out")
		case to != "":
			l.contactList = append(l.contactList, link(numbers[from], numbers[to]))
		}
	}
	if len(l.contactList) == 0 && len(l.labels) > 1 {
		return input.ErrorAt(f.path, f.rows[0].line, "no line has two nodes; part them with a space or a comma, as in \"0 1\"")
	}
	slices.SortFunc(l.contactList, motion.ByStart)
	l.contactList = slices.Compact(l.contactList)
	return nil
}
