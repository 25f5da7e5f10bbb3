package workload

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"time"

	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/internal/input/tabular"
)

// RequestLog is a table of who asks for what and when, in the order of its rows.
type RequestLog struct {
	// Nodes and Items are the labels, in the order in which they first appear.
	Nodes, Items []LogLabel
	// Sizes is by item, and nil if the table has no such column.
	Sizes []int64
	Rows  []LogRow
	// Calendar tells that the times were dates or Unix times, which now count from the earliest.
	Calendar bool
}

// LogLabel is a name in a request log, with the line that first has it.
type LogLabel struct {
	Text string
	Line int
}

// LogRow is one request. Node and Item index the log's labels.
type LogRow struct {
	At         time.Duration
	Node, Item int32
}

const (
	maxRequests  = 50_000_000
	maxItemBytes = 100e9
	// lastUnixTime is in the year 2150.
	lastUnixTime = 5.7e9
)

type requestReader struct {
	RequestLog
	table                  *tabular.Table
	time, node, item, size tabular.Field
	nodes, items           map[string]int32
	// monthFirst has each row's time if dates are read so, and is kept only for dates.
	monthFirst                 []time.Duration
	notDayFirst, notMonthFirst bool
}

func (r *requestReader) columns() columns {
	return columns{
		{&r.time, true, "time timestamp t at datetime date requesttime seconds", input.TimeUnits()},
		{&r.node, true, "node nodeid user userid client clientid host requester device", nil},
		{&r.item, true, "item itemid content contentid object objectid file url key", nil},
		{&r.size, false, "size bytes itemsize objectsize",
			map[string]float64{"b": 1, "bytes": 1, "kb": 1e3, "mb": 1e6, "gb": 1e9}},
	}
}

// ReadRequests reads a table with the columns time, node and item, and perhaps size.
func ReadRequests(path string) (*RequestLog, error) {
	text, err := input.Open(path, "")
	if err != nil {
		return nil, err
	}
	defer text.Close()
	r := &requestReader{nodes: map[string]int32{}, items: map[string]int32{}}
	if r.table, err = r.columns().open(text, "a table with the columns time,node,item"); err != nil {
		return nil, err
	}
	for r.table.Next() {
		if err := r.readRow(); err != nil {
			return nil, err
		}
	}
	if err := r.table.Err(); err != nil {
		return nil, err
	}
	if r.Rows == nil {
		return nil, input.ErrorAt(path, 0, "the log has no requests; add a row such as 12.5,0,1")
	}
	if err := r.settleTimes(); err != nil {
		return nil, input.ErrorAt(path, 0, "%v", err)
	}
	return &r.RequestLog, nil
}

func (r *requestReader) readRow() (err error) {
	if len(r.Rows) == maxRequests {
		return r.table.Errorf("more than the limit of %d requests; cut the log", maxRequests)
	}
	var row LogRow
	if row.At, err = r.readTime(); err != nil {
		return r.table.CellError(r.time, err)
	}
	if row.Node, err = r.number(r.node, r.nodes, &r.Nodes, input.MaxNodes); err != nil {
		return err
	}
	if row.Item, err = r.number(r.item, r.items, &r.Items, input.MaxItems); err != nil {
		return err
	}
	r.Rows = append(r.Rows, row)
	if r.size.Found() {
		return r.readSize(int(row.Item))
	}
	return nil
}

// number is the index of the row's label in a column.
func (r *requestReader) number(field tabular.Field, known map[string]int32, labels *[]LogLabel,
	limit int) (int32, error) {
	label := input.Label(r.table.Cell(field))
	if index, seen := known[label]; seen {
		return index, nil
	}
	switch {
	case label == "" || tabular.IsSpreadsheetError(label):
		return 0, r.table.CellError(field, errors.New("the value is missing; fill it in, or remove the row"))
	case len(*labels) == limit:
		return 0, r.table.CellError(field, fmt.Errorf("more than the limit of %d different values; cut the log", limit))
	}
	label = strings.Clone(label)
	known[label] = int32(len(*labels))
	*labels = append(*labels, LogLabel{label, r.table.LineNumber()})
	return known[label], nil
}

// readSize keeps an item's largest size, since logs of real servers list partial transfers too.
func (r *requestReader) readSize(item int) error {
	size, err := r.table.Bytes(r.size)
	if err != nil {
		return err
	}
	if size < 0 || size > maxItemBytes {
		return r.table.CellError(r.size,
			fmt.Errorf("%s is out of range; write up to 100GB", input.Quote(r.table.Cell(r.size))))
	}
	if item == len(r.Sizes) {
		r.Sizes = append(r.Sizes, 1)
	}
	r.Sizes[item] = max(r.Sizes[item], int64(math.Round(size)))
	return nil
}

// readTime gives a date or a Unix time as the time since 1970.
func (r *requestReader) readTime() (time.Duration, error) {
	cell := r.table.Cell(r.time)
	seconds, err := r.table.Number(r.time)
	if err != nil {
		spelled, spelledErr := input.ParseDuration(cell)
		if spelledErr != nil || !strings.ContainsAny(cell, ":hmsHMS") {
			return r.readDate(cell, err)
		}
		seconds = spelled.Seconds()
	}
	switch {
	case len(r.monthFirst) > 0:
		return 0, errMixedTimes
	case seconds < 0 || seconds > lastUnixTime:
		return 0, fmt.Errorf("%s is out of range; write seconds from 0, or name the unit, as in time_ms",
			input.Quote(cell))
	}
	return input.Seconds(seconds), nil
}

var errMixedTimes = errors.New("the log has both dates and seconds; write all times in one way")

func (r *requestReader) readDate(cell string, notNumber error) (time.Duration, error) {
	date, err := input.ParseDate(cell)
	var located *input.Error
	switch {
	case err != nil && strings.Trim(cell, "0123456789.,") == "" && errors.As(notNumber, &located):
		_, problem, _ := strings.Cut(located.Problem, ": ")
		return 0, errors.New(problem)
	case err != nil:
		return 0, err
	case len(r.monthFirst) != len(r.Rows):
		return 0, errMixedTimes
	}
	r.notDayFirst = r.notDayFirst || date.DayFirst.IsZero()
	r.notMonthFirst = r.notMonthFirst || date.MonthFirst.IsZero()
	r.monthFirst = append(r.monthFirst, date.MonthFirst.Sub(time.Unix(0, 0)))
	return date.DayFirst.Sub(time.Unix(0, 0)), nil
}

// settleTimes chooses between the two readings of dates, and counts calendar times from the earliest.
func (r *requestReader) settleTimes() error {
	if r.notDayFirst && r.notMonthFirst {
		return errors.New("some dates have the day first and some the month; write them as 2024-01-31")
	}
	if r.notDayFirst {
		for i, at := range r.monthFirst {
			r.Rows[i].At = at
		}
	}
	first, last := r.Rows[0].At, r.Rows[0].At
	for i, row := range r.Rows {
		inDoubt := r.monthFirst != nil && !r.notDayFirst && !r.notMonthFirst
		if inDoubt && row.At-r.Rows[0].At != r.monthFirst[i]-r.monthFirst[0] {
			return errors.New("the dates could have the day or the month first; write them as 2024-01-31")
		}
		first, last = min(first, row.At), max(last, row.At)
	}
	r.Calendar = r.monthFirst != nil || first > input.MaxTime
	if !r.Calendar {
		first = 0
	}
	if last-first > input.MaxTime || last-first < 0 {
		return errors.New("the requests span more than ten years; check the unit of the times")
	}
	for i := range r.Rows {
		r.Rows[i].At -= first
	}
	return nil
}
