package trace

import (
	"fmt"
	"math"
	"path/filepath"
	"strings"
	"time"

	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/internal/input/tabular"
)

// contactReader reads a table of contacts. A row has a start with an end or a duration; or a time
// at which a link goes up or down; or only the time at which a step in contact ends.
type contactReader struct {
	openTable
	contactFields
	// kind is a column that tells contacts from a plan's other rows.
	kind tabular.Field
	// With a state, rows are events. Those whose times may yet be corrected wait as records, with their ups.
	events eventList
	ups    []bool
	// outer has the distinct times of the rows with one time that were thinned out, and gap the least between two rows.
	outer         []time.Duration
	gap, previous time.Duration
	// backward counts the rows of a device's own file that end before they start.
	backward int
	// unnamed counts the rows whose second node is a negative number.
	unnamed int
}

func readContactTable(opened openTable) error {
	c := &contactReader{openTable: opened, contactFields: findContactFields(opened.header)}
	if c.options.Columns == "" && c.a.Found() && c.header.Find(flowRateColumn).Found() &&
		c.header.Find(flowBytesColumn).Found() {
		return c.text.Errorf("this looks like a table of flows, which belongs in protocol.flows; "+
			"if it lists contacts, set mobility.columns = %q",
			"a="+c.a.Heading+",b="+c.b.Heading)
	}
	if !c.a.Found() && c.chosen.layout == nil && !c.names.Given() {
		c.notef("each row names one node, so the name of its file is taken for the other")
	}
	if err := c.judgeUnused(); err != nil {
		return err
	}
	if c.state.Found() && c.inFolder {
		return c.text.Errorf("a link may go up in one file and down in another; join the files, and name that one")
	}
	c.table.Numbers = c.numbers
	if err := c.table.Use(&c.a, &c.b, &c.start, &c.end, &c.length, &c.state, &c.date, &c.kind); err != nil {
		return err
	}
	c.times = tabular.NewTimes(c.table, c.start, c.date, c.options.DateOrder)
	for c.table.Next() {
		if err := c.readRow(); err != nil {
			return err
		}
	}
	if err := c.settleTimes(c.timeAt); err != nil {
		return err
	}
	if c.unnamed > 0 {
		c.notef("left out %s whose second node is a negative number, which marks an empty scan or an unknown device",
			input.Count(c.unnamed, "row"))
	}
	if c.backward > 0 {
		c.notef("left out %s that end before they start", input.Count(c.backward, "row"))
	}
	return c.settleEnds()
}

// timeAt finds a time that was read: the slots count each record's start and end.
func (c *contactReader) timeAt(s tabular.Slot) *time.Duration {
	if s.Index%2 == 0 {
		return &c.records[s.Index/2].start
	}
	return &c.records[s.Index/2].end
}

func (c *contactReader) readRow() (err error) {
	row, first := record{line: int32(c.table.LineNumber())}, 2*len(c.records)
	if err := refuseTotals(c.table, c.table.Cell(c.a), len(c.nodes)); err != nil {
		return err
	}
	// As one node, the Copenhagen study's -1 and -2 would link everybody.
	if second, negative := strings.CutPrefix(c.table.Cell(c.b), "-"); negative && isWhole(second) {
		c.unnamed++
		return nil
	}
	if c.kind.Found() && !strings.EqualFold(c.table.Cell(c.kind), "contact") {
		return nil
	}
	pending := c.times.Pending()
	switch {
	case !c.a.Found():
		row, err = c.pair(stem(filepath.Base(c.text.Path())), c.table.Cell(c.b), int(row.line))
	case c.table.Cell(c.b) == "" && c.end.Found():
		row.a, err = c.node(c.table.Cell(c.a), int(row.line))
	default:
		row, err = c.pair(c.table.Cell(c.a), c.table.Cell(c.b), int(row.line))
	}
	if err != nil {
		return err
	}
	if row.start, err = c.times.Read(c.start, tabular.Slot{Index: first}); err != nil {
		return err
	}
	switch {
	case c.end.Found() && isOpenEnd(c.table.Cell(c.end)) && row.start >= 0:
		row.end = endless
	case c.end.Found():
		row.end, err = c.times.Read(c.end, tabular.Slot{Index: first + 1})
	case c.length.Found():
		row.end, err = c.table.Duration(c.length)
	case c.state.Found():
		up, known := tabular.LinkState(c.table.Cell(c.state))
		if !known {
			return c.table.CellError(c.state, fmt.Errorf("write up or down; if it is something else, %s",
				c.table.ToName("_", c.state.Heading)))
		}
		if c.times.Pending() == pending {
			c.events.add(c.builder, linkEvent{row, up})
			return nil
		}
		c.ups = append(c.ups, up)
	}
	switch final := c.times.Pending() == pending; {
	case final && !c.a.Found() && row.end < row.start:
		c.backward++
	case final && c.outsideWindow(row):
	default:
		c.records = append(c.records, row)
	}
	return err
}

// isOpenEnd holds for the ways to say that a contact lasts to the end of the trace.
func isOpenEnd(cell string) bool {
	return tabular.Value(cell) == -1 || math.IsInf(tabular.Value(cell), 1) || strings.EqualFold(cell, "forever")
}

// settleEnds gives every record its start and end, once the times are final.
func (c *contactReader) settleEnds() error {
	meanings := []meaning{{c.a, "one node"}, {c.b, "the other node"}, {c.times.Days(), "day"}, {c.kind, "kind"}}
	start := meaning{c.start, "start, " + c.times.Describe()}
	switch {
	case c.end.Found():
		meanings = append(meanings, meaning{c.end, "end"})
		for _, row := range c.records {
			if row.end < row.start {
				return c.errorAt(int(row.line), "the contact ends before it starts; if column %s is its length, %s",
					input.Quote(c.end.Heading), c.table.ToName("duration", c.end.Heading))
			}
		}
	case c.length.Found():
		meanings = append(meanings, meaning{c.length, "duration"})
		for i := range c.records {
			c.records[i].end += c.records[i].start
		}
	case c.state.Found():
		meanings = append(meanings, meaning{c.state, "up or down"})
		start.text = "time, " + c.times.Describe()
		events := c.events.all()
		for i, row := range c.records {
			events = append(events, linkEvent{row, c.ups[i]})
		}
		c.records = nil
		c.playEvents(events)
	default:
		step := c.findStep()
		start.text = "end of " + seconds(step) + " s in contact, " + c.times.Describe()
		for i := range c.records {
			c.records[i].end = c.records[i].start
			c.records[i].start -= step
		}
		for _, end := range c.outer {
			c.cover(end - step)
			c.cover(max(end, end-step+c.minContact))
		}
	}
	c.explain(append(meanings, start))
	return nil
}

// findStep tells how long a row lasts from the steps between the file's times.
func (c *contactReader) findStep() time.Duration {
	if c.options.ContactStep > 0 {
		return c.options.ContactStep
	}
	times := make([]time.Duration, len(c.records))
	for i, row := range c.records {
		times[i] = row.start
	}
	step := usualStep(append(times, c.outer...))
	if c.chosen.layout == nil || step != c.chosen.layout.step {
		c.notef("each row is taken as the %s s that end at its time; mobility.contact_step sets another length",
			seconds(step))
	}
	return step
}
