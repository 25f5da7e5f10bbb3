package workload

import (
	"cmp"
	"fmt"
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
	v.Roles = strings.Join(append(roles, "date"), ", ")
	return v
}

// table is a file's table while it is being read.
type table struct {
	*pass
	*tabular.Table
	names tabular.Names
	// roles are the names that would put an overlooked column to use, by what it looks like.
	roles map[string]string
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
		}
		if err != nil {
			return err
		}
	}
	p.Span.Dated, p.Notes = p.times.Dated(), append(p.Notes, t.Overlooked(t.roles)...)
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

// use declares the columns. One of dates counts only beside times of day.
func (t *table) use(header *tabular.Header, all columns) error {
	when, date := all[0].field, header.Find(tabular.DateColumn)
	if !when.Found() {
		*when = date
	}
	besideClock := func(cells []string) bool {
		if when.Index < 0 || date.Index < 0 || max(when.Index, date.Index) >= len(cells) {
			return false
		}
		clock := cells[when.Index]
		return len(cells[date.Index]) >= len("20060102") &&
			(strings.IndexByte(clock, ':') == 1 || strings.IndexByte(clock, ':') == 2)
	}
	if date.Found() && date.Index != when.Index && !slices.ContainsFunc(t.Preview(), besideClock) {
		t.notef("column %s is ignored, since column %s holds no times of day",
			input.Quote(date.Heading), input.Quote(when.Heading))
		date = tabular.NotFound
	}
	if date.Index == when.Index {
		date = tabular.NotFound
	}
	fields := []*tabular.Field{&date}
	for _, c := range all {
		fields = append(fields, c.field)
	}
	err := t.Use(fields...)
	t.times = tabular.NewTimes(t.Table, *when, date, t.options.DateOrder)
	t.times.MixedSeconds, t.HasDays = true, date.Found()
	return err
}

// time reads a cell of the current row as a time on the file's clock.
func (t *table) time(field tabular.Field) (time.Duration, error) {
	at, err := t.times.Read(field, tabular.NoSlot)
	if err == nil && at < 0 && !t.times.Dated() {
		err = t.CellError(field, fmt.Errorf("%s is out of range; write a time from 0", input.Quote(t.Cell(field))))
	}
	return at, err
}
