package trace

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/internal/input/tabular"
)

// judgeUnused looks at the columns of a contact table whose headings mean nothing to us. Where a row has
// only one time, one of them may be its end or its state, and without that the contacts would be quite others.
func (c *contactReader) judgeUnused() error {
	c.kind = tabular.NotFound
	oneTime := !c.end.Found() && !c.length.Found() && !c.state.Found()
	for _, s := range c.table.Unused(&c.a, &c.b, &c.start, &c.end, &c.length, &c.state, &c.date) {
		heading, ignore := input.Quote(s.Heading), c.table.ToName("_", s.Heading)
		switch {
		case slices.Contains(s.Cells, "contact") && slices.Contains(s.Cells, "range"):
			c.kind, c.guessedColumn = s.Field, true
			c.notef(`only the rows with "contact" in column %s are read; to read all, %s`, heading, ignore)
		case !oneTime:
		case tabular.AreStates(s.Cells, true):
			c.state, oneTime, c.guessedColumn = s.Field, false, true
			c.notef("column %s says up or down, and was read as the link's state; if it is not, %s", heading, ignore)
		case s.Looks == tabular.LikeAnEnd, s.Looks == "" && c.followsStart(s):
			return c.text.Errorf("column %s may say how long a contact lasts; if it is the end, %s; if it is the "+
				"duration, %s; if neither, %s", heading, c.table.ToName("end", s.Heading),
				c.table.ToName("duration", s.Heading), ignore)
		case tabular.AreStates(s.Cells, false) && distinct(s.Cells) > 1:
			remedies := fmt.Sprintf("if it is, %s; if not, %s", c.table.ToName("state", s.Heading), ignore)
			if s.Looks != "" {
				return c.text.Errorf("column %s may be the link's state; %s", heading, remedies)
			}
			c.notef("column %s is ignored, but may be the link's state; %s", heading, remedies)
		}
	}
	return nil
}

// followsStart holds for a column that has, in every one of the first rows, a time not long after the start.
func (c *contactReader) followsStart(s tabular.Spare) bool {
	instant := func(cell string) float64 {
		if date, err := input.ParseDate(cell); err == nil && !tabular.IsNumber(cell) {
			return float64(date.Readings("")[0]) / float64(time.Second)
		}
		return tabular.Value(cell)
	}
	starts := cellsOf(c.table.Preview(), c.start.Index)
	if len(starts) != len(s.Cells) || distinct(s.Cells) < 2 {
		return false
	}
	latest := instant(slices.MaxFunc(starts, func(a, b string) int { return cmp.Compare(instant(a), instant(b)) }))
	for i, cell := range s.Cells {
		if end := instant(cell); !(end >= instant(starts[i]) && end <= 4*latest) {
			return false
		}
	}
	return true
}
