package trace

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/internal/input/tabular"
)

// This file judges the columns whose headings mean nothing to us, in case one holds the time or the node.

// judgedRows is how many rows a column is tested on for telling nodes apart.
const judgedRows = 5000

// spareColumns are those that a table of positions does not use.
type spareColumns struct {
	// Columns that look like a date, with or without its time; like a time of day or Unix time; like names.
	dates, clocks, names []tabular.Field
	uniqueNodes          bool // no node has two of the first rows

	slots []tabular.Slot // of the first rows
	cells [][]string     // by column of names, then as slots
}

var (
	clockCell   = input.Pattern(`^\d\d?:\d\d:\d\d([.,]\d+)?$`)
	timeHeading = input.Pattern(`(?i)time|stamp|epoch|second`)
	// A fix may carry the start of its trip or a code of its own, and neither says when it was taken.
	otherHeading = input.Pattern(`(?i)zone|(^|[\W_])(id|no|number|code|phone)$`)
	nameHeading  = input.Pattern(`(?i)(^|[\W_])(id|no|nr|name|number|key|code)$|[a-z](?-i:Id|ID)$`)
)

func (t *positionReader) findSpareColumns() {
	if t.header.Headless() || t.names.InFull() {
		return
	}
	used := []int{t.who.Index, t.when.Index, t.date.Index, t.x.Index, t.y.Index, t.point.Index, t.present.Index}
	for _, other := range t.others {
		used = append(used, other.who.Index, other.x.Index, other.y.Index)
	}
	rows := t.table.Preview()
	for i, heading := range t.header.Headings() {
		field := tabular.Field{Index: i, Heading: heading}
		if !slices.Contains(used, i) && !t.names.Mentions(t.header, field) {
			t.spare.classify(field, cellsOf(rows, i))
		}
	}
	nodes := cellsOf(rows, t.who.Index)
	t.spare.uniqueNodes = t.who.Found() && distinct(nodes) == len(nodes)
	t.spare.cells = make([][]string, len(t.spare.names))
}

// cellsOf lists a column's cells that hold something.
func cellsOf(rows [][]string, column int) (cells []string) {
	for _, row := range rows {
		if column >= 0 && column < len(row) && !tabular.IsMissing(row[column]) {
			cells = append(cells, row[column])
		}
	}
	return cells
}

func (s *spareColumns) classify(field tabular.Field, cells []string) {
	all := func(test func(string) bool) bool {
		return cells != nil && !slices.ContainsFunc(cells, func(cell string) bool { return !test(cell) })
	}
	isDate := func(cell string) bool {
		_, err := input.ParseDate(cell)
		return err == nil
	}
	isStamp := func(cell string) bool {
		return tabular.IsUnixTime(tabular.Value(cell)) || tabular.IsUnixTime(tabular.Value(cell)/1e3)
	}
	namedAsTime := all(tabular.IsNumber) && timeHeading().MatchString(field.Heading)
	mayBeTime := !otherHeading().MatchString(field.Heading)
	switch {
	case all(isDate):
		s.dates = append(s.dates, field)
	case all(clockCell().MatchString), mayBeTime && (all(isStamp) || namedAsTime):
		s.clocks = append(s.clocks, field)
	case all(func(cell string) bool { return !tabular.IsNumber(cell) || isWhole(cell) }):
		s.names = append(s.names, field)
	}
}

func (s *spareColumns) times() []tabular.Field { return slices.Concat(s.dates, s.clocks) }

// guessTime takes for the time the only column that looks like one, unless each row is another node.
func (t *positionReader) guessTime() error {
	candidates := t.spare.times()
	if candidates == nil || t.spare.uniqueNodes && !t.inFolder && t.options.Format == "" {
		return nil
	}
	if len(candidates) > 1 {
		var remedies []string
		for _, field := range candidates {
			remedies = append(remedies, fmt.Sprintf("if it is %s, %s",
				input.Quote(field.Heading), t.table.ToName("time", field.Heading)))
		}
		if len(t.spare.dates) == 1 && len(t.spare.clocks) == 1 {
			remedies = append(remedies, fmt.Sprintf("if they are a day and its time, set it to %q",
				"date="+candidates[0].Heading+",time="+candidates[1].Heading))
		}
		return t.text.Errorf("several columns may be the time; %s", strings.Join(remedies, "; "))
	}
	t.header.Rename(candidates[0].Index, "time")
	t.when = t.header.Find(tabular.TimeColumn)
	t.spare.dates, t.spare.clocks = nil, nil
	t.notef("column %s looks like the time, and was read as that; mobility.columns names the columns otherwise",
		input.Quote(t.when.Heading))
	return nil
}

// timeRemedy says how to get a column read as the time.
func (t *positionReader) timeRemedy() string {
	if candidates := slices.Concat(t.spare.times(), t.spare.names); len(t.spare.times()) == 1 || len(candidates) == 1 {
		heading := candidates[0].Heading
		return "if column " + input.Quote(heading) + " is the time, " + t.table.ToName("time", heading)
	}
	return "say which column is the time: " + t.table.ToName("time", "HEADING")
}

// warnOfSpareTimes speaks up where the times that were read may not be the whole truth.
func (t *positionReader) warnOfSpareTimes() {
	switch {
	case t.options.Format == tableName:
	case t.fixed && t.spare.times() != nil:
		heading := t.spare.times()[0].Heading
		remedy := t.table.ToName("time", heading)
		if t.who.Found() { // no node has two rows, so that column can only be numbering them
			remedy = t.names.ToAdd(tabular.Naming{Name: "_", Heading: t.who.Heading},
				tabular.Naming{Name: "time", Heading: heading})
		}
		t.notef("the rows were read as fixed nodes, but column %s looks like a time; if they are movement, %s",
			input.Quote(heading), remedy)
	case t.fixed && !t.who.Found() && t.header.Named() > 2 && !t.names.InFull():
		t.notef("the rows were read as fixed nodes, numbered from 0; " +
			"if another column is the node or the time, name it with mobility.columns")
	case t.fixed:
	case t.spare.dates != nil && !t.dated && !t.times.Unix():
		heading := t.spare.dates[0].Heading
		t.notef("column %s holds dates, and is ignored; if the times count from midnight of those days, %s",
			input.Quote(heading), t.table.ToName("date", heading))
	case t.spare.clocks != nil && !t.date.Found() && tabular.DateColumn.Match(t.when.Heading):
		heading := t.spare.clocks[0].Heading
		t.notef("column %s looks like a time, and is ignored; if it belongs to the dates, %s",
			input.Quote(heading), t.table.ToName("time", heading))
	}
}

func (s *spareColumns) observe(table *tabular.Table, where tabular.Slot) (kept bool) {
	if s.names == nil || len(s.slots) == judgedRows {
		return false
	}
	s.slots = append(s.slots, where)
	for i, field := range s.names {
		s.cells[i] = append(s.cells[i], table.Cell(field))
	}
	return true
}

// checkIdentity refuses a table in which a spare column tells nodes apart. Taken as one, such nodes
// would zigzag between their tracks, so the way is far shorter once the rows are grouped by it.
func (t *positionReader) checkIdentity() error {
	const shorter = 4
	if t.names.Has(nodeColumn) || t.who.Found() && certainNodeColumn.Match(t.who.Heading) {
		return nil
	}
	whole, steps := t.pathLength(nil)
	for i, field := range t.spare.names {
		grouped, groupedSteps := t.pathLength(t.spare.cells[i])
		tellsApart := shorter*grouped < whole && 3*groupedSteps > steps && grouped > 0
		rowsNumbered := steps == 0 && t.spare.repeats(i) && t.times.Differ()
		if tellsApart || rowsNumbered {
			return t.errorAt(t.header.LineNumber(), "column %s seems to tell nodes apart; if so, %s; if not, %s",
				input.Quote(field.Heading), t.table.ToName("node", field.Heading), t.table.ToName("_", field.Heading))
		}
	}
	if t.who.Found() || t.inFolder || t.header.Headless() || t.names.InFull() {
		return nil
	}
	remedy := "if one tells nodes apart, " + t.table.ToName("node", "HEADING")
	for i, field := range t.spare.names {
		likely := len(t.spare.names) == 1 || nameHeading().MatchString(field.Heading) ||
			slices.ContainsFunc(t.spare.cells[i], func(cell string) bool { return !tabular.IsNumber(cell) })
		if likely && t.spare.repeats(i) {
			remedy = fmt.Sprintf("if %s tells nodes apart, %s",
				input.Quote(field.Heading), t.table.ToName("node", field.Heading))
			break
		}
	}
	if line := firstConflict(t.nodes); line > 0 && t.options.MaxSpeed == 0 {
		return t.errorAt(line, "two rows have the same time but different positions, "+
			"and no column is known to name the node; %s", remedy)
	}
	t.notef("no column is known to name the node, so all rows are one node; %s", remedy)
	return nil
}

// repeats tells whether a column of names has several values, and some of them more than once.
func (s *spareColumns) repeats(column int) bool {
	values := distinct(s.cells[column])
	return values > 1 && values < len(s.slots)
}

func distinct(cells []string) int { return len(slices.Compact(slices.Sorted(slices.Values(cells)))) }

// pathLength follows the observed rows in order of time, apart by node and by their cell in a column, if any.
func (t *positionReader) pathLength(cells []string) (length float64, steps int) {
	type group struct {
		node int
		cell string
	}
	rows := make([]int, len(t.spare.slots))
	for row := range rows {
		rows[row] = row
	}
	at := func(row int) sample { return *t.sampleAt(t.spare.slots[row]) }
	slices.SortStableFunc(rows, func(a, b int) int { return cmp.Compare(at(a).time, at(b).time) })
	latest := map[group]sample{}
	for _, row := range rows {
		key := group{node: t.spare.slots[row].Series}
		if cells != nil {
			key.cell = cells[row]
		}
		if before, found := latest[key]; found {
			length += before.at.Distance(at(row).at)
			steps++
		}
		latest[key] = at(row)
	}
	return length, steps
}

// firstConflict is the line of a sample that puts a node in a second place at one time, or 0.
func firstConflict(nodes []*node) int {
	for _, n := range nodes {
		n.sort()
		for i := 1; i < len(n.samples); i++ {
			if a, b := n.samples[i-1], n.samples[i]; a.time == b.time && a.at != b.at {
				return int(b.line)
			}
		}
	}
	return 0
}
