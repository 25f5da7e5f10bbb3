package tabular

import (
	"cmp"
	"fmt"
	"math"
	"math/bits"
	"strings"
	"time"

	"github.com/driftsim/driftsim/internal/input"
)

// TimeNames are the headings of a column of times, the most telling first.
const TimeNames = `time timestamp t datetime timesteptime simtime simulationtime basedatetime gpstime utctime
	timeutc timestamputc datetimeutc recordedat recordedattime unixtime unixtimestamp epoch ts utc seconds sec
	secs elapsed elapsedtime timestep contacttime `

// The columns that hold a row's time. A column of days goes with times that have no date.
var (
	TimeColumn        = NewColumn("hhmmss "+TimeNames, input.TimeUnits())
	DateColumn        = NewColumn("date day utcdate dateutc gpsdate", nil)
	packedClockColumn = NewColumn("hhmmss", nil)
)

// Times reads a table's times, which must all be of one kind. Some can be settled only by later
// rows, so a time is provisional until Done, which corrects it in its Slot.
type Times struct {
	// Notes says what the user should know about how the times were read.
	Notes []string
	// MixedSeconds lets h:m:s stand among numbers of seconds.
	MixedSeconds bool

	table      *Table
	when, date Field // the main column of times, and that of days if there is one
	packed     bool  // times of day are written as in 105950

	kind             string  // of the first row: inSeconds, onClock or asDate
	perSecond        float64 // the units of Unix time in a second; 0 unless it was told from its size
	earliest, latest time.Duration

	order     string // of day and month; empty until the user or a row gives it
	orderLine int    // the row that gave it, if any
	undecided []undecidedDate
	// firstUndecided is the complaint if no row settles the order.
	firstUndecided error

	days      dayColumn
	addedDays bool // Done has added each row's day to its time

	// Evidence that numbers are a spreadsheet's days since 1900.
	unlikeDays, fineFractions bool
	// Evidence that numbers are packed times of day: the minutes and seconds seen, a bit each.
	unlikeClock              bool
	seenMinutes, seenSeconds uint64
}

// Slot says where the caller keeps a time. The rows of one series, such as a node, follow one clock.
type Slot struct{ Series, Index int }

// NoSlot is for a caller that keeps no times. It must read the table again if Order says so.
var NoSlot = Slot{Index: -1}

// NewTimes reads times from a table. The order of day and month may be empty.
func NewTimes(table *Table, when, date Field, order string) *Times {
	return &Times{
		table: table, when: when, date: date, packed: table.header.Find(packedClockColumn).Index == when.Index,
		order: order, earliest: math.MaxInt64, latest: math.MinInt64,
	}
}

// Dated tells whether the times were written as dates. They then count from 1970.
func (t *Times) Dated() bool { return t.kind == asDate || t.days.dated }

// Pending counts the times so far that Done may still correct.
func (t *Times) Pending() int { return len(t.undecided) + len(t.days.rows) }

// Order is that of day and month, if the user or a row has given it. The doubt is nil unless some
// date fits both orders and was read with its day first.
func (t *Times) Order() (order string, doubt error) { return t.order, t.firstUndecided }

// Unix tells whether the times were taken for Unix time by their size.
func (t *Times) Unix() bool { return t.perSecond != 0 }

// OfDay tells whether the times are times of day, with no day to them.
func (t *Times) OfDay() bool { return t.kind == onClock && !t.addedDays }

// Differ tells whether the rows have more than one time.
func (t *Times) Differ() bool { return t.latest > t.earliest }

// Days is the column of days, if the times made use of it.
func (t *Times) Days() Field {
	if t.addedDays || t.kind == asDate && t.when.Index != t.date.Index {
		return t.date
	}
	return NotFound
}

// undecidedDate is a time that holds its day-first reading until a later row settles the order.
type undecidedDate struct {
	Slot
	monthFirst time.Duration
}

const (
	inSeconds = "a number of seconds"
	onClock   = "a time without a date"
	asDate    = "a date"

	earliestUnixTime = 5e8
)

var (
	compactStamp = input.Pattern(`^(19|20)\d\d[01]\d[0-3]\d[0-2]\d[0-5]\d[0-5]\d$`)
	packedClock  = input.Pattern(`^0*(\d\d)(\d\d)(\d\d([.,]\d+)?)$`)
)

// Read gives the time in a column of the current row. The caller keeps it in the slot.
func (t *Times) Read(field Field, where Slot) (time.Duration, error) {
	text, day := t.table.Cell(field), t.table.Cell(t.date)
	if t.packed {
		text = packedClock().ReplaceAllString("00000"+text, "$1:$2:$3")
	}
	if colon := strings.IndexByte(text, ':'); day != "" && (colon == 1 || colon == 2) &&
		(len(day) >= len("20060102") || !IsDayNumber(day)) {
		text = spellDay(day) + " " + text
	}
	kind, when, err := t.parse(field, text, where)
	if err != nil {
		return 0, err
	}
	if t.MixedSeconds && kind == onClock {
		kind = inSeconds
	}
	if t.kind = cmp.Or(t.kind, kind); kind != t.kind {
		return 0, t.table.CellError(field, fmt.Errorf("%s is %s, but the first row has %s; write all times alike",
			input.Quote(text), kind, t.kind))
	}
	t.earliest, t.latest = min(t.earliest, when), max(t.latest, when)
	if day != "" && kind != asDate && when <= input.MaxTime && where != NoSlot {
		t.days.add(where, day, t.table.LineNumber())
	}
	return when, nil
}

func (t *Times) parse(field Field, text string, where Slot) (kind string, when time.Duration, err error) {
	var notNumber error
	if !strings.Contains(text, ":") && (len(text) != 14 || !compactStamp().MatchString(text)) {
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
		case err == nil && !IsNumber(text):
			return inSeconds, when, nil
		case len(text) <= len("00:00") && notNumber == nil:
			return "", 0, t.table.CellError(field, err)
		}
	}
	date, err := input.ParseDate(text)
	if err != nil && notNumber != nil && t.kind != asDate && (t.kind != "" || IsNumber(text)) {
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
func (t *Times) observeClock(text string, number float64) {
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
func (t *Times) mayBePacked() bool {
	minutes, seconds := bits.OnesCount64(t.seenMinutes), bits.OnesCount64(t.seenSeconds)
	besideDate := t.days.names != nil && !IsDayNumber(t.days.names[0])
	return t.kind == inSeconds && !t.unlikeClock && t.seenSeconds != 0 &&
		(besideDate || minutes >= 5 && seconds >= 6 && minutes+seconds >= 16)
}

// ticksPerSecond is the unit of Windows' file times, which the block traces of Microsoft Research have.
const ticksPerSecond = 1e7

// unixTime tells a calendar time and its units in a second from its size. Those are 0 for any other number.
func unixTime(number float64) (seconds, perSecond float64) {
	for _, perSecond := range []float64{1, 1e3, 1e6, 1e9} {
		if IsUnixTime(number / perSecond) {
			return number / perSecond, perSecond
		}
	}
	const from1601To1970 = 11_644_473_600
	if seconds := number/ticksPerSecond - from1601To1970; IsUnixTime(seconds) {
		return seconds, ticksPerSecond
	}
	return number, 0
}

func (t *Times) fromNumber(number, unit float64) (time.Duration, error) {
	if seconds, perSecond := unixTime(number); unit == 0 && perSecond != 0 {
		number, t.perSecond = seconds, perSecond
	}
	const year1982, year2064 = 30_000, 60_000
	t.unlikeDays = t.unlikeDays || unit != 0 || number < year1982 || number > year2064
	t.fineFractions = t.fineFractions || !t.unlikeDays && math.Abs(math.Remainder(number, 0.001)) > 1e-8
	when, err := input.ClockTime(number)
	if err != nil {
		return 0, t.table.Errorf("%v", err)
	}
	return when, nil
}

func (t *Times) fromDate(date input.Date, text string, where Slot, line int) (time.Duration, error) {
	readings := date.Readings(t.order)
	switch {
	case readings == nil && t.orderLine == 0:
		return 0, fmt.Errorf("%s does not fit mobility.date_order = %s; correct one of them",
			input.Quote(text), t.order)
	case readings == nil:
		return 0, fmt.Errorf("%s has day and month in another order than line %d; write all dates alike",
			input.Quote(text), t.orderLine)
	case len(readings) == 2:
		if t.firstUndecided == nil {
			t.firstUndecided = t.table.text.ErrorAt(line, "%s may have the day or the month first, "+
				"and no other row tells; set mobility.date_order to dmy or mdy", input.Quote(text))
		}
		if where != NoSlot {
			t.undecided = append(t.undecided, undecidedDate{where, readings[1]})
		}
	case t.order == "" && date.MonthFirst.IsZero():
		t.order, t.orderLine = input.DayFirst, line
	case t.order == "" && date.DayFirst.IsZero():
		t.order, t.orderLine = input.MonthFirst, line
	}
	return readings[0], nil
}

func (t *Times) settleOrder(at func(Slot) *time.Duration) error {
	if t.undecided != nil && t.order == "" {
		return t.firstUndecided
	}
	for _, date := range t.undecided {
		if t.order == input.MonthFirst {
			*at(date.Slot) = date.monthFirst
		}
	}
	t.undecided = nil
	return nil
}

// Done settles what only the whole column can.
func (t *Times) Done(at func(Slot) *time.Duration) error {
	if err := t.settleOrder(at); err != nil {
		return err
	}
	heading := t.when.Heading
	switch {
	case t.fineFractions && !t.unlikeDays && t.latest-t.earliest < 400*time.Second:
		return t.table.text.ErrorAt(0, "column %s may hold seconds or a spreadsheet's day numbers; "+
			"for seconds, %s; for days, %s", input.Quote(heading),
			t.table.ToName("time_s", heading), t.table.ToName("time_days", heading))
	case t.mayBePacked() && TimeColumn.Match(heading):
		return t.table.text.ErrorAt(0, "column %s may hold times of day, as 105950 for 10:59:50, or seconds; "+
			"for the first, %s; for the second, %s",
			input.Quote(heading), t.table.ToName("hhmmss", heading), t.table.ToName("time_s", heading))
	}
	return t.addDays(at)
}

// Describe says how the times were read.
func (t *Times) Describe() string {
	switch {
	case t.kind == asDate && t.order != "":
		return "as dates (" + t.order + ")"
	case t.kind == asDate:
		return "as dates"
	case t.addedDays:
		return "since midnight"
	case t.kind == onClock:
		return "as h:m:s"
	case t.perSecond == ticksPerSecond:
		return "as Windows file times"
	case t.perSecond != 0:
		return "as Unix time in " + map[float64]string{1: "s", 1e3: "ms", 1e6: "µs", 1e9: "ns"}[t.perSecond]
	case t.when.Unit != 0 && t.when.Unit != 1:
		return fmt.Sprintf("in units of %g s", t.when.Unit)
	}
	return "in seconds"
}
