// Package workload reads the files that list what nodes send and ask for: flows, messages and requests.
package workload

import (
	"strings"

	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/internal/input/tabular"
)

// column is one that a reader looks for, and where it wants to find it.
type column struct {
	field    *tabular.Field
	required bool
	names    string // the accepted headings, the one to suggest first
	units    map[string]float64
}

type columns []column

// locate sets the fields, and names the required columns that a header lacks.
func (all columns) locate(h *tabular.Header) (missing []string) {
	for _, c := range all {
		if *c.field = h.Find(tabular.NewColumn(c.names, c.units)); c.required && !c.field.Found() {
			missing = append(missing, strings.Fields(c.names)[0])
		}
	}
	return missing
}

// findHeader takes a row for the header if it has at least two thirds of the required columns.
func (all columns) findHeader(text *input.Text) (*tabular.Header, bool) {
	required := len(all.locate(&tabular.Header{}))
	return tabular.FindHeader(text.Head(), func(h *tabular.Header) bool { return 3*len(all.locate(h)) <= required })
}

// open starts reading below the header. The form says what the file should be, for a message.
func (all columns) open(text *input.Text, form string) (*tabular.Table, error) {
	header, found := all.findHeader(text)
	if !found {
		return nil, text.ErrorAt(0, "found no header; write %s", form)
	}
	table := tabular.NewTable(text, header, tabular.Names{})
	if missing := all.locate(header); missing != nil {
		return nil, text.Errorf("the header lacks %s; write %s", strings.Join(missing, " and "), form)
	}
	var fields []*tabular.Field
	for _, c := range all {
		fields = append(fields, c.field)
	}
	return table, table.Use(fields...)
}
