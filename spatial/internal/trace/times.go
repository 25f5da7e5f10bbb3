package trace

import (
	"cmp"
	"fmt"
	"math"
	"math/bits"
	"regexp"
	"strings"
	"time"

	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/internal/input/tabular"
)

// timeReader reads a table's times, which must all be of one kind.
type timeReader struct {
	*reader
	table      *tabular.Table
	when, date tabular.Field
	packed     bool // times of day are written as in 105950

	kind             string
	perSecond        float64 // of Unix time
	earliest, latest time.Duration

	order     string // of day and month, once known
	orderLine int    // the row that showed it
	undecided []undecidedDate
	// firstUndecided is the complaint if no row settles the order.
	firstUndecided error

	days      dayColumn
	addedDays bool

	// Evidence that numbers are a spreadsheet's days since 1900.
	unlikeDays, fineFractions bool
	// Evidence that numbers are packed times of day: the minutes and seconds seen, a bit each.
	unlikeClock              bool
	seenMinutes, seenSeconds uint64
}

// slot says where a time is kept, so that it can be corrected once the whole table is known.
type slot struct {
	node  *node
	index int
}

// undecidedDate is a time that holds its day-first reading until a later row settles the order.
type undecidedDate struct {
	slot
	monthFirst time.Duration
}

const (
	inSeconds = "a number of seconds"
	onClock   = "a time without a date"
	asDate    = "a date"

	earliestUnixTime = 5e8
)

var (
	compactStamp = regexp.MustCompile(`^(19|20)\d\d[01]\d[0-3]\d[0-2]\d[0-5]\d[0-5]\d$`)
	packedClock  = regexp.MustCompile(`^0*(\d\d)(\d\d)(\d\d([.,]\d+)?)$`)
)

func newTimeReader(r *reader, table *tabular.Table, header *tabular.Header, when, date tabular.Field) *timeReader {
	return &timeReader{
		reader: r, table: table, when: when, date: date, packed: header.Find(packedClockColumn).Index == when.Index,
		order: r.options.DateOrder, earliest: math.MaxInt64, latest: math.MinInt64,
	}
}

// read gives the time in a column of the current row. The caller keeps it in the slot.
func (t *timeReader) read(field tabular.Field, where slot) (time.Duration, error) {
	text, day := t.table.Cell(field), t.table.Cell(t.date)
	if t.packed {
		text = packedClock.ReplaceAllString("00000"+text, "$1:$2:$3")
	}
	if colon := strings.IndexByte(text, ':'); day != "" && (colon == 1 || colon == 2) &&
		(len(day) >= len("20060102") || !isDayNumber(day)) {
		text = spellDay(day) + " " + text
	}
	kind, when, err := t.parse(field, text, where)
	if err != nil {
		return 0, err
	}
	if t.kind = cmp.Or(t.kind, kind); kind != t.kind {
		return 0, t.table.CellError(field, fmt.Errorf("%s is %s, but the first row has %s; write all times alike",
			input.Quote(text), kind, t.kind))
	}
	t.earliest, t.latest = min(t.earliest, when), max(t.latest, when)
	if day != "" && kind != asDate && when <= input.MaxTime {
		t.days.add(where, day, t.table.LineNumber())
	}
	return when, nil
}

func (t *timeReader) parse(field tabular.Field, text string, where slot) (kind string, when time.Duration, err error) {
	var notNumber error
	if !strings.Contains(text, ":") && (len(text) != 14 || !compactStamp.MatchString(text)) {
		var seconds float64
		if seconds, notNumber = t.table.Number(field); notNumber == nil {
			t.observeClock(text, seconds)
			when, err = t.fromNumber(seconds, field.Unit)
			return inSeconds, when, err
		}
	}
	if t.kind != asDate {
		when, err = input.ParseDuration(text)
		switch {
		case err == nil && strings.Contains(text, ":"):
			return onClock, when, nil
		case err == nil && !isNumber(text):
			return inSeconds, when, nil
		case len(text) <= len("00:00") && notNumber == nil:
			return "", 0, t.table.CellError(field, err)
		}
	}
	date, err := input.ParseDate(text)
	if err != nil && notNumber != nil && t.kind != asDate && (t.kind != "" || isNumber(text)) {
		return "", 0, notNumber
	}
	if err == nil {
		when, err = t.fromDate(date, text, where, t.table.LineNumber())
	}
	if err != nil {
		return "", 0, t.table.CellError(field, err)
	}
	return asDate, when, nil
}

// observeClock collects evidence on whether numbers such as 105950 are times of day.
func (t *timeReader) observeClock(text string, number float64) {
	if t.unlikeClock {
		return
	}
	whole, _, _ := strings.Cut(text, ".")
	digits := int(min(max(number, 0), 1e9))
	hour, minute, second := digits/10_000, digits/100%100, digits%100
	t.unlikeClock = t.when.Unit != 0 || len(whole) < 5 || len(whole) > 6 || hour > 23 || minute > 59 || second > 59
	t.seenMinutes |= 1 << minute
	t.seenSeconds |= 1 << second
}

// mayBePacked holds if a date stands beside the numbers, or if they skip 60 to 99 too often for chance.
func (t *timeReader) mayBePacked() bool {
	minutes, seconds := bits.OnesCount64(t.seenMinutes), bits.OnesCount64(t.seenSeconds)
	besideDate := t.days.names != nil && !isDayNumber(t.days.names[0])
	return t.kind == inSeconds && !t.unlikeClock && t.seenSeconds != 0 &&
		(besideDate || minutes >= 5 && seconds >= 6 && minutes+seconds >= 16)
}

func (t *timeReader) fromNumber(number, unit float64) (time.Duration, error) {
	// Unix time in milli-, micro- or nanoseconds would be thousands of years as seconds.
	for _, perSecond := range []float64{1, 1e3, 1e6, 1e9} {
		if unit == 0 && isUnixTime(number/perSecond) {
			number, t.perSecond = number/perSecond, perSecond
			break
		}
	}
	const year1982, year2064 = 30_000, 60_000
	t.unlikeDays = t.unlikeDays || unit != 0 || number < year1982 || number > year2064
	t.fineFractions = t.fineFractions || !t.unlikeDays && math.Abs(math.Remainder(number, 0.001)) > 1e-8
	return t.clock(number, t.table.LineNumber())
}

// possibleTimes lists the distinct readings of a date that fit an order, the day-first one first.
func possibleTimes(date input.Date, order string) (readings []time.Duration) {
	if !date.DayFirst.IsZero() && order != monthFirst {
		readings = append(readings, time.Duration(date.DayFirst.UnixNano()))
	}
	if !date.MonthFirst.IsZero() && order != dayFirst && (readings == nil || !date.MonthFirst.Equal(date.DayFirst)) {
		readings = append(readings, time.Duration(date.MonthFirst.UnixNano()))
	}
	return readings
}

func (t *timeReader) fromDate(date input.Date, text string, where slot, line int) (time.Duration, error) {
	readings := possibleTimes(date, t.order)
	switch {
	case readings == nil && t.orderLine == 0:
		return 0, fmt.Errorf("%s does not fit mobility.date_order = %s; correct one of them",
			input.Quote(text), t.order)
	case readings == nil:
		return 0, fmt.Errorf("%s has day and month in another order than line %d; write all dates alike",
			input.Quote(text), t.orderLine)
	case len(readings) == 2:
		if t.undecided == nil {
			t.firstUndecided = t.errorAt(line, "%s may have the day or the month first, and no other row tells; "+
				"set mobility.date_order to dmy or mdy", input.Quote(text))
		}
		t.undecided = append(t.undecided, undecidedDate{where, readings[1]})
	case t.order == "" && date.MonthFirst.IsZero():
		t.order, t.orderLine = dayFirst, line
	case t.order == "" && date.DayFirst.IsZero():
		t.order, t.orderLine = monthFirst, line
	}
	return readings[0], nil
}

func (t *timeReader) settleOrder(at func(slot) *time.Duration) error {
	if t.undecided != nil && t.order == "" {
		return t.firstUndecided
	}
	for _, date := range t.undecided {
		if t.order == monthFirst {
			*at(date.slot) = date.monthFirst
		}
	}
	t.undecided = nil
	return nil
}

// done settles what only the whole column can.
func (t *timeReader) done(at func(slot) *time.Duration) error {
	t.dated = t.kind == asDate
	if err := t.settleOrder(at); err != nil {
		return err
	}
	heading := t.when.Heading
	switch {
	case t.fineFractions && !t.unlikeDays && t.latest-t.earliest < 400*time.Second:
		return t.errorAt(0, "column %s may hold seconds or a spreadsheet's day numbers; for seconds, %s; for days, %s",
			input.Quote(heading), t.toName("time_s", heading), t.toName("time_days", heading))
	case t.mayBePacked() && timeColumn.Match(heading):
		return t.errorAt(0, "column %s may hold times of day, as 105950 for 10:59:50, or seconds; "+
			"for the first, %s; for the second, %s",
			input.Quote(heading), t.toName("hhmmss", heading), t.toName("time_s", heading))
	}
	return t.addDays(at)
}

// describe says how the times were read.
func (t *timeReader) describe() string {
	switch {
	case t.kind == asDate && t.order != "":
		return "as dates (" + t.order + ")"
	case t.kind == asDate:
		return "as dates"
	case t.addedDays:
		return "since midnight"
	case t.kind == onClock:
		return "as h:m:s"
	case t.perSecond != 0:
		return "as Unix time in " + map[float64]string{1: "s", 1e3: "ms", 1e6: "µs", 1e9: "ns"}[t.perSecond]
	case t.when.Unit != 0 && t.when.Unit != 1:
		return fmt.Sprintf("in units of %g s", t.when.Unit)
	}
	return "in seconds"
}

// dayMeaning is how the column of days was used.
func (t *timeReader) dayMeaning() meaning {
	if t.addedDays || t.kind == asDate && t.when.Index != t.date.Index {
		return meaning{t.date, "day"}
	}
	return meaning{field: notFound}
}
