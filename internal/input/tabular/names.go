package tabular

import (
	"fmt"
	"slices"
	"strings"

	"github.com/driftsim/driftsim/internal/input"
)

// Vocabulary is the names that a key such as mobility.columns can give to the columns of one kind of table.
type Vocabulary struct {
	Key string
	// Roles are the names to suggest. Any name of the Columns is accepted too.
	Roles   string
	Columns []Column
	// Unused are other ways to write _, which is the name of a column to ignore.
	Unused string
	// FromLeft and ByHeading are examples of the key's two forms: "time,node,x,y" and "node=plate".
	FromLeft, ByHeading string
}

// Names is a value of such a key. Either all its entries have a heading or none has, and no name but _
// stands twice. The zero value names no column.
type Names struct {
	*Vocabulary
	entries []Naming
}

// Naming gives a name to the column with a heading; without one, to the next column from the left.
type Naming struct{ Name, Heading string }

// Parse reads a value of the key, which may be empty.
func (v *Vocabulary) Parse(text string) (Names, error) {
	names, entries := Names{Vocabulary: v}, strings.Split(text, ",")
	if len(entries) == 1 && !strings.Contains(text, "=") {
		entries = strings.Fields(strings.ReplaceAll(text, ";", " "))
	}
	for _, entry := range entries {
		name, heading, byHeading := strings.Cut(entry, "=")
		n := Naming{strings.ToLower(strings.TrimSpace(name)), strings.TrimSpace(heading)}
		if n.Name == "" || slices.Contains(strings.Fields(v.Unused), n.Name) {
			n.Name = "_"
		}
		switch {
		case byHeading && n.Heading == "", names.Given() && byHeading == names.InFull():
			return names, input.Errorf("%s: name the columns from the left, as in %q, or by heading, as in %q",
				v.Key, v.FromLeft, v.ByHeading)
		case n.Name == "_":
		case !slices.ContainsFunc(v.Columns, func(c Column) bool { return c.Match(n.Name) }):
			return names, input.Errorf("%s: %s is no name for a column; write _ for one to ignore, or use %s",
				v.Key, input.Quote(n.Name), v.Roles)
		case slices.ContainsFunc(names.entries, func(other Naming) bool { return other.Name == n.Name }):
			return names, input.Errorf("%s: two columns are named %s; write _ for one of them", v.Key, n.Name)
		}
		names.entries = append(names.entries, n)
	}
	return names, nil
}

// Given tells whether the key names any column.
func (n Names) Given() bool { return n.entries != nil }

// InFull tells whether the key names all columns, from the left, so that nothing is left to guess.
func (n Names) InFull() bool { return n.Given() && n.entries[0].Heading == "" }

// Has tells whether the key gives some column this meaning.
func (n Names) Has(c Column) bool {
	return slices.ContainsFunc(n.entries, func(entry Naming) bool { return c.Match(entry.Name) })
}

// Locate finds the column that the key gives a meaning, among the cells of a heading. It is -1 if there is none.
func (n Names) Locate(c Column, headings []string) int {
	i := slices.IndexFunc(n.entries, func(entry Naming) bool { return c.Match(entry.Name) })
	if i < 0 || n.InFull() {
		return i
	}
	return (&Header{headings: headings}).Index(n.entries[i].Heading)
}

// Mentions tells whether the key names a field by its heading.
func (n Names) Mentions(header *Header, field Field) bool {
	return slices.ContainsFunc(n.entries, func(entry Naming) bool { return header.Index(entry.Heading) == field.Index })
}

// Header applies the names to the table that a text starts with. For mayBeShort, see HeaderFromLeft.
func (n Names) Header(text *input.Text, mayBeShort bool) (*Header, error) {
	var names, headings []string
	for _, entry := range n.entries {
		names, headings = append(names, entry.Name), append(headings, input.Quote(entry.Heading))
	}
	if n.InFull() {
		return HeaderFromLeft(text, names, n.Key, mayBeShort)
	}
	header, found := FindHeader(text.Head(), func(h *Header) bool {
		return !slices.ContainsFunc(n.entries, func(entry Naming) bool { return h.Index(entry.Heading) < 0 })
	})
	if !found {
		return nil, text.ErrorAt(0, "found no header with %s; correct %s, or name the columns from the left, as in %q",
			strings.Join(headings, " and "), n.Key, n.FromLeft)
	}
	for _, entry := range n.entries {
		header.Rename(header.Index(entry.Heading), entry.Name)
	}
	// A column that the user has named outranks one whose heading would else be preferred.
	for _, c := range n.Columns {
		for n.Has(c) && header.Find(c).Found() && !n.Mentions(header, header.Find(c)) {
			header.Rename(header.Find(c).Index, "_")
		}
	}
	return header, nil
}

// HeaderFromLeft names the columns of a table, whether or not it has a header. The key is where the names
// come from. With mayBeShort, rows that all lack some of the columns are left for the Table to judge.
func HeaderFromLeft(text *input.Text, names []string, key string, mayBeShort bool) (*Header, error) {
	sample := SampleTable(text.Head())
	if sample.Rows == nil {
		return nil, text.ErrorAt(0, "found no rows of values for %s; check that the file is a table, and complete", key)
	}
	for len(names) > 0 && names[len(names)-1] == "_" {
		names = names[:len(names)-1]
	}
	widest := len(slices.MaxFunc(sample.Rows, func(a, b []string) int { return len(a) - len(b) }))
	if widest < len(names) && !mayBeShort {
		return nil, text.ErrorAt(sample.LineNumber(), "the rows have %d cells, but %s has the %d columns %s; "+
			"correct that key", widest, key, len(names), strings.Join(names, ","))
	}
	return sample.Header(names), nil
}

// ToName is the remedy by which a column gets a name.
func (t *Table) ToName(name, heading string) string {
	if t.header.headless || t.names.InFull() || strings.TrimSpace(heading) == "" {
		return fmt.Sprintf("name it %s in %s", name, t.names.Key)
	}
	return t.names.ToAdd(Naming{name, heading})
}

// ToAdd is the remedy that adds to what the key already says by heading.
func (n Names) ToAdd(added ...Naming) string {
	entries := slices.Clone(n.entries)
	for _, entry := range added {
		entry.Heading = strings.NewReplacer(",", " ", "=", " ").Replace(entry.Heading)
		entries = slices.DeleteFunc(entries, func(old Naming) bool {
			return old.Heading == entry.Heading && old.Heading != "HEADING" || old.Name == entry.Name && entry.Name != "_"
		})
		entries = append(entries, entry)
	}
	var texts []string
	for _, entry := range entries {
		texts = append(texts, entry.Name+"="+entry.Heading)
	}
	return fmt.Sprintf("set %s = %q", n.Key, strings.Join(texts, ","))
}
