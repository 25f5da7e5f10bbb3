package trace

import (
	"strings"
	"time"

	"github.com/driftsim/driftsim/internal/input/tabular"
)

const csvName, tableName, contactsName, portoName = "csv", "table", "contacts", "porto"

// These are the tables that have a header. They share a reader, since the header shows which one a file is.
var (
	csvFormat = format{
		name: csvName, traits: traits{hasAbsence: true}, read: readTable, write: (*exporter).writeCSV,
		evidence: func(h *head) strength {
			_, found := findHeader(h.text)
			return likely.when(found)
		},
	}
	tableFormat    = format{name: tableName, read: readTable}
	portoFormat    = format{name: portoName, read: readTable}
	contactsFormat = format{
		name: contactsName, traits: traits{links: true, hasAbsence: true},
		read: readTable, write: (*exporter).writeContacts,
	}
)

// readTable reads a table by its header, or by mobility.columns.
func readTable(in *source, out *builder) error {
	if isGeoLife(in.text.Head()) {
		return readRecording(in, out, readTable)
	}
	header, err := chooseHeader(in)
	if err != nil {
		return err
	}
	return readRows(in, out, header)
}

func chooseHeader(in *source) (*tabular.Header, error) {
	if in.names.Given() {
		header, err := in.names.Header(in.text, in.inFolder)
		if err == nil && !isPositionHeader(header) && !isTripHeader(header) && !isContactHeader(header) {
			err = in.text.ErrorAt(0, "mobility.columns leaves the table without positions or contacts; "+
				"name x and y, or lat and lon, or a, b and a time")
		}
		return header, err
	}
	if header, found := findHeader(in.text.Head()); found {
		return header, nil
	}
	if err := missingColumn(in); err != nil {
		return nil, err
	}
	sample := tabular.SampleTable(in.text.Head())
	if sample.Rows == nil {
		return nil, in.text.ErrorAt(0, "found no table; check that this is the right file, and mobility.format")
	}
	return nil, unnamedColumns(in, sample.LineNumber(), sample.Width, false)
}

// readRows reads the kind of table that the header shows.
func readRows(in *source, out *builder, header *tabular.Header) error {
	t := openTable{source: in, builder: out, header: header, table: tabular.NewTable(in.text, header, in.names)}
	switch wantsContacts := out.format == contactsName || in.names.Has(tabular.NewColumn("a", nil)); {
	case isContactHeader(header) && (wantsContacts || !isPositionHeader(header)):
		if in.chosen.layout == nil {
			out.format = contactsName
		}
		return readContactTable(t)
	case wantsContacts:
		return in.text.ErrorAt(header.LineNumber(), `the header names no contacts; `+
			`name the columns with mobility.columns, as in "a,b,start,end"`)
	case isPositionHeader(header):
		return readPositionTable(t)
	}
	return readTrips(t)
}

// openTable is what the readers of the kinds of table share.
type openTable struct {
	*source
	*builder
	header *tabular.Header
	table  *tabular.Table
	times  *tabular.Times // nil until the reader has chosen its columns
}

// settleTimes ends the reading of the rows. The function finds a time that was read, to correct it.
func (t *openTable) settleTimes(at func(tabular.Slot) *time.Duration) error {
	if err := t.table.Err(); err != nil {
		return err
	}
	t.noteOverlooked()
	err := t.times.Done(at)
	t.dated, t.notes = t.times.Dated(), append(t.notes, t.times.Notes...)
	return err
}

func (t *openTable) noteOverlooked() { t.notes = append(t.notes, t.table.Overlooked(nil)...) }

// Column says how one column of a table was understood.
type Column struct {
	Heading string `json:"heading"` // empty if the file has none
	Meaning string `json:"meaning"`
}

// meaning is what a reader took a field for.
type meaning struct {
	field tabular.Field
	text  string
}

const ignored = "ignored"

// explain records the meaning of each column.
func (t *openTable) explain(meanings []meaning) {
	t.columns = nil
	for _, heading := range t.header.Headings() {
		if t.header.Headless() {
			heading = ""
		}
		t.columns = append(t.columns, Column{heading, ignored})
	}
	for _, m := range meanings {
		if m.field.Found() {
			t.columns[m.field.Index].Meaning = m.text
		}
	}
}

func refuseTotals(table *tabular.Table, label string, nodesBefore int) error {
	if nodesBefore > 0 && (strings.EqualFold(label, "total") || strings.EqualFold(label, "sum")) {
		return table.Errorf("this looks like a row of totals, not a node; remove it, or rename the node")
	}
	return nil
}
