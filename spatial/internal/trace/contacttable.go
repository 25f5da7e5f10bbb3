package trace

import (
	"fmt"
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
	ups []bool // by record, if the table has a state
	// unnamed counts the rows whose second node is a negative number.
	unnamed int
}

func readContactTable(opened openTable) error {
	c := &contactReader{openTable: opened, contactFields: findContactFields(opened.header)}
	if c.options.Columns == "" && c.header.Find(flowRateColumn).Found() && c.header.Find(flowBytesColumn).Found() {
		return c.text.Errorf("this looks like a table of flows, which belongs in protocol.flows; "+
			"if it lists contacts, set mobility.columns = %q",
			"a="+c.a.Heading+",b="+c.b.Heading)
	}
	if c.state.Found() && c.inFolder {
		return c.text.Errorf("a link may go up in one file and down in another; join the files, and name that one")
	}
	c.table.Numbers = c.numbers
	if err := c.table.Use(&c.a, &c.b, &c.start, &c.end, &c.length, &c.state, &c.date); err != nil {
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
	if c.table.Cell(c.b) == "" && c.end.Found() {
		row.a, err = c.node(c.table.Cell(c.a), int(row.line))
	} else {
		row, err = c.pair(c.table.Cell(c.a), c.table.Cell(c.b), int(row.line))
	}
	if err != nil {
		return err
	}
	if row.start, err = c.times.Read(c.start, tabular.Slot{Index: first}); err != nil {
		return err
	}
	switch {
	case c.end.Found():
		row.end, err = c.times.Read(c.end, tabular.Slot{Index: first + 1})
	case c.length.Found():
		row.end, err = c.table.Duration(c.length)
	case c.state.Found():
		up, known := linkState(c.table.Cell(c.state))
		if !known {
			return c.table.CellError(c.state, fmt.Errorf("write up or down; if it is something else, %s",
				c.table.ToName("_", c.state.Heading)))
		}
		c.ups = append(c.ups, up)
	}
	c.records = append(c.records, row)
	return err
}

// settleEnds gives every record its start and end, once the times are final.
func (c *contactReader) settleEnds() error {
	meanings := []meaning{{c.a, "one node"}, {c.b, "the other node"}, {c.times.Days(), "day"}}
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
		events := make([]linkEvent, len(c.records))
		for i, row := range c.records {
			events[i] = linkEvent{row, c.ups[i]}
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
	step := usualStep(times)
	if c.chosen.layout == nil || step != c.chosen.layout.step {
		c.notef("each row is taken as the %s s that end at its time; mobility.contact_step sets another length",
			seconds(step))
	}
	return step
}
