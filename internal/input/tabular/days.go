package tabular

import (
	"fmt"
	"strings"
	"time"

	"github.com/driftsim/driftsim/internal/input"
)

// This file is a column of days beside times that hold no date. Such times may count from each
// midnight or from the start of the trace, and only the whole table can tell which.

const oneDay = 24 * time.Hour

// dayRow is a time that was read beside a day.
type dayRow struct {
	Slot
	day int32
}

// dayColumn collects the days that stood beside times.
type dayColumn struct {
	rows    []dayRow
	names   []string
	lines   []int            // where each name first stands
	numbers map[string]int32 // by name: its index in names
	dated   bool             // the names turned out to be dates
}

func (d *dayColumn) add(where Slot, name string, line int) {
	number, known := d.numbers[name]
	if !known {
		if d.numbers == nil {
			d.numbers = map[string]int32{}
		}
		name = strings.Clone(name)
		number = int32(len(d.names))
		d.numbers[name] = number
		d.names, d.lines = append(d.names, name), append(d.lines, line)
	}
	d.rows = append(d.rows, dayRow{where, number})
}

var compactDay = input.Pattern(`^((?:19|20)\d\d)([01]\d)([0-3]\d)$`)

func spellDay(text string) string {
	if len(text) == len("20060102") {
		return compactDay().ReplaceAllString(text, "$1-$2-$3")
	}
	return text
}

// IsDayNumber holds for the number of a day, which is too small to be a date such as 20260131.
func IsDayNumber(text string) bool {
	return IsWhole(Value(text)) && Value(text) < input.MaxClock/oneDay.Seconds()
}

// addDays adds each row's day to its time, if the times start again every day.
func (t *Times) addDays(at func(Slot) *time.Duration) error {
	if t.days.rows == nil {
		return nil
	}
	spans, restarts := t.days.compare(at)
	switch {
	case t.table.names.Has(DateColumn) || restarts || t.kind == onClock && t.latest <= oneDay:
	case t.latest > oneDay+oneDay/4: // timetables let a day run on into the night
		t.date = NotFound
		return nil
	case spans:
		return t.table.text.ErrorAt(0, "column %s may count from each day's midnight or from the start of the trace; "+
			"for the first, %s; for the second, %s",
			input.Quote(t.when.Heading), t.table.ToName("date", t.date.Heading), t.table.ToName("_", t.date.Heading))
	default:
		if len(t.days.names) > 1 {
			t.Notes = append(t.Notes, fmt.Sprintf("column %s is ignored, so different days are laid over each other; "+
				"to keep them apart, %s", input.Quote(t.date.Heading), t.table.ToName("date", t.date.Heading)))
		}
		t.date = NotFound
		return nil
	}
	midnights, err := t.midnights()
	if err != nil {
		return err
	}
	for _, row := range t.days.rows {
		*at(row.Slot) += midnights[row.day]
	}
	t.addedDays = true
	return nil
}

// compare tells whether any node has rows on two days, and whether the times of two such days overlap.
func (d *dayColumn) compare(at func(Slot) *time.Duration) (spans, restarts bool) {
	type nodeDay struct {
		node int
		day  int32
	}
	ranges := map[nodeDay][2]time.Duration{}
	for _, row := range d.rows {
		key, when := nodeDay{row.Series, row.day}, *at(row.Slot)
		known, found := ranges[key]
		if !found {
			known = [2]time.Duration{when, when}
		}
		ranges[key] = [2]time.Duration{min(known[0], when), max(known[1], when)}
	}
	previous := map[int]nodeDay{}
	for _, row := range d.rows {
		key := nodeDay{row.Series, row.day}
		if before, found := previous[row.Series]; found && before != key {
			spans = true
			earlier, later := ranges[before], ranges[key]
			if d.comesBefore(key.day, before.day) {
				earlier, later = later, earlier
			}
			restarts = restarts || later[0] < earlier[1] || later == earlier
		}
		previous[row.Series] = key
	}
	return spans, restarts
}

// comesBefore orders day numbers by value, and other days as the file first names them.
func (d *dayColumn) comesBefore(a, b int32) bool {
	if IsDayNumber(d.names[a]) && IsDayNumber(d.names[b]) {
		return Value(d.names[a]) < Value(d.names[b])
	}
	return a < b
}

// midnights gives the start of each day: as a date, or counted from the lowest day number.
func (t *Times) midnights() ([]time.Duration, error) {
	names := t.days.names
	midnights := make([]time.Duration, len(names))
	if IsDayNumber(names[0]) {
		lowest := Value(names[0])
		for i, name := range names {
			if !IsDayNumber(name) {
				return nil, t.table.text.ErrorAt(t.days.lines[i], "%s is no number of a day; write all days alike",
					input.Quote(name))
			}
			lowest = min(lowest, Value(name))
		}
		for i, name := range names {
			midnights[i] = time.Duration(Value(name)-lowest) * oneDay
		}
		return midnights, nil
	}
	for i, name := range names {
		date, err := input.ParseDate(spellDay(name))
		if err == nil {
			midnights[i], err = t.fromDate(date, name, Slot{Index: i}, t.days.lines[i])
		}
		if err != nil {
			return nil, t.table.text.ErrorAt(t.days.lines[i], "column %s: %v", input.Quote(t.date.Heading), err)
		}
	}
	t.days.dated = true
	return midnights, t.settleOrder(func(s Slot) *time.Duration { return &midnights[s.Index] })
}
