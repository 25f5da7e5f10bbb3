package workload

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/internal/input/tabular"
)

// Request is one row of a request log.
type Request struct {
	At time.Duration
	// Node is empty if the log names none.
	Node, Item string
	// Bytes is -1 if the log has no sizes.
	Bytes int64
	Line  int
}

func (r Request) during() (start, end time.Duration) { return r.At, r.At }

const (
	// MaxRequests bounds the requests that a run takes from a log.
	MaxRequests  = 50_000_000
	maxItemBytes = 100e9
	// ownItemNames are the headings under which numbers are taken for the run's own items, however few of them occur.
	ownItemNames = "item itemid content contentid object objectid file url key"
	itemNames    = ownItemNames + " movieid videoid productid objid obj anonymizedkey cachekey itemidtoken " +
		"hashedpathquery hashedhostpathquery lbn lba block blockid offset uri path id"
)

var requestFiles = kind[Request]{
	key: "content.columns", form: "a table with the columns time,node,item",
	fromLeft: "time,node,item", byHeading: "node=viewer,item=title",
	newTable: func() tableReader[Request] { return &requestFields{} },
	formats:  requestFormats,
}

// OpenRequests checks a request log.
func OpenRequests(path string, o Options) (*Log[Request], error) { return requestFiles.open(path, o) }

type requestFields struct{ time, node, item, size, operation tabular.Field }

func (f *requestFields) columns() columns {
	return columns{
		{&f.time, false, "time timestamp t at datetime requesttime seconds ts clocktime unixtime " +
			"optime eventtime relativeunix timestampfloat", input.TimeUnits()},
		{&f.node, false, "node nodeid user userid client clientid host requester device customerid clientip ip useridtoken", nil},
		{&f.item, true, itemNames, nil},
		{&f.size, false, "size bytes itemsize objectsize objsize valuesize", input.SizeUnits()},
		// No heading is taken for this, since simulators of caches count writes as requests too.
		{&f.operation, false, "reads", nil},
	}
}

func (f *requestFields) begin(t *table) error {
	t.roleFor = func(s tabular.Spare) string {
		if slices.ContainsFunc(s.Cells, isRead) {
			return "reads"
		}
		return ""
	}
	if t.ToNameNodes = t.ToName("node", "HEADING"); !f.size.Found() {
		f.noteSizes(t)
	}
	t.Foreign = t.names.Given() || !f.node.Found() || !tabular.NewColumn(ownItemNames, nil).Match(f.item.Heading)
	switch {
	case f.time.Found() && t.options.Gap > 0:
		t.notef("the log has times, so content.request_gap is ignored")
	case f.time.Found():
	case t.options.Gap == 0 && !t.names.InFull():
		return t.text.Errorf("the table lacks a column for time; if it has one, %s; if not, set content.request_gap",
			t.ToName("time", "HEADING"))
	default:
		t.noteGap()
	}
	return nil
}

// noteSizes tells of a column that may hold the items' sizes, under a heading that can mean other things too.
func (f *requestFields) noteSizes(t *table) {
	for _, s := range t.Unused(&f.time, &f.node, &f.item) {
		if heading := input.Fold(s.Heading); strings.HasSuffix(heading, "size") || strings.HasSuffix(heading, "length") {
			t.notef("column %s is ignored; if it has the items' sizes, %s; if not, %s",
				input.Quote(s.Heading), t.ToName("size", s.Heading), t.ToName("_", s.Heading))
		}
	}
}

func (p *pass) noteGap() {
	if p.options.Gap == 0 {
		p.notef("the log has no times, so its requests come a second apart; content.request_gap sets another time")
	}
}

// nextTime is that of the next row of a log that has none. Beyond any run, it stops.
func (p *pass) nextTime() time.Duration {
	gap := cmp.Or(p.options.Gap, time.Second)
	return gap * min(time.Duration(p.Rows), 2*input.MaxTime/gap)
}

// isRead holds for the operations that fetch an item. 28 and 88 are SCSI's codes, and the last is IBM's object store's.
func isRead(operation string) bool {
	return slices.Contains([]string{"get", "gets", "read", "r", "28", "88", "rest.get.object"}, strings.ToLower(operation))
}

func (f *requestFields) readRow(t *table) (r Request, wanted bool, err error) {
	if f.operation.Found() && !isRead(t.Cell(f.operation)) {
		return r, false, nil
	}
	r = Request{
		At: t.nextTime(), Node: input.Label(t.Cell(f.node)), Item: input.Label(t.Cell(f.item)),
		Bytes: -1, Line: t.LineNumber(),
	}
	if f.time.Found() {
		if r.At, err = t.time(f.time); err != nil {
			return r, false, err
		}
	}
	for _, field := range [...]tabular.Field{f.node, f.item} {
		if cell := t.Cell(field); field.Found() && (cell == "" || cell[0] == '#' && tabular.IsSpreadsheetError(cell)) {
			return r, false, t.CellError(field, errors.New("the value is missing; fill it in, or remove the row"))
		}
	}
	if !f.size.Found() {
		return r, true, nil
	}
	size, err := t.Bytes(f.size)
	if err == nil && (size < 0 || size > maxItemBytes) {
		err = t.CellError(f.size, fmt.Errorf("%s is out of range; write up to 100GB", input.Quote(t.Cell(f.size))))
	}
	r.Bytes = int64(math.Round(size))
	return r, true, err
}
