package trace

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/internal/input/tabular"
)

// badgeStep is the time that a row of SocioPatterns covers.
const badgeStep = 20 * time.Second

// contactReader reads a table of contacts. A row has a start with an end or a duration; or a time
// at which a link goes up or down; or only the time at which a step in contact ends.
type contactReader struct {
	*reader
	contactFields
	table *tabular.Table
	times *timeReader
	ups   []bool // by record, if the table has a state
	// unnamed counts the rows whose second node is a negative number.
	unnamed int
}

func (r *reader) readContactTable(header *tabular.Header) error {
	c := &contactReader{reader: r, contactFields: findContactFields(header), table: tabular.NewTable(r.text, header)}
	if r.options.Columns == "" && header.Find(flowRateColumn).Found() && header.Find(flowBytesColumn).Found() {
		return r.text.Errorf("this looks like a table of flows, which belongs in protocol.flows; "+
			"if it lists contacts, set mobility.columns = %q",
			"a="+c.a.Heading+",b="+c.b.Heading)
	}
	if c.state.Found() && r.inFolder {
		return r.text.Errorf("a link may go up in one file and down in another; join the files, and name that one")
	}
	c.table.Numbers = r.numbers
	if err := c.table.Use(&c.a, &c.b, &c.start, &c.end, &c.length, &c.state, &c.date); err != nil {
		return err
	}
	c.times = newTimeReader(r, c.table, header, c.start, c.date)
	for c.table.Next() {
		if err := c.readRow(); err != nil {
			return err
		}
	}
	if err := c.table.Err(); err != nil {
		return err
	}
	if err := c.times.done(c.timeAt); err != nil {
		return err
	}
	if c.unnamed > 0 {
		c.notef("left out %s whose second node is a negative number, which marks an empty scan or an unknown device",
			count(c.unnamed, "row"))
	}
	return c.settleEnds(header)
}

// timeAt finds a time that was read: the slots count each record's start and end.
func (c *contactReader) timeAt(s slot) *time.Duration {
	if s.index%2 == 0 {
		return &c.records[s.index/2].start
	}
	return &c.records[s.index/2].end
}

func (c *contactReader) readRow() (err error) {
	row, first := record{line: int32(c.table.LineNumber())}, 2*len(c.records)
	if err := refuseTotals(c.table, c.table.Cell(c.a), len(c.nodes)); err != nil {
		return err
	}
	// As one node, the Copenhagen study's -1 and -2 would link everybody.
	if second, negative := strings.CutPrefix(c.table.Cell(c.b), "-"); negative && isWhole(value(second)) {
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
	if row.start, err = c.times.read(c.start, slot{index: first}); err != nil {
		return err
	}
	switch {
	case c.end.Found():
		row.end, err = c.times.read(c.end, slot{index: first + 1})
	case c.length.Found():
		row.end, err = c.readLength()
	case c.state.Found():
		up, known := linkState(c.table.Cell(c.state))
		if !known {
			return c.table.CellError(c.state, fmt.Errorf("write up or down; if it is something else, %s",
				c.toName("_", c.state.Heading)))
		}
		c.ups = append(c.ups, up)
	}
	c.records = append(c.records, row)
	return err
}

func (c *contactReader) readLength() (time.Duration, error) {
	length, err := c.table.Number(c.length)
	if err != nil {
		if spelled, notSpelled := input.ParseDuration(c.table.Cell(c.length)); notSpelled == nil &&
			!isNumber(c.table.Cell(c.length)) {
			return spelled, nil
		}
		return 0, err
	}
	if length < 0 || length > input.MaxTime.Seconds() {
		return 0, c.table.CellError(c.length, errors.New("write a duration from 0 to ten years"))
	}
	return input.Seconds(length), nil
}

// settleEnds gives every record its start and end, once the times are final.
func (c *contactReader) settleEnds(header *tabular.Header) error {
	meanings := []meaning{{c.a, "one node"}, {c.b, "the other node"}, c.times.dayMeaning()}
	start := meaning{c.start, "start, " + c.times.describe()}
	switch {
	case c.end.Found():
		meanings = append(meanings, meaning{c.end, "end"})
		for _, row := range c.records {
			if row.end < row.start {
				return c.errorAt(int(row.line), "the contact ends before it starts; if column %s is its length, %s",
					input.Quote(c.end.Heading), c.toName("duration", c.end.Heading))
			}
		}
	case c.length.Found():
		meanings = append(meanings, meaning{c.length, "duration"})
		for i := range c.records {
			c.records[i].end += c.records[i].start
		}
	case c.state.Found():
		meanings = append(meanings, meaning{c.state, "up or down"})
		start.text = "time, " + c.times.describe()
		events := make([]linkEvent, len(c.records))
		for i, row := range c.records {
			events[i] = linkEvent{row, c.ups[i]}
		}
		c.records = nil
		c.playEvents(events)
	default:
		step := c.findStep()
		start.text = "end of " + seconds(step) + " s in contact, " + c.times.describe()
		for i := range c.records {
			c.records[i].end = c.records[i].start
			c.records[i].start -= step
		}
	}
	c.explain(header, append(meanings, start))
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
	if step != badgeStep || c.format != formatSocioPatterns {
		c.notef("each row is taken as the %s s that end at its time; mobility.contact_step sets another length",
			seconds(step))
	}
	return step
}

// usualStep is the sampling period of some times, which it sorts. It is 20 s wherever that fits.
func usualStep(times []time.Duration) time.Duration {
	const enoughGaps = 20
	slices.Sort(times)
	times = slices.Compact(times)
	var common time.Duration
	multiples := 0
	for i := 1; i < len(times); i++ {
		gap := times[i] - times[i-1]
		if gap%badgeStep == 0 {
			multiples++
		}
		for gap > 0 {
			common, gap = gap, common%gap
		}
	}
	gaps := max(len(times)-1, 0)
	// Days that were recorded apart may have clocks that are out of step.
	if 10*multiples >= 9*gaps && (common <= badgeStep || gaps < enoughGaps) {
		return badgeStep
	}
	return min(common, input.MaxTime)
}
