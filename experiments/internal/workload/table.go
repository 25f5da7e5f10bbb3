package workload

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/internal/input/tabular"
)

// tableReader reads one kind of row from a table.
type tableReader[Row row] interface {
	// columns lists those of the table, the one with the rows' times first.
	columns() columns
	// begin is called once the columns have been found.
	begin(t *table) error
	// readRow is false for a row that is to be left out.
	readRow(t *table) (Row, bool, error)
}

// column is one that a reader looks for, and where it wants to find it.
type column struct {
	field    *tabular.Field
	required bool
	names    string // the accepted headings, the one to suggest first
	units    map[string]float64
}

func (c column) role() string { return strings.Fields(c.names)[0] }

type columns []column

// locate sets the fields, counts those that a header has, and names the required ones that it lacks.
func (all columns) locate(h *tabular.Header) (found int, missing []string) {
	for _, c := range all {
		if *c.field = h.Find(tabular.NewColumn(c.names, c.units)); c.field.Found() {
			found++
		} else if c.required {
			missing = append(missing, c.role())
		}
	}
	return found, missing
}

// findHeader prefers a row with all required columns, and else takes one with any two.
func (all columns) findHeader(head string) (*tabular.Header, bool) {
	for _, mayLack := range []bool{false, true} {
		header, found := tabular.FindHeader(head, func(h *tabular.Header) bool {
			found, missing := all.locate(h)
			return found >= 2 && (missing == nil || mayLack)
		})
		if found {
			return header, true
		}
	}
	return nil, false
}

func (k *kind[Row]) vocabulary(all columns) *tabular.Vocabulary {
	v := &tabular.Vocabulary{
		Key: k.key, FromLeft: k.fromLeft, ByHeading: k.byHeading,
		Unused: "- ignore skip rating", Columns: []tabular.Column{tabular.DateColumn},
	}
	var roles []string
	for _, c := range all {
		roles, v.Columns = append(roles, c.role()), append(v.Columns, tabular.NewColumn(c.names, c.units))
	}
	v.Roles = strings.Join(append(roles, "date", "hhmmss"), ", ")
	return v
}

// table is a file's table while it is being read.
type table struct {
	*pass
	*tabular.Table
	names tabular.Names
	// roleFor, if set, gives the name that would put an overlooked column to use.
	roleFor func(tabular.Spare) string
	// dayNumbers is a column that counts the days of the times, of which firstDay is day 0 of the file's clock.
	dayNumbers tabular.Field
	firstDay   float64
	// leftOut counts the rows that the reader did not want.
	leftOut int
}

func (k *kind[Row]) header(text *input.Text, all columns, names tabular.Names) (*tabular.Header, error) {
	if names.Given() {
		return names.Header(text, false)
	}
	if header, found := all.findHeader(text.Head()); found {
		return header, nil
	}
	sample := tabular.SampleTable(text.Head())
	if sample.Headed() {
		header, found := tabular.FindHeader(text.Head(), func(h *tabular.Header) bool {
			return len(h.Headings()) == sample.Width && !h.HasValues()
		})
		if found {
			return header, nil
		}
	}
	return nil, text.ErrorAt(0, "found no header; write %s, or name the columns from the left, as in %s = %q",
		k.form, k.key, names.FromLeft)
}

func (k *kind[Row]) readTable(p *pass, named string, emit func(Row) error) error {
	reader := k.newTable()
	all := reader.columns()
	all[0].names += " hhmmss"
	names, err := k.vocabulary(all).Parse(named)
	if err != nil {
		return err
	}
	header, err := k.header(p.text, all, names)
	if err != nil {
		return err
	}
	t := &table{pass: p, Table: tabular.NewTable(p.text, header, names), names: names}
	if _, missing := all.locate(header); missing != nil {
		return t.lacks(missing...)
	}
	if err := t.use(header, all); err != nil {
		return err
	}
	if err := reader.begin(t); err != nil {
		return err
	}
	for t.Next() {
		if first := t.Cell(tabular.Field{}); t.Rows > 0 && strings.EqualFold(first, "total") {
			return t.Errorf("this looks like a row of totals; remove it")
		}
		r, wanted, err := reader.readRow(t)
		if err == nil && wanted {
			err = emit(r)
		} else {
			t.leftOut++
		}
		if err != nil {
			return err
		}
	}
	if t.Err() == nil && t.Rows == 0 && t.leftOut > 0 {
		return t.text.ErrorAt(0, "no row is a read, such as GET or Read; to take all rows, write _ for reads in %s", k.key)
	}
	p.Span.Dated, p.Notes = p.times.Dated(), append(p.Notes, t.Overlooked(t.roleFor)...)
	return cmp.Or(t.Err(), p.times.Done(nil))
}

// lacks refuses a table for want of some columns.
func (t *table) lacks(roles ...string) error {
	remedy := "add them to " + t.names.Key
	if !t.names.InFull() {
		var wanted []tabular.Naming
		for _, role := range roles {
			wanted = append(wanted, tabular.Naming{Name: role, Heading: "HEADING"})
		}
		remedy = "say which it is: " + t.names.ToAdd(wanted...)
	}
	return t.text.Errorf("the table lacks a column for %s; %s", strings.Join(roles, " and "), remedy)
}

// use declares the columns.
func (t *table) use(header *tabular.Header, all columns) error {
	when, date := all[0].field, header.Find(tabular.DateColumn)
	if !when.Found() {
		*when = date
	}
	if t.dayNumbers = tabular.NotFound; date.Index == when.Index {
		date = tabular.NotFound
	} else if date.Found() {
		date = t.chooseDays(*when, date)
	}
	fields := []*tabular.Field{&date, &t.dayNumbers}
	for _, c := range all {
		fields = append(fields, c.field)
	}
	err := t.Use(fields...)
	t.times = tabular.NewTimes(t.Table, *when, date, t.options.DateOrder)
	t.times.MixedSeconds, t.HasDays = true, date.Found() || t.dayNumbers.Found()
	return err
}

// chooseDays decides what a column of days does beside the times. It returns the column if it holds their dates.
func (t *table) chooseDays(when, days tabular.Field) tabular.Field {
	rows := slices.DeleteFunc(t.Preview(), func(cells []string) bool { return max(when.Index, days.Index) >= len(cells) })
	some := func(field tabular.Field, holds func(string) bool) bool {
		return slices.ContainsFunc(rows, func(cells []string) bool { return holds(cells[field.Index]) })
	}
	ofDay, numbered := some(when, isTimeOfDay) || t.names.Has(packedClock), some(days, tabular.IsDayNumber)
	switch {
	case numbered && (ofDay || t.names.Has(tabular.DateColumn)):
		t.dayNumbers, t.firstDay = days, math.Inf(1)
		for _, cells := range rows {
			if tabular.IsDayNumber(cells[days.Index]) {
				t.firstDay = min(t.firstDay, tabular.Value(cells[days.Index]))
			}
		}
	case ofDay && some(days, func(cell string) bool { return len(cell) >= len("20060102") }):
		return days
	case numbered:
		t.notef("column %s is ignored; if the times start again each day, %s; if not, %s",
			input.Quote(days.Heading), t.ToName("date", days.Heading), t.ToName("_", days.Heading))
	case some(when, func(cell string) bool { return isWhole(cell) && len(cell) <= len("235959") }):
		t.notef("column %s is ignored; if the times are of that day, as 105950 for 10:59:50, %s; if not, %s",
			input.Quote(days.Heading), t.ToName("hhmmss", when.Heading), t.ToName("_", days.Heading))
	default:
		t.notef("column %s is ignored, since it does not date the times of column %s",
			input.Quote(days.Heading), input.Quote(when.Heading))
	}
	return tabular.NotFound
}

var packedClock = tabular.NewColumn("hhmmss", nil)

func isTimeOfDay(cell string) bool {
	colon := strings.IndexByte(cell, ':')
	return colon == 1 || colon == 2
}

// time reads a cell of the current row as a time on the file's clock.
func (t *table) time(field tabular.Field) (time.Duration, error) {
	at, err := t.times.Read(field, tabular.NoSlot)
	switch cell := t.Cell(t.dayNumbers); {
	case err != nil || t.times.Dated():
		return at, err
	case at < 0:
		return 0, t.CellError(field, fmt.Errorf("%s is out of range; write a time from 0", input.Quote(t.Cell(field))))
	case !t.dayNumbers.Found() || at > input.MaxTime:
		return at, nil
	case !tabular.IsDayNumber(cell) || tabular.Value(cell) < t.firstDay:
		return 0, t.CellError(t.dayNumbers, fmt.Errorf("%s is no number of a day from %g on; "+
			"write all days alike, and put the earliest first", input.Quote(cell), t.firstDay))
	default:
		return at + time.Duration(tabular.Value(cell)-t.firstDay)*day, nil
	}
}
