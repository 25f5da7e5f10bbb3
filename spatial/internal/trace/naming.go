package trace

import (
	"fmt"
	"slices"
	"strings"

	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/internal/input/tabular"
)

// This file is mobility.columns: names for a table's columns from the left, as in "time,node,x,y",
// or for some of its headings, as in "node=plate".

// naming is one entry of the key.
type naming struct{ name, heading string }

var (
	// roles are the names to suggest. The headings that tables may have are accepted too.
	roles = strings.Fields("time node x y lat lon date hhmmss latlon lonlat present a b start end duration state _")
	// unusedNames are other ways to write _.
	unusedNames = strings.Fields("- ignore skip z alt altitude speed vx vy angle heading bearing accuracy fare " +
		"occupancy count gap rssi")
	nameable = []tabular.Column{
		nodeColumn, timeColumn, dateColumn, xColumn, yColumn, longitudeColumn, latitudeColumn,
		latLonColumn, lonLatColumn, polylineColumn, presentColumn, startColumn, endColumn, durationColumn, stateColumn,
	}
)

func parseColumns(text string) (namings []naming, err error) {
	entries := strings.Split(text, ",")
	if len(entries) == 1 && !strings.Contains(text, "=") {
		entries = strings.Fields(strings.ReplaceAll(text, ";", " "))
	}
	for _, entry := range entries {
		name, heading, byHeading := strings.Cut(entry, "=")
		n := naming{strings.ToLower(strings.TrimSpace(name)), strings.TrimSpace(heading)}
		if n.name == "" || slices.Contains(unusedNames, n.name) {
			n.name = "_"
		}
		switch {
		case byHeading && n.heading == "", namings != nil && byHeading != (namings[0].heading != ""):
			return nil, input.Errorf(`mobility.columns: name the columns from the left, as in "time,node,x,y", ` +
				`or by heading, as in "node=plate,time=seen"`)
		case !isColumnName(n.name):
			return nil, input.Errorf("mobility.columns: %s is no name for a column; "+
				"write _ for one to ignore, or use %s",
				input.Quote(n.name), strings.Join(roles[:len(roles)-1], ", "))
		case n.name != "_" && slices.ContainsFunc(namings, func(other naming) bool { return other.name == n.name }):
			return nil, input.Errorf("mobility.columns: two columns are named %s; write _ for one of them", n.name)
		}
		namings = append(namings, n)
	}
	return namings, nil
}

func isColumnName(name string) bool {
	return name == "_" || slices.ContainsFunc(nameable, func(c tabular.Column) bool { return c.Match(name) }) ||
		slices.ContainsFunc(pairNames, func(pair [2]string) bool { return tabular.Column{Names: pair[:]}.Match(name) })
}

// named tells whether mobility.columns gives a column this meaning.
func (r *reader) named(c tabular.Column) bool {
	return slices.ContainsFunc(r.namings, func(n naming) bool { return c.Match(n.name) })
}

// namedInFull tells whether mobility.columns names all columns, so that nothing is left to guess.
func (r *reader) namedInFull() bool { return r.namings != nil && r.namings[0].heading == "" }

// namedHeader applies mobility.columns to the table.
func (r *reader) namedHeader() (header *tabular.Header, err error) {
	if r.namedInFull() {
		names := make([]string, len(r.namings))
		for i, n := range r.namings {
			names[i] = n.name
		}
		header, err = r.headerFromLeft(tabular.SampleTable(r.text.Head()), names, "mobility.columns")
	} else {
		header, err = r.renamedHeader()
	}
	if err == nil && !isHeader(header) {
		err = r.errorAt(0, "mobility.columns leaves the table without positions or contacts; "+
			"name x and y, or lat and lon, or a, b and a time")
	}
	return header, err
}

// headerFromLeft names the columns of a table, whether or not it has a header.
func (r *reader) headerFromLeft(sample tabular.Sample, names []string, source string) (*tabular.Header, error) {
	if sample.Rows == nil {
		return nil, r.errorAt(0, "found no rows of values for %s; check that the file is a table, and complete", source)
	}
	for len(names) > 0 && names[len(names)-1] == "_" {
		names = names[:len(names)-1]
	}
	widest := len(slices.MaxFunc(sample.Rows, func(a, b []string) int { return len(a) - len(b) }))
	if widest < len(names) && !r.inFolder {
		return nil, r.errorAt(sample.LineNumber(), "the rows have %d cells, but %s has the %d columns %s; "+
			"correct that key",
			widest, source, len(names), strings.Join(names, ","))
	}
	r.headless = !sample.Headed()
	return sample.Header(names), nil
}

func (r *reader) renamedHeader() (*tabular.Header, error) {
	header, found := tabular.FindHeader(r.text.Head(), func(h *tabular.Header) bool {
		return !slices.ContainsFunc(r.namings, func(n naming) bool { return h.Index(n.heading) < 0 })
	})
	if !found {
		var headings []string
		for _, n := range r.namings {
			headings = append(headings, input.Quote(n.heading))
		}
		return nil, r.errorAt(0, `found no header with %s; `+
			`correct mobility.columns, or name the columns from the left, as in "time,node,x,y"`,
			strings.Join(headings, " and "))
	}
	for _, n := range r.namings {
		header.Rename(header.Index(n.heading), n.name)
	}
	// A column that the user has named outranks one whose heading would else be preferred.
	for _, c := range nameable {
		for r.named(c) && header.Find(c).Found() && !r.isNamed(header, header.Find(c)) {
			header.Rename(header.Find(c).Index, "_")
		}
	}
	return header, nil
}

func (r *reader) isNamed(header *tabular.Header, field tabular.Field) bool {
	return slices.ContainsFunc(r.namings, func(n naming) bool { return header.Index(n.heading) == field.Index })
}

// toName is the remedy by which a column gets a name.
func (r *reader) toName(name, heading string) string {
	if r.headless || r.namedInFull() || strings.TrimSpace(heading) == "" {
		return fmt.Sprintf("name it %s in mobility.columns", name)
	}
	return r.toNameAll(naming{name, heading})
}

// toNameAll is the remedy that adds to what mobility.columns already says by heading.
func (r *reader) toNameAll(added ...naming) string {
	namings := slices.Clone(r.namings)
	for _, n := range added {
		n.heading = strings.NewReplacer(",", " ", "=", " ").Replace(n.heading)
		namings = slices.DeleteFunc(namings, func(old naming) bool {
			return old.heading == n.heading || old.name == n.name && n.name != "_"
		})
		namings = append(namings, n)
	}
	var entries []string
	for _, n := range namings {
		entries = append(entries, n.name+"="+n.heading)
	}
	return fmt.Sprintf("set mobility.columns = %q", strings.Join(entries, ","))
}
